/** The steps by which x86 processors grew, oldest first. Each stands for all that arrived with it. */
export const X86_LEVELS = ["SSE2", "SSE3", "SSSE3", "SSE4.1", "SSE4.2", "AVX", "AVX2", "AVX-512"] as const;
export type X86Level = (typeof X86_LEVELS)[number];

/**
 * What follows each opcode, sixteen opcodes to a row:
 *   .  nothing            m  ModRM                b  1 byte           B  ModRM and 1 byte
 *   c  near call          z  2 or 4 bytes         Z  ModRM and z      v  2, 4 or 8 bytes
 *   a  an address         e  3 bytes              t  ModRM, and an immediate if the operation is TEST
 *   j  short branch       J  near branch          g  short jump       G  near jump
 *   r  nothing, no return R  2 bytes, no return   i  ModRM; may be an indirect jump
 *   p  it is a prefix     *  it is an escape      x  invalid, or nothing that a compiler emits
 *   o  nothing, and invalid in 64-bit code
 */
export const ONE_BYTE_FORMS = [
  "mmmmbzoommmmbzo*",
  "mmmmbzoommmmbzoo",
  "mmmmbzpommmmbzpo",
  "mmmmbzpommmmbzpo",
  "................",
  "................",
  "oo*mppppzZbBxxxx",
  "jjjjjjjjjjjjjjjj",
  "BZxBmmmmmmmmmmm*",
  "..........x.....",
  "aaaa....bz......",
  "bbbbbbbbvvvvvvvv",
  "BBRr**BZe.xxrbxr",
  "mmmmxxx.mmmmmmmm",
  "jjjjbbbbcGxg....",
  "pxppr.tt......mi",
].join("");

export const TWO_BYTE_FORMS = [
  "mmmmx.....xrxm.B",
  "mmmmmmmmmmmmmmmm",
  "mmmmxxxxmmmmmmmm",
  "......x.*x*xxxxx",
  "mmmmmmmmmmmmmmmm",
  "mmmmmmmmmmmmmmmm",
  "mmmmmmmmmmmmmmmm",
  "BBBBmmm.mmxxmmmm",
  "JJJJJJJJJJJJJJJJ",
  "mmmmmmmmmmmmmmmm",
  "...mBmmm...mBmmm",
  "mmmmmmmmmmBmmmmm",
  "mmBmBBBm........",
  "mmmmmmmmmmmmmmmm",
  "mmmmmmmmmmmmmmmm",
  "mmmmmmmmmmmmmmmx",
].join("");

export const ENCODING = { legacy: 0, vex128: 1, vex256: 2 };
/** In the order of VEX's two-bit field. */
const PREFIXES = ["none", "66", "f3", "f2"];
const VEX = [ENCODING.vex128, ENCODING.vex256];
const ALL = "none 66 f3 f2";

/** Level, encodings, opcode map (1 is 0F, 2 is 0F 38, 3 is 0F 3A), prefixes and opcodes. A later row wins. */
const EXTENSIONS: [X86Level, number[], number, string, string][] = [
  ["SSE3", [ENCODING.legacy], 1, "f2", "12 7c 7d d0 f0"],
  ["SSE3", [ENCODING.legacy], 1, "f3", "12 16"],
  ["SSE3", [ENCODING.legacy], 1, "66", "7c 7d d0"],
  ["SSSE3", [ENCODING.legacy], 2, "none 66", "00-0b 1c-1e"],
  ["SSSE3", [ENCODING.legacy], 3, "none 66", "0f"],
  ["SSE4.1", [ENCODING.legacy], 2, "66", "10 14 15 17 20-25 28-2b 30-35 38-41"],
  ["SSE4.1", [ENCODING.legacy], 3, "66", "08-0e 14-17 20-22 40-42"],
  ["SSE4.2", [ENCODING.legacy], 1, "f3", "b8"], // POPCNT
  ["SSE4.2", [ENCODING.legacy], 2, "66", "37"],
  ["SSE4.2", [ENCODING.legacy], 3, "66", "60-63"],
  ["AVX", [ENCODING.legacy], 2, "66", "db-df"], // AES
  ["AVX", [ENCODING.legacy], 3, "66", "44 df"], // PCLMULQDQ, AES
  ["AVX", VEX, 1, ALL, "10-17 28-2f 50-77 7c-7f ae c2 c4-c6 d0-fe"],
  ["AVX", VEX, 2, "66", "00-0f 17-1a 1c-1e 20-25 28-35 37-41 db-df"],
  ["AVX", VEX, 3, "66", "04-06 08-0f 14-19 20-22 40-42 44 4a-4c 60-63 df"],
  // TZCNT is absent on purpose: older processors run it as BSF, and compilers count on that.
  ["AVX2", [ENCODING.legacy], 1, "f3", "bd"], // LZCNT
  ["AVX2", [ENCODING.legacy], 2, "none 66", "f0 f1"], // MOVBE
  ["SSE4.2", [ENCODING.legacy], 2, "f2", "f0 f1"], // CRC32
  ["AVX2", [ENCODING.vex256], 1, "66", "60-6d 70-76 d1-d5 d7-e5 e8-ef f1-f6 f8-fe"],
  ["AVX2", [ENCODING.vex256], 1, "f2 f3", "70"],
  ["AVX2", [ENCODING.vex256], 2, "66", "00-0b 1c-1e 20-25 28-2b 30-35 37-40"],
  ["AVX2", [ENCODING.vex256], 3, "66", "0e 0f 42 4c"],
  ["AVX2", VEX, 2, "66", "13 16 36 45-47 58-5a 78 79 8c 8e 90-93 96-9f a6-af b6-bf"], // with F16C and FMA
  ["AVX2", VEX, 3, "66", "00-02 1d 38 39 46"],
  ["AVX2", VEX, 2, ALL, "f2 f3 f5-f7"], // BMI
  ["AVX2", VEX, 3, "f2", "f0"], // BMI
  // Not part of AVX-512, but absent from the oldest processors with AVX2: ADX, SHA, GFNI, VAES and VNNI.
  ["AVX-512", [ENCODING.legacy], 2, "66 f3", "f6"],
  ["AVX-512", [ENCODING.legacy], 2, "none", "c8-cd"],
  ["AVX-512", [ENCODING.legacy], 3, "none", "cc"],
  ["AVX-512", [ENCODING.legacy, ...VEX], 2, "66", "cf"],
  ["AVX-512", [ENCODING.legacy, ...VEX], 3, "66", "ce cf"],
  ["AVX-512", [ENCODING.vex256], 2, "66", "dc-df"],
  ["AVX-512", [ENCODING.vex256], 3, "66", "44"],
  ["AVX-512", VEX, 2, ALL, "50-53"],
  ["AVX-512", VEX, 1, ALL, "41-4b 90-93 98 99"], // mask registers
  ["AVX-512", VEX, 3, "66", "30-33"],
];

export function levelKey(encoding: number, map: number, prefix: number, opcode: number): number {
  return (((encoding * 4 + map) * 4 + prefix) << 8) | opcode;
}

/** Indices into `X86_LEVELS`, by `levelKey`. */
export function buildLevelTable(): Uint8Array {
  const table = new Uint8Array(levelKey(3, 0, 0, 0));
  for (const [level, encodings, map, prefixes, opcodes] of EXTENSIONS) {
    for (const range of opcodes.split(" ")) {
      const [first = 0, last = first] = range.split("-").map((digits) => Number.parseInt(digits, 16));
      for (const encoding of encodings) {
        for (const prefix of prefixes.split(" ")) {
          const row = levelKey(encoding, map, PREFIXES.indexOf(prefix), 0);
          table.fill(X86_LEVELS.indexOf(level), row + first, row + last + 1);
        }
      }
    }
  }
  return table;
}
