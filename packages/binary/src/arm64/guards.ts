import { hasIndirectRelocations } from "../elf/dynamic-symbols.ts";
import { SYMBOL_READERS } from "../inspect.ts";
import type { Reader } from "../reader.ts";
import { stringsIn } from "../strings.ts";
import type { BinaryImage } from "../types.ts";
import { featureOf, Pattern } from "./opcodes.ts";
import { distance, eachWord, follows, JUMP } from "./words.ts";

/** How a file asks the system what the processor has. */
const QUESTIONS = /^(_*getauxval|elf_aux_info|sysctlbyname|IsProcessorFeaturePresent)$/;
/** The last marks a Go program, whose runtime reads the kernel's answer from its stack. */
const ASKING_TEXTS = ["getauxval", "/proc/cpuinfo", "/proc/self/auxv", " Go buildinf:"];

const READ_ID_REGISTER = new Pattern("110101010011100000000...........");
const CALL = new Pattern("100101..........................");
const ATOMICS_GUARD = new Pattern("00110100...................10000");
/** `mov w0, #16`, which is AT_HWCAP. */
const ASK_FOR_HWCAP = new Pattern(".1010010100000000000001000000000");
/** `ubfx …, #8, #1`, by which the set-up of compilers' atomic helpers takes LSE's bit from getauxval's answer. */
const ATOMICS_BIT = new Pattern(".10100110.001000001000..........");
/** LLVM's runtime has the set-up of `__builtin_cpu_supports` right behind that, whether or not it is used. */
const RUNTIME_BYTES = 1536;

/** What a file may have asked about the processor before it runs newer instructions. */
export function questionsOf(reader: Reader, image: BinaryImage): "anything" | "anything but LSE" | "nothing" {
  const symbols = SYMBOL_READERS[image.format](reader);
  const isChosenAtLoad =
    symbols.some(({ indirect }) => indirect) || (image.format === "elf" && hasIndirectRelocations(reader));
  let readsRegister = false;
  let setUp: { address: number; callee: number } | undefined;
  eachWord(reader, image, (code, at, address) => {
    const word = code.readInt32LE(at);
    readsRegister ||= READ_ID_REGISTER.matches(word);
    const call = ATOMICS_BIT.matches(word) ? follows(code, at, 3, CALL) : undefined;
    if (call === undefined || follows(code, call, 3, ASK_FOR_HWCAP) === undefined) return;
    // The runtime is linked last, so the last match is its.
    setUp = { address, callee: address + call - at + distance(code.readInt32LE(call), 0, 26) };
  });
  if (isChosenAtLoad || readsRegister || !stringsIn(reader, ASKING_TEXTS).next().done) return "anything";
  const questions = symbols.filter(({ name, imported }) => imported && QUESTIONS.test(name));
  if (questions.length === 0) return "nothing";
  if (!setUp || questions.length > 1 || !hasAtomicHelpers(reader, image)) return "anything";
  // A file with an atomic operation calls getauxval for the helpers' sake, and that guards no other code.
  const { address: start, callee } = setUp;
  const others = callsOf(reader, image, callee).filter((address) => address > start || address < start - 12);
  if (others.length === 0) return "nothing";
  return others.every((address) => address > start && address < start + RUNTIME_BYTES)
    ? "anything but LSE"
    : "anything";
}

/** Whether the instruction is the LSE of a helper that has tested for it: they start with `cbz w16`. */
export function isInAtomicHelper(code: Buffer, at: number): boolean {
  return featureOf(code.readInt32LE(at)) === "LSE" && follows(code, at, 2, ATOMICS_GUARD) !== undefined;
}

function hasAtomicHelpers(reader: Reader, image: BinaryImage): boolean {
  let found = false;
  eachWord(reader, image, (code, at) => {
    found ||= isInAtomicHelper(code, at);
  });
  return found;
}

function callsOf(reader: Reader, image: BinaryImage, callee: number): number[] {
  const calls: number[] = [];
  eachWord(reader, image, (code, at, address) => {
    const word = code.readInt32LE(at);
    if ((CALL.matches(word) || JUMP.matches(word)) && address + distance(word, 0, 26) === callee) calls.push(address);
  });
  return calls;
}
