import { findUnguardedInstruction, isCorruption, type X86Level } from "@crossbake/binary";
import { microarchitectureOf } from "@crossbake/platform";
import type { Binary, Check, Observation } from "../check.ts";

/** The newest instructions of each x86 microarchitecture. AVX-512 is the newest that the decoder knows. */
const X86_LIMITS: Record<string, X86Level> = {
  pentium4: "SSE2",
  prescott: "SSE3",
  x86_64: "SSE2",
  avx: "AVX",
  avx2: "AVX2",
};

export const instructionSet: Check = {
  name: "instruction-set",
  severity: "error",
  finds:
    "x86 instructions beyond the microarchitecture, in a file that never asks the processor; ARMv7 code for armv6l",
  remedy:
    "Remove the flag that enables them, or build a platform with a march tag. If another file guards them, waive this.",
  *run({ platform, binaries }) {
    if (!platform) return;
    const { name } = microarchitectureOf(platform);
    const limit = X86_LIMITS[name];
    for (const binary of binaries) {
      const { path, image } = binary;
      if (limit) yield* beyond(binary, limit, name);
      if (platform.arch === "armv6l" && image.format === "elf" && (image.armVersion ?? 0) > 6) {
        // One object that is chosen at run time is enough to raise the mark.
        yield { path, message: `It is marked as ARMv${image.armVersion} code.`, severity: "warning" };
      }
    }
  },
};

function* beyond({ path, entry, image }: Binary, limit: X86Level, microarchitecture: string): Generator<Observation> {
  try {
    const use = findUnguardedInstruction(entry.onDisk, image, limit);
    if (!use) return;
    const place = `0x${use.address.toString(16)}`;
    yield {
      path,
      message: `It uses ${use.level} at ${place}, which ${microarchitecture} lacks, and never runs cpuid.`,
    };
  } catch (error) {
    if (!isCorruption(error)) throw error;
    yield { path, message: `Its instructions cannot be checked, since ${error.message}.` };
  }
}
