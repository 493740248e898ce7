import { readFile } from "node:fs/promises";
import { join } from "node:path";
import { unpackDeb } from "@crossbake/archive";
import { unlessMissing } from "@crossbake/core";
import type { Store } from "@crossbake/store";
import type { FetchedInput } from "./inputs.ts";

/** Whether this x86_64 process is emulated on ARM. The emulator answers `uname` itself, and not this file (Linux 6.1). */
export async function isEmulatedOnArm(): Promise<boolean> {
  const kernel = await unlessMissing(readFile("/proc/sys/kernel/arch", "utf8"));
  return (kernel ?? process.env.CROSSBAKE_DELEGATE_HOST ?? "").startsWith("aarch64");
}

/** The words that start a bubblewrap for ARM. QEMU refuses to make namespaces, so that one program is not emulated. */
export async function armBubblewrap(
  store: Store,
  key: string,
  fetch: () => Promise<FetchedInput[]>,
): Promise<string[]> {
  const root = await store.obtain("tools", key, async (staging) => {
    for (const { path } of await fetch()) await unpackDeb(path, staging);
  });
  const loader = join(root, "usr/lib/aarch64-linux-gnu/ld-linux-aarch64.so.1");
  return [loader, "--inhibit-cache", "--library-path", "$ORIGIN/../lib/aarch64-linux-gnu", join(root, "usr/bin/bwrap")];
}
