import { isAbsolute } from "node:path";
import { treeHash } from "@crossbake/archive";
import type { Recipe, Source } from "@crossbake/recipe";
import { displayUrl } from "@crossbake/store";
import { viewOf } from "./directory.ts";
import type { OwnFolders } from "./own-folders.ts";

/** A source as a manifest shows it: with its hash, and with no local path or password. */
export type SourceRecord =
  | { type: "archive" | "file"; url?: string; sha256: string }
  | { type: "git"; url?: string; commit: string }
  | { type: "directory"; treeHash: string };

export function sourceRecords({ sources }: Pick<Recipe, "sources">, own: OwnFolders = {}): Promise<SourceRecord[]> {
  return Promise.all(sources.map((source) => recordOf(source, own)));
}

async function recordOf(source: Source, own: OwnFolders): Promise<SourceRecord> {
  if (source.type === "directory") {
    return { type: "directory", treeHash: await treeHash(source.path, await viewOf(source, own)) };
  }
  const address = isAbsolute(source.url) ? {} : { url: displayUrl(source.url) };
  return source.type === "git"
    ? { type: source.type, ...address, commit: source.commit }
    : { type: source.type, ...address, sha256: source.sha256 };
}
