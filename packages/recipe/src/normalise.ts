import { readdir } from "node:fs/promises";
import { basename, dirname, resolve } from "node:path";
import { nearestSpelling, unlessMissing } from "@crossbake/core";
import { isConcrete, type Platform, platformsNamedBy, triplet, uniquePlatforms } from "@crossbake/platform";
import { normaliseDependency } from "./dependencies.ts";
import { everyPlatform, normaliseFilter, platformsIn } from "./filter.ts";
import { Field, invalidRecipe, shown } from "./problem.ts";
import { checkProducts, normaliseProduct } from "./products.ts";
import { readRecipeText } from "./recipe-text.ts";
import { compilerNamed, listOf, type RecipeShorthand } from "./shorthand.ts";
import { innerPath, normaliseSource } from "./sources.ts";
import type { Recipe } from "./types.ts";
import { validateRecipes } from "./validate.ts";
import { semanticVersion } from "./version.ts";
import { withWantedReleases } from "./wanted-releases.ts";

/** Checks a recipe, or an array of them, as written in the file at the absolute path `file`. That need not exist. */
export async function normaliseRecipes(value: unknown, file: string): Promise<Recipe[]> {
  const written = validateRecipes(value, file);
  const root = new Field(file);
  if (!Array.isArray(written)) return [await normaliseRecipe(written, root)];
  const recipes: Recipe[] = [];
  for (const [index, input] of written.entries()) recipes.push(await normaliseRecipe(input, root.at(index)));
  checkDistinctOutputs(recipes, file);
  return recipes;
}

async function normaliseRecipe(input: RecipeShorthand, field: Field): Promise<Recipe> {
  const script = await readScript(input, "script", field);
  if (!script) throw field.error("has no script", 'Add "script", or name a file with "scriptFile".');
  const test = await readScript(input, "test", field);
  const platforms = platformsOf(input, field.at("platforms"));
  const products = listOf(input.products).map((item, index) => normaliseProduct(item, field.at("products", index)));
  checkProducts(products, platforms, field.at("products"));
  const version = semanticVersion(input.version, field.at("version"));
  const upstreamVersion =
    input.upstreamVersion ?? (version === input.version.trim() ? undefined : input.version.trim());
  const { name, description, homepage, license } = input;
  const { toolchain, cxxLibrary, preferredGccVersion, dialect, glibc, macos } = input;
  const declared = listOf<string>(input.compilers ?? ["c", "c++"]).map(compilerNamed);
  const implied = products.some(({ type }) => type === "nodeAddon") ? (["node"] as const) : [];
  return withWantedReleases({
    file: field.file,
    folder: dirname(field.file),
    ...{ name, version, upstreamVersion, description, homepage, license, platforms, products },
    ...{ toolchain, cxxLibrary, preferredGccVersion, dialect, glibc, macos },
    sources: listOf(input.sources).map((item, index) => normaliseSource(item, field.at("sources", index))),
    script: script.text,
    scriptFile: script.file,
    test: test?.text,
    testFile: test?.file,
    dependencies: await Promise.all(
      listOf(input.dependencies).map((item, index) => normaliseDependency(item, field.at("dependencies", index))),
    ),
    compilers: [...new Set([...declared, ...implied])].sort(),
    goVersion: input.goVersion,
    rustVersion: input.rustVersion,
    lockFiles: input.lockFiles === undefined ? undefined : listOf(input.lockFiles).map((path) => innerPath(path)),
    hostTools: [...new Set(listOf(input.hostTools))].sort(),
    network: input.network ?? false,
    emulate: input.emulate ?? false,
    split: [...new Set(listOf(input.split))].sort(),
    allowUnsafeFlags: input.allowUnsafeFlags ?? false,
    lockMicroarchitecture: input.lockMicroarchitecture ?? true,
    audit: {
      allow: listOf(input.audit?.allow).map((waiver, index) => ({
        ...waiver,
        platforms: normaliseFilter(waiver.platforms, field.at("audit", "allow", index)),
      })),
    },
  });
}

async function readScript(
  input: RecipeShorthand,
  key: "script" | "test",
  field: Field,
): Promise<{ text: string; file?: string } | undefined> {
  const [inline, named] = [input[key], input[`${key}File`]];
  if (named === undefined)
    return inline === undefined ? undefined : { text: listOf(inline).join("\n").replaceAll("\r\n", "\n") };
  if (inline !== undefined) throw field.error(`has both ${key} and ${key}File`, "Keep one of them.");
  const file = resolve(dirname(field.file), named);
  const text = await unlessMissing(readRecipeText(file));
  if (text !== undefined) return { text, file };
  const nearest = nearestSpelling(basename(file), (await unlessMissing(readdir(dirname(file)))) ?? []);
  throw field
    .at(`${key}File`)
    .error(
      `is ${shown(named)}, but there is no ${file}`,
      nearest ? `Did you mean "${nearest}"?` : "Paths are relative to the recipe's file.",
    );
}

function platformsOf(input: RecipeShorthand, field: Field): readonly Platform[] {
  if (input.platforms === undefined) return everyPlatform();
  const platforms = uniquePlatforms(
    platformsIn(input.platforms).flatMap((entry, index) =>
      field.at(index).check(() => platformsNamedBy(entry, everyPlatform())),
    ),
  );
  if (platforms.length > 1 && !platforms.every(isConcrete)) {
    throw field.error("mixes any with real platforms", 'Use ["any"] alone for files that suit every machine.');
  }
  return platforms;
}

function checkDistinctOutputs(recipes: readonly Recipe[], file: string): void {
  const tarballs = new Set<string>();
  for (const { name, version, platforms } of recipes) {
    for (const build of platforms.map((platform) => `${name} ${version} for ${triplet(platform)}`)) {
      if (tarballs.has(build)) {
        throw invalidRecipe(file, `two recipes build ${build}.`, "Give each its own name, version or platforms.");
      }
      tarballs.add(build);
    }
  }
}
