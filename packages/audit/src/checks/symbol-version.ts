import { binariesOf, type Check, compareVersions, listed } from "../check.ts";
import { symbolsOf } from "../machine.ts";

/** Versions whose name does not say the glibc release that brought them. */
const NAMED_RELEASES: Record<string, string> = {
  GLIBC_ABI_DT_RELR: "2.36",
  GLIBC_ABI_GNU_TLS: "2.43",
  GLIBC_ABI_GNU2_TLS: "2.43",
  GLIBC_ABI_DT_X86_64_PLT: "2.43",
  GLIBC_PRIVATE: "99",
};
/** FBSD_1.0 came with FreeBSD 7, and each major release adds one. */
const FIRST_VERSIONED_FREEBSD = 7;

export const symbolVersion: Check = {
  name: "symbol-version",
  severity: "error",
  finds: "A symbol of a glibc or FreeBSD release above the floor",
  remedy: "Build it with $CC and $CXX. If it needs a newer glibc, say so in the recipe's `glibc`.",
  *run(subject) {
    const { floor, platform } = subject;
    if (platform?.tags.libc === "musl") return;
    const isTooNew = (version: string): boolean => compareVersions(releaseOf(version) ?? "0", floor) > 0;
    for (const binary of binariesOf(subject, "elf")) {
      const { path, image } = binary;
      const versions = image.versionNeeds.filter(({ version, weak }) => !weak && isTooNew(version));
      if (versions.length > 0) {
        const symbols = symbolsOf(binary).filter(({ imported, version }) => imported && version && isTooNew(version));
        const names = symbols.map(({ name, version }) => `${name}@${version}`).sort();
        const needs = listed(names.length > 0 ? names : versions.map(({ version }) => version));
        yield { path, message: `It needs ${needs}, above the floor of ${floor}.` };
      } else if (image.packedRelocations && platform?.tags.libc === "glibc" && isTooNew("GLIBC_ABI_DT_RELR")) {
        yield { path, message: `Its packed relocations need glibc 2.36, above the floor of ${floor}.` };
      }
    }
  },
};

function releaseOf(version: string): string | undefined {
  const freebsd = /^FBSD_1\.(\d+)$/.exec(version)?.[1];
  if (freebsd) return `${FIRST_VERSIONED_FREEBSD + Number(freebsd)}`;
  return Object.hasOwn(NAMED_RELEASES, version) ? NAMED_RELEASES[version] : /^GLIBC_([\d.]+)$/.exec(version)?.[1];
}
