export type BinaryFormat = "elf" | "macho" | "pe" | "wasm";

/** `module` is a Mach-O bundle, or WebAssembly without `_start`. `debug` is a file of debug symbols, which keeps the headers of its program. */
export type BinaryKind = "executable" | "library" | "module" | "object" | "debug" | "other";

/** A run of bytes. */
export interface Extent {
  offset: number;
  size: number;
}

/** A run of bytes and the address at which it is loaded. */
export interface MappedExtent extends Extent {
  address: number;
}

export interface NeededLibrary {
  name: string;
  /** The program starts without it. */
  weak: boolean;
  /** Its exports count as this Mach-O library's own. */
  reexported?: boolean;
}

/** What a file's first bytes say that it runs on. */
export interface Machine {
  format: BinaryFormat;
  /** As in a triplet, but `arm` for all of 32-bit ARM; or a description of a processor that no platform has. */
  arch: string;
}

interface Image extends Machine {
  kind: BinaryKind;
  /** Where the image lies in its file. Its other offsets count from here. */
  extent: Extent;
  needed: NeededLibrary[];
  rpaths: string[];
  /** The name that other files load it by: a SONAME or an install name. */
  libraryName: string | undefined;
  /** The sections that hold instructions. */
  code: MappedExtent[];
}

export interface ElfSegment extends MappedExtent {
  memorySize: number;
  alignment: number;
}

export interface VersionNeed {
  library: string;
  version: string;
  weak: boolean;
}

export interface ElfImage extends Image {
  format: "elf";
  /** The header's processor flags, which name the float and call ABI. */
  flags: number;
  /** Branded for FreeBSD, in its header or by a note. */
  freebsd: boolean;
  interpreter: string | undefined;
  /** `rpaths` came from DT_RPATH, which libraries inherit, and not from DT_RUNPATH. */
  inheritedRpath: boolean;
  packedRelocations: boolean;
  versionNeeds: VersionNeed[];
  loadSegments: ElfSegment[];
  /** The architecture version that a 32-bit ARM file's attributes ask for. */
  armVersion: number | undefined;
}

export interface MachOImage extends Image {
  format: "macho";
  /** Such as `macos` or `ios`, with the oldest release that loads the file. */
  minimumOs: { os: string; version: string } | undefined;
  signature: Extent | undefined;
}

export interface PeImage extends Image {
  format: "pe";
}

/** Its `needed` are the modules that it imports from. */
export interface WasmImage extends Image {
  format: "wasm";
  /** The extensions that its compilers say it uses, such as `simd128`. Stripping removes the list. */
  features: string[];
}

export type BinaryImage = ElfImage | MachOImage | PeImage | WasmImage;

export type FileContent =
  /** One image, or one for each slice of a fat Mach-O file. */
  | { type: "binary"; images: BinaryImage[] }
  /** A static or import library, with the distinct machines of its members, and the compiler whose -flto left no machine code in some. */
  | { type: "archive"; machines: Machine[]; intermediateCode: "LLVM" | "GCC" | undefined }
  /** Holds only the paths of its members. */
  | { type: "thin-archive"; members: string[] }
  | { type: "bitcode" }
  | { type: "corrupt"; reason: string; isWasm?: boolean }
  | { type: "script" }
  | { type: "other" };

/** A symbol that a file imports or exports. PE's ordinals are named as `#7`. */
export interface LinkedSymbol {
  name: string;
  imported: boolean;
  /** An import that the loader does without: a weak one, one that is delayed, or one that nothing uses. */
  optional?: boolean;
  /** The needed library that alone may supply a Mach-O or PE import. Otherwise any loaded file does. */
  library?: string;
  /** The version that an imported ELF symbol asks for. */
  version?: string;
  /** The loader runs code to choose its implementation. */
  indirect?: boolean;
}

/** Addresses that a file marks as a function's. */
export interface FunctionRange {
  start: number;
  end: number;
  /** False where only a label marks it, since a table of data may have one too. */
  certain: boolean;
}
