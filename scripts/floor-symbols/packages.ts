import { execFileSync } from "node:child_process";
import { existsSync, renameSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { resolveCondaPackages, unpackCondaFile } from "@crossbake/conda";
import type { Store } from "@crossbake/store";

/** Kept between runs, since the packages come to more than 1 GB. */
export const WORK = join(tmpdir(), "crossbake-floor-symbols");

const NEWEST_ZIG = "zig_impl_linux-64=0.15.2";
const CLANG = "clang-21";
const SPECS = [
  ...["64", "aarch64", "ppc64le"].map((subdir) => `sysroot_linux-${subdir}=2.17`),
  ...["0.9.1", "0.13.0", "0.14.0"].map((version) => `zig=${version}`),
  NEWEST_ZIG,
  CLANG,
];

export function output(program: string, ...words: string[]): string {
  return execFileSync(program, words, { encoding: "utf8", maxBuffer: 2 ** 30 });
}

export async function unpackPackages(store: Store): Promise<void> {
  for (const spec of SPECS.filter((spec) => !existsSync(conda(spec)))) {
    const files = await resolveCondaPackages(store, { specs: [spec], withDependencies: spec === CLANG });
    for (const file of files) await unpackCondaFile(store, file, `${conda(spec)}.part`);
    renameSync(`${conda(spec)}.part`, conda(spec));
  }
}

/** The folder that holds one of those packages of conda-forge. */
export function conda(spec: string): string {
  return join(WORK, spec.replace("=", "-"));
}

export function clang(): string {
  return join(conda(CLANG), "bin", CLANG);
}

/** A path within the C libraries' files of a release of Zig. */
export function zigLibc(path: string, spec = NEWEST_ZIG): string {
  return join(conda(spec), "lib/zig/libc", path);
}
