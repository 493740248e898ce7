import { type Check, compareVersions, listed } from "../check.ts";
import { openImports } from "../imports.ts";
import { systemOf } from "../machine.ts";

const WEAKLY = "or import it weakly and check for it at run time";
const SYSTEMS: Record<string, { name: string; remedy: (release: string) => string }> = {
  glibc: {
    name: "glibc",
    remedy: (release) => `Raise the floor with \`glibc: "${release}"\` in the recipe, ${WEAKLY}.`,
  },
  macos: {
    name: "macOS",
    remedy: (release) => `Raise the floor with \`macos: "${release}"\` in the recipe, ${WEAKLY}.`,
  },
  wasi: { name: "WASI", remedy: () => "Do without it." },
  windows: { name: "Windows", remedy: () => "Look it up with GetProcAddress, or waive this to require Windows 11." },
};

export const newerSymbol: Check = {
  name: "newer-symbol",
  severity: "error",
  finds: "A strong import of a function that the system gained after the floor",
  remedy: `Do without it, ${WEAKLY}.`,
  *run(subject) {
    const system = subject.platform && SYSTEMS[systemOf(subject.platform)];
    const label = system?.name ?? "release";
    for (const [{ path }, imports] of openImports(subject)) {
      const newer = imports.flatMap(({ name, fault }) => (fault.type === "too-new" ? { name, ...fault } : []));
      if (!newer[0]) continue;
      const names = newer.map(
        ({ name, release }) => `${name} (${release ? `${label} ${release}` : `in no known ${label}`})`,
      );
      const [newest] = newer
        .flatMap(({ release }) => release ?? [])
        .sort((left, right) => compareVersions(right, left));
      yield {
        path,
        message: `It imports ${listed(names.sort())}, which the floor of ${newer[0].floor} lacks.`,
        remedy: newest && system?.remedy(newest),
      };
    }
  },
};
