import { buildLevelTable, ENCODING, levelKey, ONE_BYTE_FORMS, TWO_BYTE_FORMS, X86_LEVELS } from "./opcodes.ts";

/** Where control goes after an instruction. */
export type Flow = "next" | "branch" | "jump" | "stop" | "invalid";

export const LONGEST_INSTRUCTION = 15;
const AVX = X86_LEVELS.indexOf("AVX");
const AVX512 = X86_LEVELS.indexOf("AVX-512");
const CPUID = 0xa2;

let levels: Uint8Array | undefined;

/**
 * Finds each instruction's length, level and flow, and nothing more. It keeps its results in fields and allocates
 * nothing, since it runs over every byte of code in a package.
 */
export class X86Decoder {
  /** An index into `X86_LEVELS`. */
  level = 0;
  flow: Flow = "next";
  /** The offset that a branch or jump leads to. */
  target = 0;
  sawCpuid = false;
  private readonly levels: Uint8Array;

  constructor(
    private readonly code: Buffer,
    private readonly wide: boolean,
  ) {
    levels ??= buildLevelTable();
    this.levels = levels;
  }

  /** Decodes the instruction at `start`, and gives the offset of the next. */
  decode(start: number): number {
    const { code, wide } = this;
    this.level = 0;
    this.flow = "next";
    let at = start;
    let prefix = 0;
    let immediate = 4;
    let widened = false;
    let shortAddress = false;
    let opcode = code[at++] ?? 0;
    let form = ONE_BYTE_FORMS[opcode];
    while (form === "p" || (wide && opcode >> 4 === 4)) {
      if (opcode === 0x66) {
        prefix ||= 1;
        immediate = 2;
      } else if (opcode === 0xf3) prefix = 2;
      else if (opcode === 0xf2) prefix = 3;
      else if (opcode === 0x67) shortAddress = true;
      widened = opcode >> 3 === 9;
      if (at - start === LONGEST_INSTRUCTION) return this.invalid(start);
      opcode = code[at++] ?? 0;
      form = ONE_BYTE_FORMS[opcode];
    }
    if (widened) immediate = 4;
    if (form === "*") {
      if (opcode !== 0x0f) return this.decodeVector(start, at, opcode);
      opcode = code[at++] ?? 0;
      form = TWO_BYTE_FORMS[opcode];
      let map = 1;
      if (form === "*") {
        map = opcode === 0x38 ? 2 : 3;
        form = map === 2 ? "m" : "B";
        opcode = code[at++] ?? 0;
      } else if (opcode === CPUID) this.sawCpuid = true;
      this.level = this.levels[levelKey(ENCODING.legacy, map, prefix, opcode)] ?? 0;
    }
    switch (form) {
      case "m":
        return this.skipModRm(at);
      case ".":
        return at;
      case "B":
        return this.skipModRm(at) + 1;
      case "j":
        return this.transfer("branch", at, 1);
      case "c":
        return at + 4;
      case "J":
        return this.transfer("branch", at, 4);
      case "v":
        return at + (widened ? 8 : immediate);
      case "Z":
        return this.skipModRm(at) + immediate;
      case "G":
        return this.transfer("jump", at, 4);
      case "g":
        return this.transfer("jump", at, 1);
      case "r":
      case "R":
        this.flow = "stop";
        return form === "R" ? at + 2 : at;
      case "i":
        if (((code[at] ?? 0) & 0x30) === 0x20) this.flow = "stop";
        return this.skipModRm(at);
      case "b":
        return at + 1;
      case "z":
        return at + immediate;
      case "t":
        return this.skipModRm(at) + ((code[at] ?? 0) & 0x30 ? 0 : opcode === 0xf6 ? 1 : immediate);
      case "a":
        return at + (wide ? 8 : 4) / (shortAddress ? 2 : 1);
      case "e":
        return at + 3;
      case "o":
        return wide ? this.invalid(start) : at;
      default:
        return this.invalid(start);
    }
  }

  /** VEX, EVEX and XOP, whose first bytes are also older instructions that take a ModRM byte. */
  private decodeVector(start: number, at: number, lead: number): number {
    const { code } = this;
    const first = code[at] ?? 0;
    if (lead === 0x8f ? (first & 0x1f) < 8 : !this.wide && first < 0xc0) return this.skipModRm(at);
    const map = lead === 0xc5 ? 1 : first & (lead === 0x62 ? 7 : 0x1f);
    const last = lead === 0xc5 ? first : (code[at + 1] ?? 0);
    const opcodeAt = at + (lead === 0xc5 ? 1 : lead === 0x62 ? 3 : 2);
    const opcode = code[opcodeAt] ?? 0;
    if (lead === 0x8f) {
      if (map > 10) return this.invalid(start);
      this.level = AVX512;
      return this.skipModRm(opcodeAt + 1) + (map === 8 ? 1 : map === 10 ? 4 : 0);
    }
    if (map === 0 || (lead === 0x62 ? map === 4 || map === 7 || !(last & 4) : map > 3)) return this.invalid(start);
    const encoding = last & 4 ? ENCODING.vex256 : ENCODING.vex128;
    this.level = lead === 0x62 ? AVX512 : this.levels[levelKey(encoding, map, last & 3, opcode)] || AVX;
    const form = map === 1 ? TWO_BYTE_FORMS[opcode] : map === 3 ? "B" : "m";
    return map === 1 && opcode === 0x77 ? opcodeAt + 1 : this.skipModRm(opcodeAt + 1) + (form === "B" ? 1 : 0);
  }

  private skipModRm(at: number): number {
    const byte = this.code[at] ?? 0;
    if (byte >= 0xc0) return at + 1;
    const indexed = (byte & 7) === 4;
    const end = at + (indexed ? 2 : 1);
    if (byte >= 0x40) return end + (byte >= 0x80 ? 4 : 1);
    const base = (indexed ? (this.code[at + 1] ?? 0) : byte) & 7;
    return base === 5 ? end + 4 : end;
  }

  private transfer(flow: Flow, at: number, size: 1 | 4): number {
    const { code } = this;
    const low = code[at] ?? 0;
    const distance =
      size === 1
        ? (low << 24) >> 24
        : low | ((code[at + 1] ?? 0) << 8) | ((code[at + 2] ?? 0) << 16) | ((code[at + 3] ?? 0) << 24);
    this.flow = flow;
    this.target = at + size + distance;
    return at + size;
  }

  private invalid(start: number): number {
    this.flow = "invalid";
    return start + 1;
  }
}
