import {
  type Arm64Feature,
  findUnguardedFeatures,
  findUnguardedInstruction,
  isCorruption,
  type X86Level,
} from "@crossbake/binary";
import { microarchitectureOf } from "@crossbake/platform";
import { type Binary, type Check, listed, type Observation } from "../check.ts";

/** The newest instructions of each x86 microarchitecture. AVX-512 is the newest that the decoder knows. */
const X86_LIMITS: Record<string, X86Level> = {
  pentium4: "SSE2",
  prescott: "SSE3",
  x86_64: "SSE2",
  avx: "AVX",
  avx2: "AVX2",
};

const ARMV8_1: Arm64Feature[] = ["LSE", "CRC32", "RDM"];
const CRYPTO: Arm64Feature[] = [...ARMV8_1, "AES", "SHA2"];
/** What each ARM64 microarchitecture has beyond the baseline. */
const ARM64_FEATURES: Record<string, Arm64Feature[]> = {
  armv8_1: ARMV8_1,
  armv8_2_crypto: CRYPTO,
  a64fx: [...CRYPTO, "FP16", "FCMA", "SVE"],
  apple_m1: [...CRYPTO, "SHA3", "FP16", "FHM", "DotProd", "RCPC", "FCMA", "JSCVT", "FRINTTS", "PAuth"],
};

/** Those of WebAssembly 2.0 but for SIMD, as LLVM names them. */
const WASM_FEATURES = [
  ...["bulk-memory", "bulk-memory-opt", "call-indirect-overlong", "multivalue", "mutable-globals"],
  ...["nontrapping-fptoint", "reference-types", "sign-ext"],
];

export const instructionSet: Check = {
  name: "instruction-set",
  severity: "error",
  finds:
    "x86 or ARM64 instructions beyond the microarchitecture, in a file that never asks the processor; ARMv7 code for armv6l; WebAssembly's later extensions",
  remedy:
    "Remove the flag that enables them, or build a platform with a march tag. If another file guards them, waive this.",
  *run({ platform, binaries }) {
    if (!platform) return;
    const { name } = microarchitectureOf(platform);
    // The first 64-bit Macs had a Core 2, and the libc++ that ships there is built for one.
    const limit = platform.os === "macos" && name === "x86_64" ? "SSSE3" : X86_LIMITS[name];
    for (const binary of binaries) {
      const { path, image } = binary;
      if (limit) yield* scanned(binary, () => beyondX86(binary, limit, name));
      // No Mac has an older ARM64 processor than the M1.
      const arm64 = platform.os === "macos" ? "apple_m1" : name;
      if (platform.arch === "aarch64") yield* scanned(binary, () => beyondArm64(binary, arm64));
      if (image.format === "wasm") {
        // An engine refuses the whole module, so no check at run time helps.
        const others = image.features.filter((feature) => !WASM_FEATURES.includes(feature) && feature !== name);
        if (others.length > 0) yield { path, message: `It uses ${listed(others)}, which ${name} lacks.` };
      }
      if (platform.arch === "armv6l" && image.format === "elf" && (image.armVersion ?? 0) > 6) {
        // One object that is chosen at run time is enough to raise the mark.
        yield { path, message: `It is marked as ARMv${image.armVersion} code.`, severity: "warning" };
      }
    }
  },
};

function* scanned({ path }: Binary, scan: () => Observation | undefined): Generator<Observation> {
  try {
    const observation = scan();
    if (observation) yield { path, ...observation };
  } catch (error) {
    if (!isCorruption(error)) throw error;
    yield { path, message: `Its instructions cannot be checked, since ${error.message}.` };
  }
}

function beyondX86({ entry, image }: Binary, limit: X86Level, name: string): Observation | undefined {
  const use = findUnguardedInstruction(entry.onDisk, image, limit);
  return (
    use && {
      message: `It uses ${use.level} at 0x${use.address.toString(16)}, which ${name} lacks, and never runs cpuid.`,
    }
  );
}

function beyondArm64({ entry, image }: Binary, name: string): Observation | undefined {
  const uses = findUnguardedFeatures(entry.onDisk, image, ARM64_FEATURES[name] ?? []);
  if (uses.length === 0) return undefined;
  const places = listed(uses.map(({ feature, address }) => `${feature} at 0x${address.toString(16)}`));
  const message = `It uses ${places}, which ${name} lacks`;
  // With the C library linked in, no import shows that a program asks.
  return image.kind === "executable" && image.needed.length === 0
    ? { message: `${message}, and may not ask the processor first.`, severity: "warning" }
    : { message: `${message}, and never asks the processor.` };
}
