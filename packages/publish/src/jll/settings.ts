import type { ManifestBuild, ManifestJulia } from "@crossbake/artifact";
import { juliaCompat } from "./compat.ts";

const RUNTIMES = "CompilerSupportLibraries_jll";
/** What a recipe that is not written in Julia gets. */
const DEFAULTS = { compat: "1.6", lazy: false, initBlock: "", augmentPlatformBlock: "" };

/** What the JLL says for one build. */
export function settingsOf(triplet: string, { julia, dependencies }: ManifestBuild): ManifestJulia {
  if (julia) {
    // The tags promise GCC's runtimes, which the tarball of a Julia recipe does not hold.
    const lacksRuntimes = /-(cxx\d|libgfortran)/.test(triplet) && !julia.packages.some(({ name }) => name === RUNTIMES);
    return lacksRuntimes ? { ...julia, packages: [{ name: RUNTIMES }, ...julia.packages] } : julia;
  }
  const packages = dependencies
    .filter(({ type }) => type === "link" || type === "runtime")
    .map(({ name, compat }) => ({ name: name.replace(/(_jll)?$/, "_jll"), compat: compat && juliaCompat(compat) }));
  return { ...DEFAULTS, packages };
}
