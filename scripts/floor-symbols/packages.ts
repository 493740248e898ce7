import { execFileSync } from "node:child_process";
import { existsSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";

/** Kept between runs, since the packages come to 1 GB. */
export const WORK = join(tmpdir(), "crossbake-floor-symbols");

export function output(program: string, ...words: string[]): string {
  return execFileSync(program, words, { encoding: "utf8", maxBuffer: 2 ** 30 });
}

/** The folder in which a package of conda-forge is installed. */
export function conda(spec: string, ...flags: string[]): string {
  const folder = join(WORK, spec.replace("=", "-"));
  const install = ["create", "--quiet", "--yes", "--override-channels", "--channel", "conda-forge", ...flags];
  if (!existsSync(join(folder, "conda-meta"))) output("micromamba", ...install, "--prefix", folder, spec);
  return folder;
}

/** A path within the C libraries' files of a release of Zig. */
export function zigLibc(path: string, spec = "zig_impl_linux-64=0.15.2"): string {
  return join(conda(spec, "--no-deps"), "lib/zig/libc", path);
}
