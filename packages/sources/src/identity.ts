import type { Recipe, Source } from "@crossbake/recipe";
import { checkedView, digestOf } from "./directory.ts";
import { checkoutTarget } from "./git-address.ts";
import type { OwnFolders } from "./own-folders.ts";

/** What a source puts where. Addresses and file times are no part of it. */
export interface SourceIdentity {
  type: Source["type"];
  /** Relative to the source folder. */
  target: string;
  /** A file's SHA-256, a commit, or a digest of a folder. */
  content: string;
  submodules?: boolean;
  lfs?: boolean;
  readOnly?: boolean;
}

/** For cache keys. Reads directory sources, and downloads nothing. */
export function sourceIdentities(
  { sources }: Pick<Recipe, "sources">,
  own: OwnFolders = {},
): Promise<SourceIdentity[]> {
  return Promise.all(sources.map((source) => identityOf(source, own)));
}

async function identityOf(source: Source, own: OwnFolders): Promise<SourceIdentity> {
  const { type } = source;
  if (type === "directory") {
    const content = await digestOf(source.path, await checkedView(source, own));
    return { type, target: source.target, content, readOnly: source.readOnly };
  }
  if (type === "git")
    return {
      type,
      target: checkoutTarget(source),
      content: source.commit,
      submodules: source.submodules,
      lfs: source.lfs,
    };
  return { type, target: type === "file" ? source.filename : source.unpackTarget, content: source.sha256 };
}
