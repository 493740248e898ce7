import { isDeepStrictEqual } from "node:util";
import { CrossbakeError } from "@crossbake/core";
import { entriesAt, parseSections, parseToml, type RangeTable, registryFoldersOf, type Spec } from "@crossbake/julia";
import { compare, compareBuild } from "semver";
import { registrySpec } from "./compat.ts";
import { sortedByKey, tomlOf } from "./files.ts";
import type { RegistryReader } from "./index.ts";
import { type Project, rangeOf } from "./project.ts";

type Entries = Record<string, Spec>;

export interface Registration {
  isNewPackage: boolean;
  /** The registry's files that change, by path. None where the release is registered already. */
  files: Record<string, string>;
}

/** What a registry gains for one release. `repo` is the package's git address, and `treeHash` that of its files. */
export async function registrationOf(
  read: RegistryReader,
  project: Project,
  { repo, treeHash }: { repo: string; treeHash: string },
): Promise<Registration> {
  const { name, uuid, version } = project;
  const index = await read("Registry.toml");
  if (index === undefined) throw refusal("has no Registry.toml", "Give --register a registry's repository.");
  const packages = (parseToml(index, "Registry.toml").packages ?? {}) as Record<string, { path?: string }>;
  const known = packages[uuid]?.path;
  const folder = known ?? registryFoldersOf(name)[0];
  const sections = async <Entry>(file: string): Promise<Record<string, Record<string, Entry>>> =>
    parseSections((await read(`${folder}/${file}`)) ?? "", `The registry's ${folder}/${file}`);
  const home = parseToml((await read(`${folder}/Package.toml`)) ?? "", "Package.toml").repo ?? repo;
  const bare = (address: unknown): string =>
    String(address)
      .replace(/\.git$/, "")
      .toLowerCase();
  if (bare(home) !== bare(repo)) throw refusal(`has ${name} at ${home}`, "Deploy there, or rename the package.");

  const versions = await sections<unknown>("Versions.toml");
  const registered = versions[version]?.["git-tree-sha1"];
  if (registered === treeHash) return { isNewPackage: false, files: {} };
  if (registered) throw refusal(`has another ${name} ${version}`, "Deploy with a higher --build-number.");
  const all = Object.entries({ ...versions, [version]: { "git-tree-sha1": treeHash } });
  const files = { [`${folder}/Versions.toml`]: tomlOf(Object.fromEntries(all.sort(([a], [b]) => compareBuild(a, b)))) };
  const compat = Object.entries(project.compat).map(([other, bounds]) => [other, registrySpec(rangeOf(bounds))]);
  for (const [file, entries] of Object.entries({ Deps: project.deps, Compat: Object.fromEntries(compat) })) {
    const table = await sections<Spec>(`${file}.toml`);
    const byVersion = new Map(Object.keys(versions).map((each) => [plain(each), entriesAt(table, each)]));
    // The registry's ranges know nothing of build numbers.
    if (!isDeepStrictEqual(byVersion.get(plain(version)) ?? entries, entries))
      throw refusal(`has ${name} ${plain(version)} with another ${file}.toml`, "Raise the recipe's version.");
    files[`${folder}/${file}.toml`] = tomlOf(compressed(byVersion.set(plain(version), entries)));
  }
  if (known) return { isNewPackage: false, files };
  const line = `${uuid} = { name = "${name}", path = "${folder}" }`;
  const added = { "Registry.toml": withPackage(index, line), [`${folder}/Package.toml`]: tomlOf({ name, uuid, repo }) };
  return { isNewPackage: true, files: { ...files, ...added } };
}

function plain(version: string): string {
  return version.replace(/[-+].*/, "");
}

/** Puts a line among the packages in order, and leaves the rest of the text alone. */
function withPackage(index: string, line: string): string {
  const lines = index.trimEnd().split("\n");
  if (!lines.some((each) => each.trim() === "[packages]")) lines.push("", "[packages]");
  let at = lines.findIndex((each) => each.trim() === "[packages]") + 1;
  while (/^[0-9a-f]{8}-/.test(lines[at] ?? "") && (lines[at] as string) < line) at++;
  return `${lines.toSpliced(at, 0, line).join("\n")}\n`;
}

/** Files each entry under the ranges that Julia's own tools would choose, since a registry's checks compare them. */
export function compressed(byVersion: ReadonlyMap<string, Entries>): RangeTable {
  const versions = [...byVersion.keys()].sort(compare);
  const table: RangeTable = {};
  for (const [version, entries] of byVersion) {
    for (const [name, value] of Object.entries(entries)) {
      const shares = (other: string): boolean => isDeepStrictEqual(byVersion.get(other)?.[name], value);
      const range = rangeAround(version, versions, shares);
      table[range] = sortedByKey({ ...table[range], [name]: value });
    }
  }
  return sortedByKey(table);
}

/** The shortest bounds for the run of neighbours that share an entry. A run ends where a major version is skipped. */
function rangeAround(version: string, versions: readonly string[], shares: (other: string) => boolean): string {
  const start = (text: string | undefined, parts: number): string => text?.split(".", parts).join(".") ?? "";
  const major = (at: number): number => Number.parseInt(start(versions[at], 1), 10);
  const [low, high] = [-1, 1].map((step) => {
    let at = versions.indexOf(version);
    while (Math.abs(major(at + step) - major(at)) <= 1 && shares(versions[at + step] as string)) at += step;
    const parts = [1, 2].find((count) => start(versions[at], count) !== start(versions[at + step], count));
    return start(versions[at], parts ?? 3);
  });
  return low === high ? `${low}` : `${low}-${high}`;
}

function refusal(problem: string, hint: string): CrossbakeError {
  return new CrossbakeError("register-failed", `The registry ${problem}.`, { hint });
}
