import { compareVersions } from "../../packages/audit/src/check.ts";

/** One library of one architecture exports `name` from `release` on. */
export interface Export {
  arch: string;
  library: string;
  name: string;
  release: string;
}

/** Stands for every release up to the oldest floor. */
export const ALWAYS = "0";
const LINE_WIDTH = 120;
const PREAMBLE = [
  "# Format 1, made by scripts/floor-symbols. `@ LIBRARY RELEASE ARCHITECTURES` is followed by the names that the library",
  `# exports from that release on. ${ALWAYS} stands for any release up to the platform's floor.`,
];

export function earliest(releases: readonly string[]): string | undefined {
  return releases.toSorted(compareVersions)[0];
}

/** The text of a file of platforms/symbols. */
export function formatTable(credit: string, exports: readonly Export[]): string {
  const firstReleases = new Map<string, string[]>();
  for (const { arch, library, name, release } of exports) append(firstReleases, `${name} ${arch} ${library}`, release);
  const arches = new Map<string, string[]>();
  for (const [key, releases] of firstReleases) {
    const [name, arch = "", library] = key.split(" ");
    append(arches, `${name} ${library} ${earliest(releases)}`, arch);
  }
  const groups = new Map<string, string[]>();
  for (const [key, list] of arches) {
    const [name = "", library, release] = key.split(" ");
    append(groups, `@ ${library} ${release} ${list.sort().join(",")}`, name);
  }
  const sorted = [...groups].sort(([left], [right]) => left.localeCompare(right, "en", { numeric: true }));
  const lines = sorted.flatMap(([heading, names]) => [heading, ...wrapped(names.sort())]);
  return [...PREAMBLE, `# ${credit}`, ...lines, ""].join("\n");
}

function append(map: Map<string, string[]>, key: string, value: string): void {
  const list = map.get(key);
  if (list) list.push(value);
  else map.set(key, [value]);
}

function wrapped(words: readonly string[]): string[] {
  const lines: string[] = [];
  for (const word of words) {
    const last = lines.at(-1);
    if (last !== undefined && last.length + word.length < LINE_WIDTH) lines[lines.length - 1] = `${last} ${word}`;
    else lines.push(word);
  }
  return lines;
}
