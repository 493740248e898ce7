import { posix } from "node:path";
import { binariesOf, type Check } from "../check.ts";
import { isSystemLibrary, systemOf } from "../machine.ts";

const SYSTEMS = { glibc: "glibc", musl: "musl", freebsd: "FreeBSD's libc" };
const LIBC_OR_LOADER = /^(libc\.|ld)/;

/** The other C library that a file of this name belongs to, if it is not part of `system`'s. */
export function foreignLibcOf(system: string, fileName: string): string | undefined {
  if (!LIBC_OR_LOADER.test(fileName) || isSystemLibrary(system, fileName)) return undefined;
  return Object.entries(SYSTEMS).find(([other]) => isSystemLibrary(other, fileName))?.[1];
}

export const libc: Check = {
  name: "libc",
  severity: "error",
  finds: "An ELF file that needs another C library, or a loader that the platform lacks",
  remedy: "Build it with $CC and $CXX, not with the host's compiler.",
  *run(subject) {
    if (!subject.platform) return;
    const system = systemOf(subject.platform);
    for (const { path, image } of binariesOf(subject, "elf")) {
      const { interpreter, needed } = image;
      const names = [...needed.map(({ name }) => name), ...(interpreter === undefined ? [] : [interpreter])];
      const foreign = names.find((name) => foreignLibcOf(system, posix.basename(name)));
      if (foreign) {
        const owner = foreignLibcOf(system, posix.basename(foreign));
        yield { path, message: `It needs ${foreign}, which is part of ${owner}, on a ${system} platform.` };
      } else if (interpreter !== undefined && !isLoader(system, interpreter)) {
        yield { path, message: `It starts through ${interpreter}, which ${system} systems do not have.` };
      }
    }
  },
};

function isLoader(system: string, path: string): boolean {
  return /^\/lib(64|exec)?\/[^/]+$/.test(path) && isSystemLibrary(system, posix.basename(path));
}
