import type { Check } from "../check.ts";
import { compiledStrings } from "../compiled-strings.ts";

const POINTER =
  /^version https:\/\/(git-lfs|hawser)\.github\.com\/spec\/v1\r?\n(ext-.*\r?\n)*oid sha256:[0-9a-f]{64}\r?\nsize (?<size>\d+)/;
const SIZES = { least: 100, most: 1024 };

export const lfsPointer: Check = {
  name: "lfs-pointer",
  severity: "error",
  finds: "A Git LFS pointer in the place of its file, installed or compiled in",
  remedy:
    "Run `git lfs pull` in the source folder, or use a git source, which fetches such files. A forge's archives hold only pointers.",
  *run({ tree }) {
    for (const entry of tree.files) {
      const mayBeOne = entry.content.type === "other" && entry.size >= SIZES.least && entry.size < SIZES.most;
      const texts = mayBeOne ? [entry.readText() ?? ""] : compiledStrings(entry).map(({ rest }) => rest);
      const size = texts.map((text) => POINTER.exec(text)?.groups?.size).find((size) => size !== undefined);
      if (size === undefined) continue;
      const message = `It ${mayBeOne ? "is" : "holds"} a Git LFS pointer, in the place of a file of ${size} bytes.`;
      yield { path: entry.path, message };
    }
  },
};
