import { basename, dirname, isAbsolute, posix, resolve } from "node:path";
import { fileURLToPath } from "node:url";
import type { FileSourceInput, SourceInput } from "./input.ts";
import { choiceHint, type Field, shown } from "./problem.ts";
import { listOf, type OneOrMany, type Short } from "./shorthand.ts";
import type { Source } from "./types.ts";

const DOWNLOAD_SCHEMES = ["https", "http", "ftp", "file", "apt", "npm"];
const GIT_SCHEMES = ["https", "http", "file", "git", "ssh"];
const SCP_ADDRESS = /^\w[\w.-]*@\w[\w.-]*:/;

export function normaliseSource(source: Short<SourceInput>, field: Field): Source {
  if (source.type === "directory") {
    return {
      type: "directory",
      path: resolve(dirname(field.file), source.path),
      target: innerPath(source.target),
      ignore: source.ignore === "git" ? "git" : ignorePatterns(source.ignore, field.at("ignore")),
      treeHash: source.treeHash && cleanHash(source.treeHash),
      followSymlinks: source.followSymlinks ?? false,
      readOnly: source.readOnly ?? false,
    };
  }
  if (source.type === "git") {
    return {
      type: "git",
      url: SCP_ADDRESS.test(source.url) ? source.url : location(source.url, GIT_SCHEMES, field.at("url")),
      commit: cleanHash(source.commit),
      unpackTarget: innerPath(source.unpackTarget),
      submodules: source.submodules ?? false,
      lfs: source.lfs === false ? false : undefined,
    };
  }
  const download = {
    url: location(source.url, DOWNLOAD_SCHEMES, field.at("url")),
    sha256: hexSha256(source.sha256),
    mirrors: listOf(source.mirrors).map((url, index) => location(url, DOWNLOAD_SCHEMES, field.at("mirrors", index))),
  };
  return source.type === "archive"
    ? { type: "archive", ...download, unpackTarget: innerPath(source.unpackTarget) }
    : { type: "file", ...download, filename: filenameOf(source, download.url, field.at("filename")) };
}

function ignorePatterns(written: OneOrMany<string> | undefined, field: Field): string[] | undefined {
  if (written === undefined) return undefined;
  // To git, "./build" matches nothing, and the files would be let in without a word.
  const patterns = listOf(written).flatMap((text) =>
    text.split(/\r?\n/).map((line) => line.replace(/^(!?)\.\//, "$1/")),
  );
  if (!patterns.includes("git")) return patterns;
  throw field.error(
    'has "git" among its patterns',
    'Write "git" alone for what git ignores, or "**/git" for files of that name.',
  );
}

function hexSha256(written: string): string {
  const [, digits = ""] = /^(?:sha-?256[:=-](?=.{43}))?(.*)$/i.exec(written.trim()) ?? [];
  return digits.length === 64 ? digits.toLowerCase() : Buffer.from(digits, "base64").toString("hex");
}

function cleanHash(hash: string): string {
  return hash.trim().toLowerCase();
}

/** `./a//b/` becomes `a/b`, and `.` the empty path. */
export function innerPath(path = ""): string {
  return posix.normalize(path).replace(/^\.\/?$|\/$/, "");
}

function location(written: string, schemes: readonly string[], field: Field): string {
  const text = written.trim();
  const folder = dirname(field.file);
  // One letter is a drive of Windows.
  const scheme = /^([a-z][a-z0-9+.-]+):/i.exec(text)?.[1]?.toLowerCase();
  if (scheme === undefined) return resolve(folder, text);
  if (!schemes.includes(scheme)) {
    throw field.error(`is ${shown(text)}, whose scheme is not supported here`, choiceHint(scheme, schemes));
  }
  const rest = text.slice(scheme.length + 1);
  if (scheme === "apt") {
    if (/^[a-z0-9][a-z0-9+.-]+$/.test(rest)) return `apt:${rest}`;
    throw field.error(`is ${shown(text)}, which names no Debian source package`, 'Write it as "apt:zlib".');
  }
  if (scheme === "npm") {
    if (/^(@[\w.-]+\/)?\w[\w.-]*@\d+\.\d+\.\d+[\w.+-]*$/.test(rest)) return `npm:${rest}`;
    throw field.error(`is ${shown(text)}, which names no version of an npm package`, 'Write it as "npm:name@1.2.3".');
  }
  if (scheme === "file" && !rest.startsWith("/")) return resolve(folder, rest);
  try {
    const url = new URL(text);
    return scheme === "file" ? fileURLToPath(url) : url.href;
  } catch {
    const example = scheme === "file" ? "file:///folder/name" : `${scheme}://host/path`;
    throw field.error(`is ${shown(text)}, which is not a valid URL`, `Write it as ${example}.`);
  }
}

function filenameOf(source: Short<FileSourceInput>, url: string, field: Field): string {
  const fromUrl = /^(apt|npm):/.test(url) ? "" : basename(isAbsolute(url) ? url : new URL(url).pathname);
  const filename = innerPath(source.filename ?? fromUrl);
  if (filename) return filename;
  throw field.error(`is needed, since ${shown(source.url)} does not end in a file's name`, "Give the file a name.");
}
