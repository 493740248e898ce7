import type { Occurrence } from "@crossbake/binary";
import { type Check, listed } from "../check.ts";
import { compiledStrings } from "../compiled-strings.ts";
import { PREFIX_PATH } from "../workspace.ts";

/** The path that starts at a match, or that ends in it. */
const PATH = new RegExp(`${PREFIX_PATH.source}[^\\s"':;]{0,120}`, "y");
const SYSROOT_START = /\/opt\/[\w.-]+\/[\w.-]+$/;
/** A record of how the file was built, such as `-I…` or `--prefix=…`, is shown and never opened. */
const FLAG = /(?:^|[\s'"=])-[\w,-]+[=, ]?['"]?$/;
/** `__FILE__`, in an assertion of a dependency's header. */
const HEADER = /\/include\/.*(\.(h|hh|hpp|hxx|h\+\+|inc|inl|ipp|tcc)\b|$)/;

export const compiledPrefix: Check = {
  name: "compiled-prefix",
  severity: "warning",
  finds: "The sandbox's prefix in the data of a binary or static library, other than in a flag or a header's name",
  remedy:
    "Have it find the path from its own place or a variable, or turn the feature off. If it does without the path, waive this.",
  *run({ tree }) {
    for (const entry of tree.files) {
      const paths = [...new Set(compiledStrings(entry).flatMap(pathAt))].map((path) => JSON.stringify(path));
      if (paths.length === 0) continue;
      yield { path: entry.path, message: `It has ${listed(paths)} compiled in, which exists only during the build.` };
    }
  },
};

function pathAt({ before, rest }: Occurrence): string[] {
  const start = rest.startsWith("/sys-root/") ? before.search(SYSROOT_START) : before.length;
  PATH.lastIndex = start;
  const path = PATH.exec(before + rest)?.[0];
  return path === undefined || FLAG.test(before.slice(0, start)) || HEADER.test(path) ? [] : [path];
}
