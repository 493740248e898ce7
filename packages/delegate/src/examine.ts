import { asCrossbakeError } from "@crossbake/core";
import type { HostCheck } from "@crossbake/sandbox";
import type { Store } from "@crossbake/store";
import { findDelegate } from "./choose.ts";
import { documentOf } from "./document.ts";
import { runDelegated } from "./run.ts";

const SYSTEMS: Partial<Record<NodeJS.Platform, string>> = { darwin: "macOS", win32: "Windows", linux: "Linux" };
/** These are about sandboxes without root, which the Linux side does not use, or about the host that it is not. */
const BESIDE_THE_POINT = ["system", "namespaces", "apparmor", "fuse"];
const NO_MIRROR: HostCheck = { name: "mirror", status: "note", detail: "The Linux side looks for one." };

export const EMULATION = "The compilers are x86_64 programs, so on this processor they run emulated, and slower.";
const ON_ARM =
  "C and C++ compile natively. Crossbake itself, Perl, Python and the other compilers are x86_64 programs, and run emulated.";

interface Examination {
  runner?: string;
  checks: HostCheck[];
  mirror: HostCheck;
}

/** What `doctor` shows: the host, what runs its Linux side, and that side's own checks. */
export async function examineDelegate(store: Store): Promise<Examination> {
  const host = `${SYSTEMS[process.platform] ?? process.platform} on ${process.arch}`;
  const detail = `${host}. build, shell, dev and init run on a Linux side, and all else runs here.`;
  const system: HostCheck =
    process.arch === "x64"
      ? { name: "system", status: "ok", detail }
      : { name: "system", status: "note", detail, remedy: process.arch === "arm64" ? ON_ARM : EMULATION };
  try {
    const delegate = await findDelegate(store);
    const words = (): string[] => ["doctor", "--json", ...(store.offline ? ["--offline"] : [])];
    const errand = { words, cwd: process.cwd(), reads: [], writes: [], output: "document" } as const;
    const {
      runner,
      checks = [],
      mirror,
    } = documentOf<Partial<Examination>>(await runDelegated(store, delegate, errand));
    const found = `${delegate.name} runs the Linux side, whose store is ${delegate.store}.`;
    const others = checks.filter(({ name }) => !BESIDE_THE_POINT.includes(name));
    return {
      runner: runner && "delegate",
      checks: [system, { name: "delegate", status: "ok", detail: found }, ...others],
      mirror: mirror ?? NO_MIRROR,
    };
  } catch (thrown) {
    const { message, hint, kind } = asCrossbakeError(thrown);
    if (kind === "usage") throw thrown;
    return {
      checks: [system, { name: "delegate", status: "problem", detail: message, remedy: hint }],
      mirror: NO_MIRROR,
    };
  }
}
