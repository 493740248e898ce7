/** Every spelling of a target's sysroot and of its compiler's own folders. `usr/local` in there is the prefix. */
const SYSROOT_PATH =
  /\/opt\/[\w.-]+\/[\w.-]+\/sys-root(?![\w.-]|\/usr\/local\b)|\/opt\/macos-sdk(?![\w.-])|\/usr\/(?:lib\/gcc\/)?\w+-w64-mingw32(?:\/\d[\w.-]*)?(?![\w.-])/;

const ROOT = `(?:${SYSROOT_PATH.source})`;
const END = String.raw`(?![^\s"';>)])`;
/** An imported target's location has to be a path. */
const LIBRARY = new RegExp(
  String.raw`(?=${ROOT})(?<!IMPORTED_(?:LOCATION|IMPLIB)\w*\s+"?)${ROOT}(?:/usr)?(?:/lib(?:64)?)?/lib([\w+-]+?)(?:\.\w)?\.(?:so|dll\.a|a|tbd|dylib)${END}`,
  "g",
);
const FRAMEWORK = new RegExp(String.raw`${ROOT}/System/Library/Frameworks/(\w+)\.framework${END}`, "g");
/** Those that a user's compiler searches by itself, in its own sysroot. */
const STANDARD_FOLDER = `${ROOT}(?:(?:/usr)?/(?:include|lib|lib64)|/System/Library/Frameworks)?/?${END}`;
const FLAG = new RegExp(`(?:-[ILF]|-isystem |-isysroot |--sysroot[= ])${STANDARD_FOLDER}`, "g");
const CMAKE_LIST = /(_(?:INCLUDE|LINK|LIBRARY)_(?:DIRECTORIES|DIRS?)\s+")([^"]*)/g;
/** Where a user's build is sure to meet the path. */
const IN_USE = new RegExp(
  String.raw`^\s*(?:Libs|Cflags|\w*dir\s*=|(?:INTERFACE|IMPORTED)_\w+\s).*?(${ROOT}[^\s"';>)]*)`,
  "m",
);

/** Names the system's libraries as a linker is asked for them, and drops its standard folders. */
export function withoutSysroot(text: string, syntax: "cmake" | "flags"): string {
  const isStandard = (folder: string): boolean => new RegExp(`^${STANDARD_FOLDER}`).test(folder);
  const trimmed = (folders: string): string =>
    folders
      .split(";")
      .filter((folder) => !isStandard(folder))
      .join(";");
  const mended = text.replace(FLAG, "").replace(FRAMEWORK, "-framework $1");
  if (syntax === "flags") return mended.replace(LIBRARY, "-l$1");
  return mended
    .replace(LIBRARY, "$1")
    .replace(CMAKE_LIST, (_, start: string, folders: string) => start + trimmed(folders));
}

export function sysrootInUse(text: string): string | undefined {
  return IN_USE.exec(text)?.[1];
}
