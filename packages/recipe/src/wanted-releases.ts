import { join } from "node:path";
import { readUserText } from "@crossbake/core";
import compilers from "../../../platforms/compilers.json" with { type: "json" };
import releases from "../../../platforms/releases.json" with { type: "json" };
import type { Recipe } from "./types.ts";

type Wanted = Pick<Recipe, "goVersion" | "rustVersion">;

const compare = (left: string, right: string): number => left.localeCompare(right, "en", { numeric: true });

/** The releases that a project's own files ask for. Past the newest, that one gets to say whether it will do. */
export async function releasesWantedIn(folder: string): Promise<Wanted> {
  // A file that cannot be read is for the compiler to complain of.
  const read = (name: string): Promise<string> => readUserText(join(folder, name)).catch(() => "");
  const go = [...(await read("go.mod")).matchAll(/^\s*(?:go\s+(1\.\d+(?:\.\d+)?)|toolchain\s+go(1\.\d+))/gm)];
  const pinned = (await read("rust-toolchain")) || (await read("rust-toolchain.toml"));
  const rust = /^\s*(?:(?:toolchain\.)?channel\s*=\s*["'])?(1\.\d+)\b/m.exec(pinned);
  const capped = (wanted: (string | undefined)[], offered: string[]): string | undefined => {
    const highest = wanted
      .flatMap((version) => version ?? [])
      .sort(compare)
      .at(-1);
    return highest && [highest, ...offered.sort(compare).slice(-1)].sort(compare)[0];
  };
  return {
    goVersion: capped(
      go.map(([, least, preferred]) => least ?? preferred),
      [compilers.go, ...releases.go.map(({ version }) => version)],
    ),
    rustVersion: capped([rust?.[1]], [compilers.rust, ...releases.rust]),
  };
}

/** Fills in the releases that the recipe leaves open, from its folder sources. Others are not there before the build. */
export async function withWantedReleases(recipe: Recipe): Promise<Recipe> {
  if (!recipe.compilers.some((language) => language === "go" || language === "rust")) return recipe;
  let { goVersion, rustVersion } = recipe;
  for (const source of recipe.sources.filter((source) => source.type === "directory")) {
    const wanted = await releasesWantedIn(source.path);
    goVersion ??= wanted.goVersion;
    rustVersion ??= wanted.rustVersion;
  }
  return { ...recipe, goVersion, rustVersion };
}
