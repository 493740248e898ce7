import targets from "../../../platforms/targets.json" with { type: "json" };
import table from "../../../platforms/triplets-elsewhere.json" with { type: "json" };
import { SYSTEMS } from "./grammar.ts";
import type { Os } from "./types.ts";

interface Meaning {
  words: string[];
  arch?: string;
  os?: string;
  libc?: string;
  difference?: string;
}

/** Our triplet for a name. With a `difference`, it is only the nearest that Crossbake makes. */
export interface Translation {
  triplet: string;
  difference?: string;
}

const MEANINGS: Meaning[] = table.words;
const TAGS = /-(?:libgfortran|cxx\d|libstdcxx|[^-+]+\+).*$/s;
/** Zig puts the oldest release to run on after a dot. */
const FLOOR = /(gnu\w*|macos)\.(\d+(?:\.\d+)?)[\d.]*/;

/** Reads a platform as Rust, Zig, Go, Node, Docker or Debian names it. Our tags may follow. */
export function translate(text: string): Translation | undefined {
  const tags = TAGS.exec(text)?.[0] ?? "";
  const written = text.slice(0, text.length - tags.length).toLowerCase();
  const name = table.rewrites.reduce((sofar, { from, to }) => sofar.replace(new RegExp(from), to), written);
  const meanings = name
    .replace(FLOOR, "$1")
    .replace(/x86[-_]64/, "amd64")
    .split(/[-_/]/)
    .map((word) => MEANINGS.find(({ words }) => words.includes(word)));
  if (meanings.includes(undefined)) return undefined;
  const only = (key: "arch" | "os" | "libc"): string | undefined => {
    const said = new Set(meanings.flatMap((meaning) => meaning?.[key] ?? []));
    return said.size > 1 ? "" : [...said][0];
  };
  const [arch, os, libc = "gnu"] = [only("arch"), only("os") as Os | undefined, only("libc")];
  if (!arch || !os || !libc || (libc !== "gnu" && os !== "linux")) return undefined;
  const difference = meanings.find((meaning) => meaning?.difference)?.difference ?? floorAdvice(name);
  const wanted = stemOf(arch, os, libc);
  if (wanted in targets) return { triplet: wanted + tags, difference };
  const nearest =
    [stemOf(arch, os, "gnu"), stemOf(SYSTEMS[os].architectures[0] ?? "", os, libc)].find((stem) => stem in targets) ??
    "";
  const change = nearest.startsWith(arch) ? "musl, where ours is for glibc" : "another processor";
  return { triplet: nearest + tags, difference: `It is for ${change}. ${difference ?? ""}`.trim() };
}

function stemOf(arch: string, os: Os, libc: string): string {
  const ending = os === "linux" ? `-${libc}${arch.startsWith("armv") ? "eabihf" : ""}` : "";
  return `${arch}-${SYSTEMS[os].printed}${ending}`;
}

function floorAdvice(name: string): string | undefined {
  const [, system, release] = FLOOR.exec(name) ?? [];
  const field = system === "macos" ? "macos" : "glibc";
  return release && `It names the oldest release to run on, which goes in the recipe: ${field}: "${release}".`;
}
