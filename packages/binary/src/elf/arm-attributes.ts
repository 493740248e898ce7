import { type ElfFile, fieldsAt, SECTION } from "./headers.ts";

const CPU_ARCH = 6;
const CPU_NAMES = [4, 5];
const CONFORMANCE = 67;
/** The architecture version of each value of Tag_CPU_arch. Later values are all version 8 or more. */
const VERSIONS = [3, 4, 4, 5, 5, 5, 6, 6, 6, 6, 7, 6, 6, 7];
/** The format's letter, a length, the vendor `aeabi`, the tag for the whole file and another length. */
const PREAMBLE = /^A.{4}aeabi\0.{5}/s;

export function readArmVersion(file: ElfFile): number | undefined {
  const section = file.sections.find(({ type }) => type === SECTION.armAttributes);
  if (file.arch !== "arm" || !section) return undefined;
  const { bytes } = fieldsAt(file, { offset: section.offset, size: Math.min(section.size, 512) }, "ARM attributes");
  let at = PREAMBLE.exec(bytes.toString("latin1"))?.[0].length ?? 0;
  // Tags ascend after the conformance tag, so only strings precede the architecture.
  while (at > 0 && [CONFORMANCE, ...CPU_NAMES].includes(bytes[at] ?? 0)) at = bytes.indexOf(0, at) + 1;
  return at > 0 && bytes[at] === CPU_ARCH ? (VERSIONS[bytes[at + 1] ?? 0] ?? 8) : undefined;
}
