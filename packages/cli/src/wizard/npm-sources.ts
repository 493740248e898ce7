import { posix } from "node:path";
import { unpackArchive } from "@crossbake/archive";
import { Tree } from "@crossbake/audit";
import { readPackageJson, shellQuote } from "@crossbake/core";
import { type SourceInput, tableOf, textOf } from "@crossbake/recipe";
import { resolveNpmPackage, type Store } from "@crossbake/store";
import { parse } from "jsonc-parser";
import { Project } from "./project.ts";

/** Hidden, so that it meets no folder of the project. */
const UNPACKED = ".npm-sources";
/** What clang refuses in old releases of node-addon-api's napi.h. */
const HEADER_MENDS = [
  {
    reason: "Clang takes no value outside an enumeration's range, which old releases of this header have.",
    from: "static_cast<napi_typedarray_type>(-1)",
    to: "static_cast<napi_typedarray_type>(15)",
  },
  {
    reason: "With this conversion, which later releases make explicit, info[0] is ambiguous on 32-bit machines.",
    from: "  operator napi_callback_info()",
    to: "  explicit operator napi_callback_info()",
  },
];

/** Hashed sources for packages and all that they need, and the commands that put them into node_modules. */
export async function npmSourcesFor(
  store: Store,
  project: Project,
  wanted: readonly [name: string, range: string][],
): Promise<{ sources: SourceInput[]; commands: string[] }> {
  const lock = project.read("npm-shrinkwrap.json") ?? project.read("package-lock.json") ?? "{}";
  const locked = tableOf(tableOf(parse(lock.replace(/^\xef\xbb\xbf/, ""))).packages);
  const { satisfies } = await import("semver");
  const sources = new Map<string, SourceInput>();
  const commands: string[] = [];
  const placed = new Map<string, string>();
  const pending = wanted.map(([name, range]) => ({ name, range, asker: "" }));
  for (const { name, range, asker } of pending) {
    const [top, nested] = [`node_modules/${name}`, posix.join(asker, "node_modules", name)];
    const [, real = name, versions = range] = /^npm:(.+)@([^@]*)$/.exec(range) ?? [];
    const fits = (version: string | undefined): boolean => version !== undefined && satisfies(version, versions);
    if (fits(nearest(placed, asker, name))) continue;
    const pinned = [nested, top].map((path) => textOf(tableOf(locked[path]).version)).find(fits);
    const { version, sha256, path } = await resolveNpmPackage(store, `${real}@${pinned ?? versions}`);
    const unpacked = await store.temporaryFolder("package");
    await unpackArchive(path, unpacked, { label: real });
    const dependency = new Project(new Tree(unpacked));
    const [place, unpackTarget] = [placed.has(top) ? nested : top, `${UNPACKED}/${real}@${version}`];
    placed.set(place, version);
    sources.set(unpackTarget, { type: "archive", url: `npm:${real}@${version}`, sha256, unpackTarget });
    const from = shellQuote(posix.join(unpackTarget, dependency.top));
    commands.push(`mkdir -p ${shellQuote(place)} && cp -RT "$WORKSPACE"/srcdir/${from} ${shellQuote(place)}`);
    for (const mend of HEADER_MENDS.filter((mend) => dependency.read("napi.h")?.includes(mend.from))) {
      commands.push(`# ${mend.reason}`, `sed -i 's/${mend.from}/${mend.to}/' ${shellQuote(`${place}/napi.h`)}`);
    }
    const needs = Object.entries((await readPackageJson(dependency.folder, real))?.dependencies ?? {});
    pending.push(...needs.map(([name, range]) => ({ name, range, asker: place })));
  }
  return { sources: [...sources.values()], commands };
}

/** The version that Node would find for `name` from the package at `asker`. */
function nearest(placed: ReadonlyMap<string, string>, asker: string, name: string): string | undefined {
  const found = placed.get(posix.join(asker, "node_modules", name));
  return (
    found ??
    (asker ? nearest(placed, asker.slice(0, Math.max(asker.lastIndexOf("/node_modules/"), 0)), name) : undefined)
  );
}
