import { corrupt, type Reader } from "../reader.ts";
import type { PeImage } from "../types.ts";
import { COFF_ARCHES, DIRECTORY, directoryOf, fieldsAt, openPe, type PeFile, stringAt } from "./headers.ts";

const IS_DLL = 0x2000;
const ONLY_MANAGED_CODE = 1;
const MOST_IMPORTED_LIBRARIES = 4096;
/** Each table's entry size, and where an entry keeps the library's name and its lists of symbols. */
const IMPORT_TABLES = [
  { directory: DIRECTORY.imports, step: 20, name: 12, symbols: 0, boundSymbols: 16 },
  { directory: DIRECTORY.delayedImports, step: 32, name: 4, symbols: 16, boundSymbols: 16 },
];

export function readPeImage(reader: Reader): PeImage {
  const file = openPe(reader);
  const machine = file.coff.u16(0);
  const nativeKind = file.coff.u16(18) & IS_DLL ? "library" : "executable";
  return {
    format: "pe",
    arch: COFF_ARCHES[machine] ?? `PE machine ${machine}`,
    kind: isBytecode(file) ? "other" : nativeKind,
    extent: reader.extent,
    needed: readImports(file).map(({ name }) => ({ name, weak: false })),
    rpaths: [],
    libraryName: undefined,
    code: file.sections
      .filter((section) => section.executable && section.size > 0)
      .map(({ offset, size, address }) => ({ offset, size, address })),
  };
}

interface ImportedLibrary {
  name: string;
  /** The address of its list of symbols. */
  symbols: number;
  delayed: boolean;
}

export function readImports(file: PeFile): ImportedLibrary[] {
  const imports: ImportedLibrary[] = [];
  for (const layout of IMPORT_TABLES) {
    const directory = directoryOf(file, layout.directory);
    for (let address = directory?.address; address !== undefined; address += layout.step) {
      const entry = fieldsAt(file, address, layout.step, "import table");
      if (entry.u32(layout.name) === 0) break;
      if (imports.length === MOST_IMPORTED_LIBRARIES) throw corrupt("its import table has no end");
      const symbols = entry.u32(layout.symbols) || entry.u32(layout.boundSymbols);
      const name = stringAt(file, entry.u32(layout.name), "imported library's name");
      imports.push({ name, symbols, delayed: layout.directory === DIRECTORY.delayedImports });
    }
  }
  return imports;
}

/** A .NET assembly says that it is for i686, and runs anywhere. */
function isBytecode(file: PeFile): boolean {
  const header = directoryOf(file, DIRECTORY.managedCode);
  return header !== undefined && (fieldsAt(file, header.address, 20, ".NET header").u32(16) & ONLY_MANAGED_CODE) !== 0;
}
