import { basename, dirname, resolve } from "node:path";
import {
  fetchManifest,
  isRemote,
  type Manifest,
  manifestName,
  parseTarballName,
  tarballLocation,
} from "@crossbake/artifact";
import { readRecipeFile } from "@crossbake/builder";
import { type Difference, type Verdict, verifyManifest } from "@crossbake/builder/verify";
import { CrossbakeError, counted } from "@crossbake/core";
import { triplet } from "@crossbake/platform";
import { findRecipeByName, findRecipeFile, type Recipe, recipeCollections, recipeFileIn } from "@crossbake/recipe";
import type { Store } from "@crossbake/store";
import type { Command } from "commander";
import { addStoreOptions, type BuildOptions, parseCount, withBuildContext } from "../build-options.ts";
import { errorAsJson, exitStatusOf, printJson, printLine, printNotes, printTable } from "../output.ts";
import { namedRecipes } from "../recipes-at-hand.ts";
import { groupBy, SHORT_HASH, subjectOf } from "../terminal/summary.ts";
import type { Cell } from "../terminal/table.ts";

const SHOWN_FILES = 20;
const CAUSES: Record<Difference["cause"], string> = {
  date: "probably a date or a time",
  path: "probably a path",
  random: "probably a random name or a hash",
  order: "probably an order",
  unknown: "other bytes, for no known cause",
  missing: "only in the published tarball",
  extra: "only in the new tarball",
  mode: "executable in only one",
  link: "another link",
};
const REMEDIES: Partial<typeof CAUSES> = {
  date: "Have the script take its dates from $SOURCE_DATE_EPOCH.",
  path: "Give temporary files fixed names, and record no path of the machine that builds.",
  order: "Sort what find or a parallel job lists, as with `| LC_ALL=C sort`.",
};

export function register(program: Command): void {
  const command = program
    .command("verify")
    .description("build a manifest's tarballs again, without the cache, and compare")
    .argument("<manifest>", "<name>.v<version>.json or a tarball beside it, by path or URL")
    .argument("[triplets...]", "check only these: triplets, globs or host")
    .option("--recipe <recipe>", "its recipe (default: the one at hand with that name and version)")
    .option("--out <dir>", "the first build's, if it lies within a directory source (default: the manifest's folder)")
    .option("--jobs <n>", "how many builds run at once (default: the number of processors)", parseCount)
    .option("--skip-audit", "for tarballs that were built with this option")
    .option("--skip-test", "do not run the recipe's test")
    .option("--verbose", "show the scripts' output")
    .option("--json", "print one JSON document");
  addStoreOptions(command).action(verify);
}

async function verify(given: string, triplets: string[], options: BuildOptions & { recipe?: string }): Promise<void> {
  const { location, words } = claimOf(given, triplets);
  // Nothing is written there, but what the first build wrote must again be no part of a directory source.
  const out = options.out ?? (isRemote(location) ? undefined : dirname(location));
  const [{ name, version }, builds] = await withBuildContext({ ...options, out }, async (context) => {
    const manifest = await fetchManifest(context.store, location);
    const recipes = await recipesFor(context.store, manifest, location, options.recipe);
    return [manifest, await verifyManifest(context, { manifest, location, recipes, words })] as const;
  });
  const identical = builds.filter(({ status }) => status === "identical").length;
  const ok = identical === builds.length;
  if (!ok) process.exitCode = Math.max(...builds.map(({ error }) => (error ? exitStatusOf(error) : 1)));
  if (options.json) {
    return printJson({
      ok,
      name,
      version,
      builds: builds.map((build) => ({ ...build, error: build.error && errorAsJson(build.error) })),
    });
  }
  const heads = [`${name} ${version}`, "Result", "Published", "Rebuilt"].map((text): Cell => ({ text, style: "bold" }));
  printTable([heads, ...builds.map(rowOf), []], { spare: [3, 2] });
  const different = builds.filter(({ status }) => status === "different").map((build) => ({ ...build, recipe: name }));
  for (const same of groupBy(different, ({ notes, differences }) =>
    JSON.stringify([notes, differences.map(({ path, cause }) => [path, cause])]),
  )) {
    printNotes({ text: `${subjectOf(same)} differs:`, style: "red" }, notesOn(same[0]));
  }
  printLine(`${identical} of ${counted(builds.length, "build")} reproduced.`);
}

/** A tarball stands for its platform in the manifest beside it. */
export function claimOf(given: string, words: string[]): { location: string; words: string[] } {
  if (/^build_tarballs\./.test(basename(given))) {
    throw new CrossbakeError("usage", `${given} is a recipe, and verify takes a manifest.`, {
      hint: "Name the file <name>.v<version>.json that its build wrote.",
      kind: "usage",
    });
  }
  const tarball = parseTarballName(basename(given).replaceAll(/%2B/gi, "+"));
  if (!tarball) return { location: given, words };
  const location = tarballLocation(given, { tarball: manifestName(tarball) });
  return { location, words: words.length > 0 ? words : [triplet(tarball.platform)] };
}

function rowOf({ triplet, status, published, rebuilt = "-" }: Verdict): Cell[] {
  const style = status === "identical" ? "green" : "red";
  return [triplet, { text: status, style }, published.slice(0, SHORT_HASH), rebuilt.slice(0, SHORT_HASH)];
}

function notesOn({ notes, differences }: Verdict): string[] {
  const files = differences.slice(0, SHOWN_FILES).map(({ path, cause, published, rebuilt }) => {
    const samples = published === undefined ? "" : `\n  | published: ${published}\n  | rebuilt:   ${rebuilt}`;
    return `${path}: ${CAUSES[cause]}${samples}`;
  });
  const more = differences.length - files.length;
  const remedies = new Set(differences.flatMap(({ cause }) => REMEDIES[cause] ?? []));
  return [...notes, ...files, ...(more > 0 ? [`And ${more} more, which --json lists.`] : []), ...remedies];
}

/** The recipes of the file that has the manifest's package, in its version. */
export async function recipesFor(
  store: Store,
  manifest: Manifest,
  location: string,
  named?: string,
): Promise<Recipe[]> {
  const others: Recipe[] = [];
  for await (const file of named === undefined
    ? likelyFiles(manifest, location)
    : [await findRecipeFile(named, process.cwd())]) {
    const recipes = await readRecipeFile(store, file).catch((error: unknown) =>
      named === undefined ? [] : Promise.reject(error),
    );
    if (recipes.some((recipe) => manifestName(recipe) === manifestName(manifest))) return recipes;
    others.push(...recipes.filter((recipe) => named !== undefined || recipe.name === manifest.name));
  }
  const nearest = others[0] ? ` ${others[0].file} is for ${others[0].name} ${others[0].version}.` : "";
  throw new CrossbakeError(
    "recipe-not-found",
    `No recipe at hand is for ${manifest.name} ${manifest.version}.${nearest}`,
    {
      hint: "Check out the recipe as it was for that version, and name it with --recipe.",
      kind: "usage",
    },
  );
}

async function* likelyFiles({ name }: Manifest, location: string): AsyncGenerator<string> {
  const cwd = process.cwd();
  const finders = [
    () => recipeFileIn(cwd),
    // Where `products` lies beside its recipe.
    async () => (isRemote(location) ? undefined : recipeFileIn(dirname(dirname(resolve(location))))),
    () => findRecipeByName(name, recipeCollections(cwd)),
    ...(await namedRecipes(cwd)).map(({ find }) => find),
  ];
  for (const find of finders) {
    const file = await find().catch(() => undefined);
    if (file) yield file;
  }
}
