import { stat } from "node:fs/promises";
import { basename, join } from "node:path";
import type { Manifest } from "@crossbake/artifact";
import { sha256OfFile, writeFileAtomically } from "@crossbake/core";
import { lines } from "./folder.ts";

export interface WrittenFile {
  file: string;
  sha256: string;
  size: number;
}

export function describeFiles(files: readonly string[]): Promise<WrittenFile[]> {
  return Promise.all(
    files.map(async (file) => ({ file, sha256: await sha256OfFile(file), size: (await stat(file)).size })),
  );
}

/** Lists the files' hashes beside them, as `sha256sum -c` reads them. */
export async function withChecksums(
  { name, version }: Manifest,
  kind: string,
  out: string,
  files: readonly string[],
): Promise<WrittenFile[]> {
  const written = await describeFiles(files.toSorted());
  const text = lines(...written.map(({ file, sha256 }) => `${sha256}  ${basename(file)}`));
  await writeFileAtomically(join(out, `${name}.v${version}.${kind}.sha256`), text);
  return written;
}
