import { existsSync, realpathSync } from "node:fs";
import { cp, mkdir, writeFile } from "node:fs/promises";
import { basename, dirname, isAbsolute, join, relative, resolve, sep } from "node:path";
import { CrossbakeError, type Emit } from "@crossbake/core";
import {
  type DependencyInput,
  type JuliaOrigin,
  normaliseRecipes,
  type RecipeInput,
  recipeModuleText,
  type SourceInput,
} from "@crossbake/recipe";
import { compare, satisfies } from "semver";
import { OWN_RUNTIMES } from "./convert.ts";
import { Downloads } from "./downloads.ts";
import { warnOfIgnored } from "./load.ts";
import { readJuliaBuilds } from "./read.ts";
import { recipeFilesFor } from "./tree.ts";

const MODULE = "build_tarballs.ts";

/** Writes a TypeScript recipe and its scripts that give the builds of a Julia one. Returns the files. */
export async function importRecipe(path: string, out: string | undefined, emit: Emit): Promise<string[]> {
  const file = resolve(path);
  const builds = readJuliaBuilds(file, { downloads: new Downloads(new Map()) });
  await normaliseRecipes(
    builds.map(({ input }) => input),
    file,
  );
  const folder = resolve(out ?? dirname(file));
  await mkdir(folder, { recursive: true });
  const real = realpathSync(folder);
  const scripts = [...new Set(builds.map(({ input }) => input.script))];
  const scriptName = (script: string): string =>
    scripts.length === 1 ? "build.sh" : `build-${scripts.indexOf(script) + 1}.sh`;
  const copies = new Map<string, string>();

  /** A recipe that moves out of its tree takes its local files along. */
  const nearby = (local: string): string => {
    if (real === dirname(realpathSync(file)) || !relative(local, real).startsWith(".."))
      return relative(real, local).replaceAll(sep, "/") || ".";
    const isTaken = [...copies].some(([other, name]) => other !== local && name === basename(local));
    copies.set(local, copies.get(local) ?? (isTaken ? `${copies.size}-${basename(local)}` : basename(local)));
    return copies.get(local) ?? local;
  };
  const moved = (source: SourceInput): SourceInput => {
    if (source.type === "directory") return { ...source, path: nearby(source.path) };
    return isAbsolute(source.url) ? { ...source, url: nearby(source.url) } : source;
  };
  const inputs = builds.map(({ input: { script, ...input }, origin }): RecipeInput => {
    const inTree = (dependency: DependencyInput): DependencyInput => {
      const found = fileFor(origin.treeRoot, dependency);
      return found ? { ...dependency, path: relative(real, dirname(found)).replaceAll(sep, "/") } : dependency;
    };
    return {
      ...input,
      ...{ dialect: dialectOf(origin) },
      scriptFile: scriptName(script),
      sources: input.sources?.map(moved),
      dependencies: input.dependencies?.map(inTree),
    };
  });

  const texts = new Map([
    ...scripts.map((script) => [scriptName(script), script] as const),
    [MODULE, recipeModuleText(inputs)],
  ]);
  const names = [...copies.values(), ...texts.keys()];
  const taken = names.find((name) => existsSync(join(folder, name)));
  if (taken) {
    throw new CrossbakeError("file-exists", `${join(folder, taken)} exists already.`, {
      hint: "Remove it, or give --out another folder.",
      kind: "usage",
    });
  }
  for (const [local, name] of copies) {
    const dereference = builds.some(({ input }) =>
      input.sources?.some((source) => source.type === "directory" && source.path === local && source.followSymlinks),
    );
    await cp(local, join(folder, name), { recursive: true, dereference, verbatimSymlinks: !dereference });
  }
  for (const [name, text] of texts) await writeFile(join(folder, name), text, { flag: "wx" });
  warnOfIgnored(builds, file, emit);
  if (builds.some(({ origin }) => origin.initBlock || origin.augmentPlatformBlock || origin.lazyArtifacts))
    emit({ type: "warning", message: "init_block, augment_platform_block and lazy_artifacts have no fields." });
  if (builds.some(({ origin }) => origin.skipAudit)) {
    emit({
      type: "warning",
      message: "skip_audit has no field.",
      hint: "Build with --skip-audit, or waive findings in audit.allow.",
    });
  }
  return names.map((name) => join(folder, name));
}

function dialectOf({ gccRelease = 4, llvmRelease, dependencies }: JuliaOrigin): RecipeInput["dialect"] {
  const runtimes = dependencies.filter(({ name }) => OWN_RUNTIMES.includes(name));
  const prefersGcc = runtimes.some(({ platforms }) => platforms?.some((each) => each.includes("-linux-")) ?? true);
  return { gcc: gccRelease, ...(llvmRelease && { llvm: llvmRelease }), ...(prefersGcc && { prefersGcc }) };
}

/** The file of the tree that a build of the Julia recipe would take for a dependency. */
function fileFor(root: string, { name, compat, buildVersion }: DependencyInput): string | undefined {
  const offers = recipeFilesFor(root, name).flatMap((file) => {
    try {
      return readJuliaBuilds(file).map(({ input }) => ({ file, version: input.version }));
    } catch {
      return [];
    }
  });
  return offers
    .filter(({ version }) => satisfies(version, buildVersion ?? compat ?? "*"))
    .sort((left, right) => (compat === undefined ? -1 : 1) * compare(left.version, right.version))[0]?.file;
}
