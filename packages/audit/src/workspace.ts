import { posix } from "node:path";

/** Every spelling of `$prefix` that a build sees, up to but without the slash that follows. */
export const PREFIX_PATH =
  /(?:\/opt\/[\w.-]+\/[\w.-]+\/sys-root\/usr\/local|\/workspace\/(?:[\w.+-]+\/)?destdir)(?![\w.-])/g;

/** Folders that exist only in the sandbox. */
export const SANDBOX_PATH =
  /(?:(?<![\w.}/-])|(?<=-[ILF]))\/(?:workspace\/|usr\/(?:lib\/gcc\/)?\w+-w64-mingw32\b|opt\/(?:bin|clang|runtimes|toolchains|macos-sdk|gcc|[\w.-]+\/[\w.-]+\/sys-root)\b)[^\s"';:)]*/;

/** The path within the package that an absolute path of the sandbox names, if it lies in `$prefix`. */
export function withinPrefix(absolute: string): string | undefined {
  const path = posix.normalize(absolute);
  const prefix = new RegExp(`^${PREFIX_PATH.source}`).exec(path)?.[0];
  return prefix === undefined ? undefined : posix.join(".", path.slice(prefix.length));
}

/** The way from one folder of the package to a path in it; empty for the folder itself. */
export function wayFrom(folder: string, to: string): string {
  return posix.relative(`/${folder}`, `/${to}`);
}
