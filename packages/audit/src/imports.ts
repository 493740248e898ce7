import { posix } from "node:path";
import type { LinkedSymbol } from "@crossbake/binary";
import { type Binary, compareVersions, type Subject } from "./check.ts";
import { symbolsOf, systemOf } from "./machine.ts";
import { isHostApi, type PluginHost, pluginHostOf } from "./plugin-hosts.ts";
import { type Scope, Scopes } from "./scope.ts";
import { type Offer, SystemSymbols } from "./system-symbols.ts";

/** Why a strong import would not resolve on the floor. */
export type Fault =
  /** Without a release, no listed one has it. */
  | { type: "too-new"; release: string | undefined; floor: string }
  | { type: "unlinked-system"; library: string }
  /** `mayMeet`: they are plug-ins too, or a program of the package loads one of them with the file. */
  | { type: "unlinked"; libraries: Binary[]; mayMeet: boolean }
  | { type: "not-exported"; library: string }
  | { type: "undefined" };

export interface OpenImport {
  name: string;
  fault: Fault;
}

/** The C library and the loader are in every process. */
const ALWAYS_LOADED = /^(libc\.|ld|libSystem\.)/;
/** A linker, or a program's start file, defines these in the program. */
const PROGRAM_SYMBOLS = /^(_?e(nd|text|data)|__bss_start|(__)?data_start|__executable_start|environ|__progname)$/;

/** A system library without a list may define anything, but these only an unwinder's names or the standard library's. */
const RUNTIME_SYMBOLS: [library: RegExp, names: RegExp][] = [
  [/^libgcc_s\./, /^(_Unwind_|__(?!cxa_|gxx_))/],
  [/^lib(stdc\+\+|c\+\+(abi)?|cxxrt)\./, /^_(?!Z[A-Z]*\d+(?!\d|__))/],
];

/** An import that nothing which the file loads has. */
interface Unmet {
  binary: Binary;
  symbol: LinkedSymbol;
  scope: Scope;
  host: PluginHost | undefined;
}

const analysed = new WeakMap<Subject, Map<Binary, OpenImport[]>>();

/** The strong imports that would not resolve on the floor, of each file that has any. */
export function openImports(subject: Subject): Map<Binary, OpenImport[]> {
  const open = analysed.get(subject) ?? resolverFor(subject)?.run() ?? new Map();
  analysed.set(subject, open);
  return open;
}

/** The strong imports, of the package's files and of all that they load, which only a host could supply. */
export function unmetNames(subject: Subject): Set<string> {
  return new Set(resolverFor(subject)?.unmetNames());
}

function resolverFor(subject: Subject): Resolver | undefined {
  const [{ platform }, machine] = [subject, subject.binaries[0]?.image];
  return platform && machine && new Resolver(subject, SystemSymbols.of(systemOf(platform), machine.arch));
}

class Resolver {
  private readonly scopes: Scopes;

  constructor(
    private readonly subject: Subject,
    private readonly system: SystemSymbols,
  ) {
    this.scopes = new Scopes(subject);
  }

  run(): Map<Binary, OpenImport[]> {
    const open = new Map<Binary, OpenImport[]>();
    const unmet = this.subject.binaries.flatMap((binary) => this.unmetOf(binary));
    if (!unmet[0]) return open;
    const definers = this.scopes.definers(new Set(unmet.map(({ symbol }) => symbol.name)), unmet[0].binary.image);
    for (const one of unmet) {
      const { binary, symbol } = one;
      const fault = symbol.library ? this.boundFault(one) : this.freeFault(one, definers.get(symbol.name) ?? []);
      if (fault) open.set(binary, [...(open.get(binary) ?? []), { name: symbol.name, fault }]);
    }
    return open;
  }

  unmetNames(): string[] {
    const files = new Set(this.subject.binaries.flatMap((binary) => [binary, ...this.scopes.whole(binary).files]));
    return [...files].flatMap((binary) => this.unmetOf(binary).map(({ symbol }) => symbol.name));
  }

  private unmetOf(binary: Binary): Unmet[] {
    const symbols = symbolsOf(binary);
    const scopes = new Map<string | undefined, Scope>();
    const unmet = symbols.flatMap((symbol) => {
      const { name, imported, optional, library } = symbol;
      if (!imported || optional) return [];
      const scope =
        scopes.get(library) ?? (library ? this.scopes.ofLibrary(binary, library) : this.scopes.whole(binary));
      scopes.set(library, scope);
      const isLoaded = (offer: Offer): boolean =>
        scope.outside.has(offer.library) || (!library && ALWAYS_LOADED.test(offer.library));
      const isMet = scope.isPartial || this.onFloor(binary, name).some(isLoaded) || this.scopes.defines(scope, name);
      return isMet ? [] : { binary, symbol, scope };
    });
    // A flat lookup on macOS also finds the file's own definitions.
    const own = new Set(unmet.length > 0 ? symbols.flatMap(({ name, imported }) => (imported ? [] : name)) : []);
    const host = unmet.length > 0 ? pluginHostOf(binary.entry.name, symbols) : undefined;
    return unmet.filter(({ symbol }) => symbol.library || !own.has(symbol.name)).map((one) => ({ ...one, host }));
  }

  /** Mach-O and PE name the library of each import, and look nowhere else. */
  private boundFault({ binary, symbol: { name, library = "" }, scope: { outside } }: Unmet): Fault | undefined {
    if (outside.size === 0) return { type: "not-exported", library };
    if (binary.image.format === "pe") return /\.exe$/i.test(library) ? undefined : this.tooNew(binary, name);
    if (this.unlisted(outside).length > 0) return undefined;
    const floor = this.floorOf(binary);
    const isListed = compareVersions(floor, this.system.newestRelease) <= 0;
    return this.tooNew(binary, name) ?? (isListed ? { type: "too-new", release: undefined, floor } : undefined);
  }

  /** ELF, and Mach-O with dynamic_lookup, take a name from whichever file of the process has it. */
  private freeFault({ binary, symbol: { name, version }, scope, host }: Unmet, definers: Binary[]): Fault | undefined {
    const isProgram = binary.image.kind === "executable";
    const isLent = PROGRAM_SYMBOLS.test(name) || definers.some(({ image }) => image.kind === "executable");
    if (!isProgram && (isLent || host?.api.test(name))) return undefined;
    // The linker has seen it in a system library, and `symbol-version` judges its release.
    const needs = binary.image.format === "elf" ? binary.image.versionNeeds : [];
    if (needs.some((need) => need.version === version && scope.outside.has(need.library))) return undefined;
    const [offer] = this.onFloor(binary, name);
    if (offer) return { type: "unlinked-system", library: offer.library };
    const mayBeOutside = this.unlisted(scope.outside).some((library) => mayDefine(library, name));
    const libraries = mayBeOutside ? [] : definers.filter(isLinkable);
    if (libraries.length > 0) {
      return { type: "unlinked", libraries, mayMeet: libraries.length > 1 && this.meet(binary, libraries) };
    }
    const isExpected = mayBeOutside || (!isProgram && (host !== undefined || isHostApi(name)));
    const plugins = definers.filter(({ image }) => image.kind !== "executable");
    const fault: Fault =
      plugins.length > 0 ? { type: "unlinked", libraries: plugins, mayMeet: true } : { type: "undefined" };
    return this.tooNew(binary, name) ?? (isExpected ? undefined : fault);
  }

  private meet(binary: Binary, libraries: readonly Binary[]): boolean {
    return this.subject.binaries
      .filter(({ image }) => image.kind === "executable")
      .map((program) => this.scopes.whole(program).files)
      .some((files) => files.has(binary) && libraries.some((library) => files.has(library)));
  }

  private unlisted(libraries: ReadonlySet<string>): string[] {
    return [...libraries].filter((name) => !this.system.libraries.has(name) && !ALWAYS_LOADED.test(name));
  }

  /** A Mach-O file that says that it needs more than the floor is the business of `minimum-os`. */
  private floorOf({ image }: Binary): string {
    const own = (image.format === "macho" && image.minimumOs?.version) || "0";
    return own !== "0" && compareVersions(own, this.subject.floor) > 0 ? own : this.subject.floor;
  }

  private onFloor(binary: Binary, name: string): Offer[] {
    const hasCome = ({ release }: Offer): boolean =>
      release === "0" || compareVersions(release, this.floorOf(binary)) <= 0;
    return this.system.offersOf(name).filter(hasCome);
  }

  private tooNew(binary: Binary, name: string): Fault | undefined {
    const [release] = this.system
      .offersOf(name)
      .map((offer) => offer.release)
      .sort(compareVersions);
    const floor = this.floorOf(binary);
    return release && compareVersions(release, floor) > 0 ? { type: "too-new", release, floor } : undefined;
  }
}

function mayDefine(library: string, name: string): boolean {
  return RUNTIME_SYMBOLS.find(([file]) => file.test(library))?.[1].test(name) ?? true;
}

/** Nothing links against a plug-in. */
function isLinkable({ entry, image }: Binary): boolean {
  const hasPrefix = posix.basename(image.libraryName ?? entry.name).startsWith("lib");
  return image.kind === "library" && (hasPrefix || (entry.folder === "lib" && /\.(so|dylib)\b/.test(entry.name)));
}
