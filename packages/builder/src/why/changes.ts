import { isDeepStrictEqual } from "node:util";
import { bytesOf, folderEntries } from "@crossbake/archive";
import type { DirectorySource, Recipe } from "@crossbake/recipe";
import { checkedView, type SourceIdentity } from "@crossbake/sources";
import type { KeyInputs } from "../cache-key.ts";
import type { LastBuild } from "../last-build.ts";
import type { RunContext } from "../types.ts";
import { dependencyChanges } from "./dependencies.ts";
import { namesIn, textChange, valueChanges } from "./values.ts";

const SHOWN_FILES = 8;
const WORDED = ["recipe", "sources", "dependencies", "installed", "shardIds", "code"];

export interface Reason {
  /** Such as `script`, `sources` or `toolchain`. `none` where no input is to blame. */
  input: string;
  message: string;
}

/** Every input that differs. One that has no words of its own here is still named, with both its values. */
export async function changesBetween(
  last: LastBuild,
  now: KeyInputs,
  recipe: Recipe,
  context: RunContext,
): Promise<Reason[]> {
  const { sources, dependencies, installed, shardIds, code, recipe: written } = now;
  const old = last.inputs;
  const fieldsOf = ({ script: _, test: __, ...fields }: KeyInputs["recipe"]): object => fields;
  const ofDependencies = dependencyChanges(old.dependencies, dependencies);
  const isSame = isDeepStrictEqual(plain([old.dependencies, old.installed]), plain([dependencies, installed]));
  const shards = namesIn(old.shardIds, shardIds).filter((name) => old.shardIds[name] !== shardIds[name]);
  const others = namesIn(old, now).filter((name) => !WORDED.includes(name));
  const messages = {
    script: textChange("script", old.recipe.script, written.script),
    test: textChange("test", old.recipe.test, written.test),
    sources: await sourceChanges(last, sources, recipe, context),
    dependencies:
      ofDependencies.length > 0 || isSame ? ofDependencies : ["The dependencies have other files, or another order."],
    recipe: valueChanges("recipe", fieldsOf(old.recipe), plain(fieldsOf(written))),
    ...Object.fromEntries(others.map((name) => [name, valueChanges(name, old[name], plain(now[name]))])),
    shards: shards.length > 0 ? [`These shards changed: ${shards.join(", ")}.`] : [],
    crossbake: old.code === code ? [] : ["Crossbake itself changed."],
  };
  return Object.entries(messages).flatMap(([input, texts]) => texts.map((message) => ({ input, message })));
}

/** As it would come back from a note. */
function plain(value: unknown): unknown {
  return JSON.parse(JSON.stringify({ value })).value;
}

async function sourceChanges(
  last: LastBuild,
  identities: readonly SourceIdentity[],
  { sources }: Recipe,
  context: RunContext,
): Promise<string[]> {
  const before = last.inputs.sources;
  if (before.length !== identities.length)
    return [`The number of sources was ${before.length}, and is ${identities.length}.`];
  const messages: string[] = [];
  for (const [index, source] of sources.entries()) {
    const [old, now] = [before[index], identities[index]];
    if (source.type === "directory" && old?.type === source.type && old.content !== now?.content) {
      messages.push(`The folder ${source.path} changed. ${await newerFiles(source, last.time, context)}`);
    } else messages.push(...valueChanges(`sources[${index}]`, old, plain(now)));
  }
  return messages;
}

/** The key holds one digest for a whole folder, so times have to tell which files it was. */
async function newerFiles(source: DirectorySource, time: number, { store, settings }: RunContext): Promise<string> {
  const view = await checkedView(source, { home: store.home, out: settings.out });
  const newer: string[] = [];
  for await (const { path, type, modified } of folderEntries(source.path, view)) {
    if (type !== "directory" && 1000 * modified > time) newer.push(bytesOf(path).toString());
  }
  if (newer.length === 0)
    return "No file is newer than the last build: one was removed, renamed, restored or given another mode.";
  const more = newer.length > SHOWN_FILES ? `, and ${newer.length - SHOWN_FILES} more` : "";
  return `Newer than the last build: ${newer.slice(0, SHOWN_FILES).join(", ")}${more}`;
}
