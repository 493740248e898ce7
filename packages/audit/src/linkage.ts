import { posix } from "node:path";
import type { Binary, Subject } from "./check.ts";
import { binaryOf, isSystemLibrary, systemOf } from "./machine.ts";
import type { Entry } from "./tree.ts";
import { wayFrom, withinPrefix } from "./workspace.ts";

/** How one needed library is found. */
export interface Link {
  needed: string;
  state: "found" | "missing" | "mendable";
  /** For a mendable one: the name to ask for instead, and the rpath to add. */
  rename?: string;
  rpath?: string;
  /** Where the library is, if it is anywhere in the prefix. */
  path?: string;
}

const ORIGIN = /^(?:\$ORIGIN|\$\{ORIGIN\}|@loader_path|@executable_path)(?=\/|$)/;
const APPLE_SYSTEM_FOLDER = /^\/(usr\/lib|System\/Library)\//;
const USUAL_FOLDERS = ["lib", "lib64", "bin"];

export const UNWINDER = "libgcc_s.so.1";

const analysed = new WeakMap<Binary, Link[]>();

/** Follows the platform's loader, within the package and its dependencies. */
export function linksOf(subject: Subject, binary: Binary): Link[] {
  const follow = binary.image.format === "pe" ? followImport : followLoad;
  const links =
    analysed.get(binary) ??
    binary.image.needed
      .map(({ name, weak }) => ({ link: follow(subject, binary, name), weak }))
      .filter(({ link, weak }) => !(weak && link.state === "missing"))
      .map(({ link }) => link);
  analysed.set(binary, links);
  return links;
}

export function isRelativeRpath(rpath: string): boolean {
  return ORIGIN.test(rpath);
}

/** So that no library of the user's machine is taken for one of the package's. */
export function ownFoldersFirst({ entry }: Binary, rpaths: readonly string[]): string[] {
  const isOwn = (rpath: string): boolean =>
    ORIGIN.test(rpath) && !/^\.\.(\/|$)/.test(posix.normalize(rpath.replace(ORIGIN, () => entry.folder)));
  return [...rpaths.filter(isOwn), ...rpaths.filter((rpath) => !isOwn(rpath))];
}

/** The rpath by which `binary` reaches a folder of the package. */
export function rpathTo({ entry, image }: Binary, folder: string): string {
  const way = wayFrom(entry.folder, folder);
  return (image.format === "macho" ? "@loader_path" : "$ORIGIN") + (way && `/${way}`);
}

/** What follows `@rpath/` in the name of a Mach-O library: a framework keeps its folders. */
export function shortName(name: string): string {
  return /[^/]+\.framework\/.*/.exec(name)?.[0] ?? posix.basename(name);
}

/** Windows looks beside the program and on PATH. Whether `bin` would do is for `dll-search` to say. */
function followImport({ tree }: Subject, binary: Binary, needed: string): Link {
  // A plugin imports from whichever program loads it.
  if (/\.exe$/i.test(needed)) return { needed, state: "found" };
  const places = tree.named(needed).filter(({ path }) => binaryOf(tree.resolve(path), binary.image));
  const reachable = places.find(({ folder }) => folder === "bin" || folder === binary.entry.folder);
  if (!reachable && isSystemLibrary("windows", needed)) return { needed, state: "found" };
  return { needed, state: reachable ? "found" : "missing", path: (reachable ?? places[0])?.path };
}

function followLoad(subject: Subject, binary: Binary, needed: string): Link {
  const { tree, platform } = subject;
  const { entry, image } = binary;
  const isMachO = image.format === "macho";
  const isLibrary = (path: string): boolean => binaryOf(tree.resolve(path), image) !== undefined;
  const name = isMachO ? shortName(needed) : posix.basename(needed);
  const searched = isMachO ? `@rpath/${name}` : name;

  // A package may bring a newer unwinder than the system's.
  const isBundled = name === UNWINDER && USUAL_FOLDERS.some((folder) => isLibrary(`${folder}/${name}`));
  if (platform && !isBundled && isSystemLibrary(systemOf(platform), posix.basename(needed))) {
    if (isMachO ? APPLE_SYSTEM_FOLDER.test(needed) : needed === name) return { needed, state: "found" };
    if (!isMachO) return { needed, state: "mendable", rename: name };
  }
  const inPackage = (path: string): string => path.replace(ORIGIN, () => entry.folder);
  const folders = image.rpaths.filter(isRelativeRpath).map(inPackage);
  const isSearched = isMachO ? needed.startsWith("@rpath/") : needed === name;
  const tried = isSearched ? folders.map((folder) => `${folder}/${needed.replace(/^@rpath\//, "")}`) : [];
  const found = [...tried, ...(ORIGIN.test(needed) ? [inPackage(needed)] : [])].find(isLibrary);
  if (found) return { needed, state: "found", path: posix.normalize(found) };

  // Among several of one name, the one that the build itself pointed at is the right one.
  const pointedAt = [posix.dirname(needed), ...image.rpaths].flatMap((path) => withinPrefix(path) ?? []);
  const preferred = [...pointedAt, entry.folder, ...USUAL_FOLDERS];
  const rank = (candidate: Entry): number =>
    (candidate.name === posix.basename(name) ? 0 : 1000) + [...preferred, candidate.folder].indexOf(candidate.folder);
  const best = tree
    .named(posix.basename(name))
    .filter(({ path }) => isLibrary(path) && `/${path}`.toLowerCase().endsWith(`/${name.toLowerCase()}`))
    .sort((left, right) => rank(left) - rank(right))[0];
  if (!best) return { needed, state: "missing" };
  const rename = searched.slice(0, -name.length) + best.path.slice(-name.length);
  const folder = posix.join(".", best.path.slice(0, -name.length));
  const hasRpath = folders.some((known) => wayFrom(known, folder) === "");
  return {
    needed,
    state: "mendable",
    path: best.path,
    rename: rename === needed ? undefined : rename,
    rpath: hasRpath ? undefined : rpathTo(binary, folder),
  };
}
