import { readFileSync } from "node:fs";
import { release } from "node:os";
import { CrossbakeError } from "@crossbake/core";
import { SYSTEMS } from "./grammar.ts";
import { parseConcretePlatform } from "./parse.ts";
import type { ConcretePlatform, Os } from "./types.ts";

const NODE_ARCHITECTURES: Record<string, string> = { x64: "x86_64", ia32: "i686", ppc64: "powerpc64le" };
const NODE_SYSTEMS: Record<string, Os> = { linux: "linux", darwin: "macos", freebsd: "freebsd", win32: "windows" };

/** The machine that this process runs on. It has no C++ or Fortran ABI tag, since Node binds it to none. */
export function hostPlatform(): ConcretePlatform {
  // On a delegate's Linux side, `host` is still the user's machine.
  const outer = process.env.CROSSBAKE_DELEGATE_HOST;
  if (outer) return { ...parseConcretePlatform(outer), isHost: true };
  const os = NODE_SYSTEMS[process.platform];
  if (!os) {
    throw new CrossbakeError("unsupported-host", `No platform triplet describes ${process.platform}.`, {
      hint: "Name a platform instead of the host.",
      kind: "host",
    });
  }
  const { printed, versionParts } = SYSTEMS[os];
  const version = versionParts > 0 ? (/^\d+\.\d+/.exec(release())?.[0] ?? "") : "";
  const libc = os === "linux" && runsOnMusl() ? "-musl" : "";
  return { ...parseConcretePlatform(`${hostArchitecture()}-${printed}${version}${libc}`), isHost: true };
}

function hostArchitecture(): string {
  const { arm_version } = process.config.variables as { arm_version?: string };
  if (process.arch === "arm" && String(arm_version) === "6") return "armv6l";
  return NODE_ARCHITECTURES[process.arch] ?? process.arch;
}

function runsOnMusl(): boolean {
  try {
    return readFileSync("/proc/self/maps", "latin1").includes("/ld-musl-");
  } catch {
    // The report needs no /proc, but takes tens of milliseconds.
    const { header } = process.report.getReport() as { header: { glibcVersionRuntime?: string } };
    return header.glibcVersionRuntime === undefined;
  }
}
