import { readdirSync, readFileSync } from "node:fs";
import { compareVersions } from "../../packages/audit/src/check.ts";
import { readDeclarations } from "./declarations.ts";
import { zigLibc } from "./packages.ts";
import { ALWAYS, type Export } from "./table.ts";

const ARCHES = [
  { arch: "x86_64", apple: "x86_64", floor: "10.13" },
  { arch: "aarch64", apple: "arm64", floor: "11.0" },
];
/** A name that is new in a list, and has no mark, is dated `unmarked`. No list is as old as 10.13, or is of macOS 13. */
const LISTS = [
  { release: "10.15.4", unmarked: ALWAYS, file: "libSystem.10.tbd", zig: "zig=0.9.1" },
  { release: "11.3", unmarked: "11.0", file: "libSystem.11.tbd", zig: "zig=0.9.1" },
  { release: "12.0", unmarked: "12.0", file: "libSystem.12.tbd", zig: "zig=0.9.1" },
  { release: "14.0", unmarked: "14.0", file: "libSystem.tbd", zig: "zig=0.13.0" },
  { release: "15.1", unmarked: "15.0", file: "libSystem.tbd", zig: "zig=0.14.0" },
  { release: "15.5", unmarked: "15.5", file: "libSystem.tbd" },
];

/** The lists say between which releases a name came, and a mark in a header or in a list says in which. */
export function macosExports(): Export[] {
  return ARCHES.flatMap(({ arch, apple, floor }) => {
    const lists = LISTS.map((list) => ({ ...list, names: readTbd(zigLibc(`darwin/${list.file}`, list.zig), apple) }));
    const marks = new Map([...linkerMarks(lists.flatMap(({ names }) => names)), ...headerMarks(apple)]);
    const releases = new Map<string, string>();
    let lacking = ALWAYS;
    for (const { release, unmarked, names } of lists.filter(({ names }) => names.length > 0)) {
      for (const name of names.filter((name) => !name.startsWith("$ld$") && !releases.has(name))) {
        const mark = marks.get(name);
        if (mark === undefined || compareVersions(mark, lacking) <= 0) releases.set(name, unmarked);
        else releases.set(name, compareVersions(mark, release) < 0 ? mark : release);
      }
      lacking = release;
    }
    return [...releases].map(([name, release]) => ({
      arch,
      library: "libSystem.B.dylib",
      name,
      release: compareVersions(release, floor) > 0 ? release : ALWAYS,
    }));
  });
}

/** Every name that libSystem and the libraries which it re-exports have for an architecture. */
function readTbd(path: string, apple: string): string[] {
  const lists = readFileSync(path, "utf8").matchAll(/- targets: +\[([^\]]*)\]((?:\s+[a-z-]+: +\[[^\]]*\])+)/g);
  // Some libraries are described only for arm64e, whose code arm64 programs load too.
  const target = new RegExp(`\\b${apple}e?-macos`);
  return [...lists]
    .filter(([, targets = ""]) => target.test(targets))
    .flatMap(([, , fields = ""]) => [...fields.matchAll(/([a-z-]+): +\[([^\]]*)\]/g)])
    .flatMap(([, field = "", list = ""]) => {
      const names = list.match(/[^\s,']+/g) ?? [];
      if (field === "objc-classes")
        return names.flatMap((name) => [`_OBJC_CLASS_$_${name}`, `_OBJC_METACLASS_$_${name}`]);
      return field.endsWith("symbols") ? names : [];
    });
}

/** `$ld$hide$os10.14$name` tells a linker that 10.14 lacks the name. */
function linkerMarks(names: readonly string[]): [string, string][] {
  return names
    .map((name) => /^\$ld\$hide\$os10\.(1[34])\$(.+)/.exec(name) ?? [])
    .flatMap(([, minor, name]): [string, string][] => (name ? [[name, `10.${Number(minor) + 1}`]] : []))
    .sort(([, left], [, right]) => compareVersions(left, right));
}

function headerMarks(apple: string): [string, string][] {
  const folder = zigLibc("include/any-macos-any");
  const all = readdirSync(folder, { recursive: true, encoding: "utf8" }).filter((path) => path.endsWith(".h"));
  // The others are included by these, or belong to other libraries and architectures.
  const headers = all.filter((path) => !/(^|\/)_|(^|\/)(arm|i386|simd|objc|libxml2?|secure)\//.test(path)).sort();
  const first = ["sys/types.h", "stdio.h", "stdlib.h", "dispatch/dispatch.h", "xpc/xpc.h", "xlocale.h"];
  const flags = [`--target=${apple}-apple-macos15.5`, "-fblocks", "-D_DARWIN_C_SOURCE", "-D__STDC_WANT_LIB_EXT1__=1"];
  const declarations = readDeclarations(folder, [...first, ...headers], flags);
  return [...declarations].flatMap(([name, mark]): [string, string][] => (mark ? [[`_${name}`, mark]] : []));
}
