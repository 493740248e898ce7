import { functionsOf } from "../functions.ts";
import { withImage } from "../recent-files.ts";
import type { BinaryImage } from "../types.ts";
import { isInAtomicHelper, questionsOf } from "./guards.ts";
import { type Arm64Feature, featureOf, Pattern } from "./opcodes.ts";
import { distance, eachWord, JUMP } from "./words.ts";

const BRANCH = new Pattern("01010100........................");
const COMPARE_AND_BRANCH = new Pattern(".011010.........................");
const TEST_AND_BRANCH = new Pattern(".011011.........................");
const RETURN = new Pattern("1101011001011111................");
const TRAP = new Pattern("11010100001.....................");
const UNALLOCATED = [new Pattern("...000.........................."), new Pattern("...0011.........................")];
/** `cntd`, which GCC's unwinder runs only for a frame that uses SVE. */
const VECTOR_LENGTH = new Pattern("000001001110000011100011111.....");

export interface FeatureUse {
  feature: Arm64Feature;
  address: number;
}

/** The first use of each extension beyond `allowed` that an ARM64 image can reach, unless it asks what the processor has. */
export function findUnguardedFeatures(
  path: string,
  image: BinaryImage,
  allowed: readonly Arm64Feature[],
): FeatureUse[] {
  const excess = (code: Buffer, at: number): Arm64Feature | undefined => {
    const word = code.readInt32LE(at);
    const feature = featureOf(word);
    if (!feature || allowed.includes(feature) || VECTOR_LENGTH.matches(word)) return undefined;
    return isInAtomicHelper(code, at) ? undefined : feature;
  };
  return withImage(path, image, (reader) => {
    let isSuspect = false;
    eachWord(reader, image, (code, at) => {
      isSuspect ||= excess(code, at) !== undefined;
    });
    if (!isSuspect) return [];
    // Tables in the code look like instructions too, so only what control reaches counts.
    const uses = new Map<Arm64Feature, number>();
    for (const { address, code, certain } of functionsOf(reader, image)) {
      for (const at of reachedIn(code, certain)) {
        const feature = excess(code, at);
        if (feature && !uses.has(feature)) uses.set(feature, address + at);
      }
    }
    const asked = uses.size > 0 && questionsOf(reader, image);
    return [...uses]
      .filter(([feature]) => asked === "nothing" || (asked === "anything but LSE" && feature === "LSE"))
      .map(([feature, address]) => ({ feature, address }));
  });
}

/** The offsets that control reaches from the first. None where the bytes prove to be data. */
function reachedIn(code: Buffer, certain: boolean): Iterable<number> {
  const reached = new Set([0]);
  let returns = false;
  const go = (at: number): void => {
    if (at >= 0 && at + 4 <= code.length) reached.add(at);
  };
  if (code.length < 4) return [];
  for (const at of reached) {
    const word = code.readInt32LE(at);
    // UDF, which is also what padding of zeros reads as.
    if (word >>> 16 === 0 || TRAP.matches(word)) continue;
    if (UNALLOCATED.some((pattern) => pattern.matches(word))) return [];
    if (RETURN.matches(word)) returns = true;
    else if (JUMP.matches(word)) go(at + distance(word, 0, 26));
    else go(at + 4);
    if (BRANCH.matches(word) || COMPARE_AND_BRANCH.matches(word)) go(at + distance(word, 5, 19));
    if (TEST_AND_BRANCH.matches(word)) go(at + distance(word, 5, 14));
  }
  return certain || returns ? reached : [];
}
