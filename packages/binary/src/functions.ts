import { readElfFunctions } from "./elf/symbols.ts";
import { readMachOFunctions } from "./macho/symbols.ts";
import { readPeFunctions } from "./pe/symbols.ts";
import type { Reader } from "./reader.ts";
import type { BinaryImage, FunctionRange } from "./types.ts";

const FUNCTION_READERS = {
  elf: readElfFunctions,
  macho: readMachOFunctions,
  pe: readPeFunctions,
  wasm: (): FunctionRange[] => [],
};
const LONGEST_FUNCTION = 1024 * 1024;

/** The bytes of each function that a file marks. */
export function* functionsOf(
  reader: Reader,
  image: BinaryImage,
): Generator<{ address: number; code: Buffer; certain: boolean }> {
  for (const { start, end, certain } of boundedFunctions(reader, image)) {
    const section = image.code.find(({ address, size }) => start >= address && start < address + size);
    if (!section) continue;
    const size = Math.min(end - start, section.address + section.size - start, LONGEST_FUNCTION);
    yield { address: start, code: reader.bytes(section.offset + start - section.address, size, "code"), certain };
  }
}

/** One range for each start, ending no later than the next begins. */
function boundedFunctions(reader: Reader, image: BinaryImage): FunctionRange[] {
  const ranges = FUNCTION_READERS[image.format](reader)
    .sort((left, right) => left.start - right.start || Number(left.end > right.end) - Number(left.end < right.end))
    .filter((range, index, sorted) => range.start !== sorted[index - 1]?.start);
  return ranges
    .map((range, index) => ({ ...range, end: Math.min(range.end, ranges[index + 1]?.start ?? range.end) }))
    .filter(({ start, end }) => end > start);
}
