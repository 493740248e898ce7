export { chunksOf, takingTurns } from "./chunks.ts";
export { type ArchiveEntry, bytesOf, quotePath, type RawPath, rawPathOf } from "./entry.ts";
export { describeContent } from "./format.ts";
export { formatSize, type Limit, limitExceeded, parseAmount, readLimit } from "./limits.ts";
export type { SparePrograms, Unpacker } from "./program-output.ts";
export { isGitFolder, treeHash, treeHashOfEntries } from "./tree-hash.ts";
export { FIXED_TIME, TreeWriter } from "./tree-writer.ts";
export {
  decompressFile,
  isSlowToDecompress,
  readTarEntries,
  unpackArchive,
  unpackDeb,
} from "./unpack.ts";
export { folderEntries, type WalkOptions } from "./walk.ts";
export { ON_WINDOWS, statusOf, windowsNameFault } from "./windows-disk.ts";
