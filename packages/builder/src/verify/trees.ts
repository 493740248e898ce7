import { createHash } from "node:crypto";
import { open } from "node:fs/promises";
import { bytesOf, folderEntries, type RawPath, rawPathOf } from "@crossbake/archive";
import { type Cause, likelyCause } from "./causes.ts";

/** A guess takes memory of several times a file's size, so it is made from the start of at most this many. */
const [MOST_GUESSES, BYTES_PER_GUESS] = [200, 16 * 1024 ** 2];

export interface Difference extends Omit<Cause, "cause"> {
  path: string;
  /** `missing` is only in the published tarball, and `extra` only in the new one. */
  cause: Cause["cause"] | "missing" | "extra" | "mode" | "link";
}

interface Facts {
  linkTarget?: string;
  executable?: boolean;
  hash?: string;
}

export async function differencesBetween(published: string, rebuilt: string): Promise<Difference[]> {
  const [before, after] = [await factsOf(published), await factsOf(rebuilt)];
  const differences: Difference[] = [];
  for (const raw of [...new Set([...before.keys(), ...after.keys()])].sort()) {
    const [old, now, path] = [before.get(raw), after.get(raw), bytesOf(raw).toString()];
    if (!old || !now) differences.push({ path, cause: old ? "missing" : "extra" });
    else if (old.linkTarget !== now.linkTarget) {
      differences.push({
        path,
        cause: "link",
        published: old.linkTarget ?? "a file",
        rebuilt: now.linkTarget ?? "a file",
      });
    } else if (old.hash !== now.hash) {
      const guess =
        differences.length < MOST_GUESSES && likelyCause(await startOf(published, raw), await startOf(rebuilt, raw));
      differences.push({ path, cause: "unknown", ...guess });
    } else if (old.executable !== now.executable) differences.push({ path, cause: "mode" });
  }
  return differences;
}

async function factsOf(folder: string): Promise<Map<RawPath, Facts>> {
  const facts = new Map<RawPath, Facts>();
  for await (const { path, type, executable, linkTarget, content } of folderEntries(folder)) {
    if (type === "symlink") facts.set(path, { linkTarget: bytesOf(linkTarget).toString() });
    if (type !== "file") continue;
    const hash = createHash("sha256");
    for await (const chunk of content) hash.update(chunk);
    facts.set(path, { executable, hash: hash.digest("hex") });
  }
  return facts;
}

async function startOf(folder: string, path: RawPath): Promise<Buffer> {
  const file = await open(bytesOf(`${rawPathOf(folder)}/${path}`));
  try {
    const buffer = Buffer.alloc(Math.min((await file.stat()).size, BYTES_PER_GUESS));
    await file.read(buffer, 0, buffer.length, 0);
    return buffer;
  } finally {
    await file.close();
  }
}
