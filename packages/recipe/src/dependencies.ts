import { dirname, resolve } from "node:path";
import { filterAllows, type Platform, parsePlatform } from "@crossbake/platform";
import { normaliseFilter } from "./filter.ts";
import { type Field, shown } from "./problem.ts";
import type { DependencyShorthand } from "./shorthand.ts";
import type { Dependency, Recipe } from "./types.ts";
import { semanticVersion } from "./version.ts";

/** What scripts run on, and so what host dependencies are built for. */
export const BUILDING_PLATFORM: Platform = parsePlatform("x86_64-linux-gnu");

export async function normaliseDependency(written: DependencyShorthand, field: Field): Promise<Dependency> {
  const dependency = typeof written === "string" ? fieldsOf(written) : written;
  const { type = "link", name, compat, path } = dependency;
  const buildVersion =
    dependency.buildVersion === undefined
      ? undefined
      : semanticVersion(dependency.buildVersion, field.at("buildVersion"));
  if (compat !== undefined) await checkBounds(compat, buildVersion, field);
  return {
    type,
    name,
    compat,
    buildVersion,
    path: path === undefined || /^(https?:\/\/|jll:)/.test(path) ? path : resolve(dirname(field.file), path),
    platforms: normaliseFilter(dependency.platforms, field),
  };
}

function fieldsOf(text: string): Exclude<DependencyShorthand, string> {
  const [name = "", ...range] = text.split("@");
  return { name, compat: range.join("@") || undefined };
}

/** The dependencies of a build for `platform`. A host dependency's filter is about the building machine. */
export function dependenciesFor(recipe: Pick<Recipe, "dependencies">, platform: Platform): Dependency[] {
  return recipe.dependencies.filter(({ type, platforms }) =>
    filterAllows(platforms, type === "host" ? BUILDING_PLATFORM : platform),
  );
}

async function checkBounds(compat: string, buildVersion: string | undefined, field: Field): Promise<void> {
  const { default: Range } = await import("semver/classes/range.js");
  let range: InstanceType<typeof Range>;
  try {
    range = new Range(compat);
  } catch {
    throw field.at("compat").error(`is ${shown(compat)}, which is no semver range`, 'Write "^1.2" or ">=1.2 <3".');
  }
  if (buildVersion !== undefined && !range.test(buildVersion)) {
    throw field
      .at("buildVersion")
      .error(`is ${shown(buildVersion)}, outside compat ${shown(compat)}`, "Change one so that they agree.");
  }
}
