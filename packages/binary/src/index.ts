export { inspectFile, readSymbols } from "./inspect.ts";
export { loadCommandsPatch } from "./macho/patches.ts";
export { signatureState } from "./macho/signature.ts";
export { isCorruption } from "./reader.ts";
export type { BinaryImage, ElfImage, FileContent, LinkedSymbol, Machine, MachOImage } from "./types.ts";
export type { X86Level } from "./x86/opcodes.ts";
export { findUnguardedInstruction } from "./x86/scan.ts";
