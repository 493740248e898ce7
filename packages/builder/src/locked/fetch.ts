import { copyFile, cp, mkdir, readdir, readFile, realpath, writeFile } from "node:fs/promises";
import { basename, dirname, join, sep } from "node:path";
import type { ManifestPackage } from "@crossbake/artifact";
import { CrossbakeError, reportTask, sha256OfFile, sha256OfValue, unlessMissing } from "@crossbake/core";
import { LICENSE_FILE, licenseOfText, type Recipe } from "@crossbake/recipe";
import { type FetchedSource, unpackSources } from "@crossbake/sources";
import { offlineError, type Store } from "@crossbake/store";
import { cargo } from "./cargo.ts";
import type { Client, Ecosystem, Fetched } from "./client.ts";
import { go } from "./go.ts";

const KIND = "packages";
/** Part of each entry's key. */
const FORMAT_VERSION = 1;
const LIST = "packages.json";
const ECOSYSTEMS = [
  { name: "cargo", language: "rust", ecosystem: cargo },
  { name: "go", language: "go", ecosystem: go },
] as const;

export interface LockedPackages {
  /** Entries of the store, by their ecosystem. */
  folders: Record<string, string>;
  packages: ManifestPackage[];
}

/** Has cargo and go fetch what the recipe's lock files name, unless the store has it. */
export function fetchLockedPackages(
  store: Store,
  recipe: Recipe,
  fetched: readonly FetchedSource[],
  root: Pick<Client, "executor" | "layers">,
): Promise<LockedPackages> {
  return store.withTemporaryFolder("locked", async (scratch) => {
    const sources = join(await realpath(scratch), "sources");
    await mkdir(sources);
    for (const { hostPath, target } of await unpackSources(fetched, sources)) {
      await cp(hostPath, join(sources, target), { recursive: true, verbatimSymlinks: true });
    }
    const locked: LockedPackages = { folders: {}, packages: [] };
    for (const { name, language, ecosystem } of ECOSYSTEMS) {
      const lockFiles = (recipe.lockFiles ?? []).filter((path) => basename(path) === ecosystem.lockFile);
      if (lockFiles.length === 0) continue;
      if (!recipe.compilers.includes(language)) {
        throw badLock(
          `${lockFiles[0]} is for ${name}, which the recipe lacks.`,
          `Add "${language}" to its \`compilers\`.`,
        );
      }
      const folder = await store.obtain(KIND, await keyOf(sources, ecosystem, lockFiles), async (kept) => {
        const label = `the packages of ${recipe.name}'s ${lockFiles.join(", ")}`;
        if (store.offline) throw offlineError(label);
        const client = { ...root, sources, kept, home: join(scratch, name) };
        await describe(
          await reportTask(store.emit, `Fetching ${label}`, () => ecosystem.fetch(client, lockFiles)),
          kept,
        );
      });
      locked.folders[name] = folder;
      locked.packages.push(...JSON.parse(await readFile(join(folder, LIST), "utf8")));
    }
    return locked;
  });
}

async function keyOf(sources: string, { alsoReads }: Ecosystem, lockFiles: readonly string[]): Promise<string> {
  const hashes: string[] = [];
  for (const path of lockFiles.flatMap((path) => [path, ...alsoReads.map((name) => join(dirname(path), name))])) {
    const file = await unlessMissing(realpath(join(sources, path)));
    if (!file?.startsWith(sources + sep)) {
      const hint =
        "`lockFiles` are relative to the source folder, with an archive's top folder. Git must not ignore them.";
      throw badLock(`The sources hold no ${path}.`, hint);
    }
    hashes.push(await sha256OfFile(file));
  }
  return sha256OfValue([FORMAT_VERSION, hashes]).slice(0, 32);
}

/** Writes the list of the packages, and a folder of their licences. */
async function describe(fetched: readonly Fetched[], kept: string): Promise<void> {
  const packages = new Map<string, ManifestPackage>();
  for (const { folder, ...found } of fetched) {
    const name = `${found.name.replaceAll("/", "_")}-${found.version}`;
    const entries = (await unlessMissing(readdir(folder, { withFileTypes: true }))) ?? [];
    const files = entries.filter((entry) => entry.isFile() && LICENSE_FILE.test(entry.name)).map((entry) => entry.name);
    const named: string[] = [];
    for (const file of files.sort()) {
      await mkdir(join(kept, "licenses", name), { recursive: true });
      await copyFile(join(folder, file), join(kept, "licenses", name, file));
      named.push(licenseOfText(await readFile(join(folder, file), "utf8")) ?? "");
    }
    packages.set(name, {
      ...found,
      license: found.license ?? ([...new Set(named)].filter(Boolean).join(" AND ") || undefined),
    });
  }
  await writeFile(join(kept, LIST), JSON.stringify([...packages.keys()].sort().map((name) => packages.get(name))));
}

function badLock(message: string, hint: string): CrossbakeError {
  return new CrossbakeError("bad-lock-file", message, { hint, kind: "usage" });
}
