import { binariesOf, type Check, compareVersions, listed } from "../check.ts";
import { UNWINDER } from "../linkage.ts";
import { symbolsOf } from "../machine.ts";

/** Versions whose name does not say the glibc release that brought them. */
const NAMED_RELEASES: Record<string, string> = {
  GLIBC_ABI_DT_RELR: "2.36",
  GLIBC_ABI_GNU_TLS: "2.43",
  GLIBC_ABI_GNU2_TLS: "2.43",
  GLIBC_ABI_DT_X86_64_PLT: "2.43",
  GLIBC_PRIVATE: "99",
};
/** The glibc of the first distributions whose libgcc_s was of a GCC, newest first. Those of 2.17 have GCC 4.8's. */
const UNWINDER_RELEASES = [
  { gcc: 13, glibc: "2.39" },
  { gcc: 12, glibc: "2.35" },
  { gcc: 11, glibc: "2.34" },
  { gcc: 7, glibc: "2.27" },
];
/** FBSD_1.0 came with FreeBSD 7, and each major release adds one. */
const FIRST_VERSIONED_FREEBSD = 7;

export const symbolVersion: Check = {
  name: "symbol-version",
  severity: "error",
  finds: "A symbol of a glibc or FreeBSD release above the floor, or of a later libgcc_s than such a system has",
  remedy: "Build it with $CC and $CXX. If it needs a newer glibc, say so in the recipe's `glibc`.",
  *run(subject) {
    const { floor, platform } = subject;
    if (platform?.tags.libc === "musl") return;
    const hasSystemUnwinder =
      platform?.tags.libc === "glibc" && !subject.isProvided?.(UNWINDER) && subject.tree.named(UNWINDER).length === 0;
    const isTooNew = (release = "0"): boolean => compareVersions(release, floor) > 0;
    for (const binary of binariesOf(subject, "elf")) {
      const { path, image } = binary;
      const versions = image.versionNeeds
        .filter(
          ({ library, version, weak }) =>
            !weak &&
            isTooNew(hasSystemUnwinder && library === UNWINDER ? unwinderReleaseOf(version) : releaseOf(version)),
        )
        .map(({ version }) => version);
      if (versions.length > 0) {
        const symbols = symbolsOf(binary).filter(
          ({ imported, version = "" }) => imported && versions.includes(version),
        );
        const names = symbols.map(({ name, version }) => `${name}@${version}`).sort();
        const needs = listed(names.length > 0 ? names : versions);
        yield { path, message: `It needs ${needs}, above the floor of ${floor}.` };
      } else if (
        image.packedRelocations &&
        platform?.tags.libc === "glibc" &&
        isTooNew(NAMED_RELEASES.GLIBC_ABI_DT_RELR)
      ) {
        yield { path, message: `Its packed relocations need glibc 2.36, above the floor of ${floor}.` };
      }
    }
  },
};

function unwinderReleaseOf(version: string): string | undefined {
  const major = Number(/^GCC_(\d+)/.exec(version)?.[1]);
  return UNWINDER_RELEASES.find(({ gcc }) => major >= gcc)?.glibc;
}

function releaseOf(version: string): string | undefined {
  const freebsd = /^FBSD_1\.(\d+)$/.exec(version)?.[1];
  if (freebsd) return `${FIRST_VERSIONED_FREEBSD + Number(freebsd)}`;
  return Object.hasOwn(NAMED_RELEASES, version) ? NAMED_RELEASES[version] : /^GLIBC_([\d.]+)$/.exec(version)?.[1];
}
