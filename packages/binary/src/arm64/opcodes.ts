/**
 * The encodings of what came after ARMv8.0, or was optional in it, from bit 31 down. A dot is any bit. Hints such as BTI
 * and PACIASP are absent, since older processors run them as NOP.
 */
const ENCODINGS = {
  LSE: [
    "..111000..1.....0...00..........", // LDADD and its kin
    "..111000..1.....100000..........", // SWP
    "..0010001.1......11111..........", // CAS
    "0.0010000.1......11111..........", // CASP
  ],
  CRC32: [".0011010110.....010............."],
  RDM: ["0.101110..0.....1000.1..........", "01111110..0.....1000.1..........", "0.1.1111........11.1.0.........."],
  AES: ["010011100010100001..10..........", "0.001110111.....111000.........."], // with PMULL of 64 bits
  SHA2: ["01011110000.....0...00..........", "010111100010100000..10.........."], // with SHA-1
  SHA3: ["11001110........................"], // with SHA-512, SM3 and SM4
  FP16: [
    "00011110111.........1...........", // two sources, and conditional select
    "00011110111.........01..........", // conditional compare
    "0001111011100000.10000..........", // FMOV, FABS
    "0001111011100001.10000..........", // FNEG, FSQRT
    "00011110111.....001000..........", // FCMP
    "0001111111......................", // three sources
    ".0011110111.....000000..........", // to and from integers
    "0..01110.10.....00...1..........", // vectors, three of a kind
    "0..01110.111100.....10..........", // vectors, two registers
    "0..0111100.......001.0..........", // vectors, by element
  ],
  FHM: ["0.001110.01.....111011..........", "0.101110.01.....110011.........."],
  DotProd: ["0..01110100.....100101..........", "0..0111110......1110.0.........."],
  RCPC: ["..11100010111111110000..........", "..011001..0.........00.........."],
  FCMA: ["0.101110..0.....110..1..........", "0.101110..0.....111.01.........."],
  JSCVT: ["0001111001111110000000.........."],
  FRINTTS: ["000111100.10100..10000..........", "0..011100.100001111.10.........."],
  PAuth: ["1101011.0..1111100001...........", "110110101100000100.............."],
  I8MM: ["01.01110100.....1010.1..........", "0.001110100.....100111.........."],
  BF16: ["0.101110.10.....111111..........", "01101110010.....111011..........", "0001111001100011010000.........."],
  MOPS: ["00011.01..0.........01.........."],
  CSSC: [".00100011100....................", ".0011010110.....0110............"],
  SVE: ["...0010........................."],
};

export type Arm64Feature = keyof typeof ENCODINGS;

/** Tests a word against a pattern of 0, 1 and dots. */
export class Pattern {
  readonly mask: number;
  readonly value: number;

  constructor(bits: string) {
    this.mask = Number.parseInt(bits.replace(/[01]/g, "1").replaceAll(".", "0"), 2) | 0;
    this.value = Number.parseInt(bits.replaceAll(".", "0"), 2) | 0;
  }

  matches(word: number): boolean {
    return (word & this.mask) === this.value;
  }
}

export const ARM64_PATTERNS = Object.entries(ENCODINGS).flatMap(([feature, encodings]) =>
  encodings.map((bits) => ({ feature: feature as Arm64Feature, pattern: new Pattern(bits) })),
);

let byTopByte: (typeof ARM64_PATTERNS)[] | undefined;

/** The extension that an instruction belongs to, if it is not one of every ARM64 processor. */
export function featureOf(word: number): Arm64Feature | undefined {
  byTopByte ??= Array.from({ length: 256 }, (_, byte) =>
    ARM64_PATTERNS.filter(({ pattern }) => (byte & (pattern.mask >>> 24)) === pattern.value >>> 24),
  );
  for (const { feature, pattern } of byTopByte[word >>> 24] ?? []) if (pattern.matches(word)) return feature;
  return undefined;
}
