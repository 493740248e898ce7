import { CrossbakeError, nearestSpelling } from "@crossbake/core";
import targets from "../../../platforms/targets.json" with { type: "json" };
import { ARCHITECTURES, LIBCS, LIBGFORTRAN_VERSIONS, POSITIONAL_KEYS, paddedVersion, SYSTEMS } from "./grammar.ts";
import { translate } from "./other-names.ts";
import type { AnyPlatform, Arch, ConcretePlatform, Os, Platform, PlatformLike } from "./types.ts";

type Parts = Record<string, string | undefined>;

const TAG_WORD = String.raw`[^\s\p{Cc}+\-/<>:"'\\?*|]+`;
const TRIPLET = new RegExp(
  [
    `^(?:${namedAlternatives(Object.entries(ARCHITECTURES))})`,
    `-(?:${namedAlternatives(Object.entries(SYSTEMS).map(([os, { accepted }]) => [os, accepted]))})`,
    String.raw`(?<osVersion>\d+(?:\.\d+){0,2})?`,
    `(?:-(?<libc>${Object.keys(LIBCS).join("|")}))?(?<callAbi>eabihf|eabi)?`,
    `(?:-(?<libgfortran>${Object.keys(LIBGFORTRAN_VERSIONS).join("|")}))?`,
    "(?:-(?<cxxstring>cxx03|cxx11))?",
    String.raw`(?:-libstdcxx(?<libstdcxx>\d+))?`,
    String.raw`(?<extra>(?:-${TAG_WORD}\+${TAG_WORD})*)$`,
  ].join(""),
  "u",
);

export function anyPlatform(): AnyPlatform {
  return { arch: "any", os: "any", tags: {} };
}

/** Reads a triplet such as `aarch64-linux-musl` or `x86_64-linux-gnu-cxx11-march+avx2`, another tool's name for one, or `any`. */
export function parsePlatform(text: string): Platform {
  return text === "any" ? anyPlatform() : parseConcretePlatform(text);
}

export function asPlatform(platform: PlatformLike): Platform {
  return typeof platform === "string" ? parsePlatform(platform) : platform;
}

export function parseConcretePlatform(text: string): ConcretePlatform {
  // Our grammar passes over vendors, but in Rust's names that one changes what `arm` means. Zig's WASI names a libc.
  const other = TRIPLET.test(text) && !/^arm-unknown-linux-\w+hf|-wasi-musl/.test(text) ? undefined : translate(text);
  if (!other?.difference) return parseTriplet(other?.triplet ?? text);
  throw new CrossbakeError("invalid-triplet", `Crossbake does not build for ${JSON.stringify(text)}.`, {
    hint: tripletHint(text),
    kind: "usage",
  });
}

function parseTriplet(text: string): ConcretePlatform {
  const parts: Parts | undefined = TRIPLET.exec(text)?.groups;
  const arch = (Object.keys(ARCHITECTURES) as Arch[]).find((name) => parts?.[name]);
  const os = (Object.keys(SYSTEMS) as Os[]).find((name) => parts?.[name]);
  if (!parts || !arch || !os) throw invalidTriplet(text, "it does not have the form arch-os[-libc][-tags]");

  const isLinux = os === "linux";
  const hasCallAbi = isLinux && (arch === "armv6l" || arch === "armv7l");
  const { printed, versionParts, architectures } = SYSTEMS[os];
  if (parts.libc && !isLinux) throw invalidTriplet(text, "only Linux has a choice of libc");
  if (parts.callAbi && !hasCallAbi) throw invalidTriplet(text, `only 32-bit ARM Linux has the ABI ${parts.callAbi}`);
  if (parts.osVersion && versionParts === 0) throw invalidTriplet(text, `${printed} takes no version`);
  if (!architectures.includes(arch)) throw invalidTriplet(text, `${os} does not run on ${arch}`);

  const positional: Parts = {
    os_version: parts.osVersion && paddedVersion(parts.osVersion.split(".", versionParts).join(".")),
    libc: isLinux ? LIBCS[parts.libc ?? "gnu"] : undefined,
    call_abi: hasCallAbi ? (parts.callAbi ?? "eabihf") : undefined,
    libgfortran_version: parts.libgfortran && LIBGFORTRAN_VERSIONS[parts.libgfortran],
    cxxstring_abi: parts.cxxstring,
    libstdcxx_version: parts.libstdcxx && `3.4.${parts.libstdcxx}`,
  };
  const present = Object.entries(positional).filter((entry): entry is [string, string] => entry[1] !== undefined);
  return { arch, os, tags: Object.fromEntries([...present, ...extraTags(text, parts.extra ?? "")]) };
}

function extraTags(text: string, extra: string): Map<string, string> {
  const tags = new Map<string, string>();
  for (const tag of extra.toLowerCase().split("-").slice(1)) {
    const [key = "", value = ""] = tag.split("+");
    if (POSITIONAL_KEYS.has(key)) throw invalidTriplet(text, `${key} cannot be written as key+value`);
    if (tags.has(key)) throw invalidTriplet(text, `it has the tag ${key} twice`);
    tags.set(key, value);
  }
  return tags;
}

function namedAlternatives(patterns: [name: string, pattern: string][]): string {
  return patterns.map(([name, pattern]) => `(?<${name}>${pattern})`).join("|");
}

function invalidTriplet(text: string, reason: string): CrossbakeError {
  return new CrossbakeError("invalid-triplet", `${JSON.stringify(text)} is not a platform triplet: ${reason}.`, {
    hint: tripletHint(text),
    kind: "usage",
  });
}

export function tripletHint(text: string): string {
  const other = translate(text);
  if (other?.difference) return `${other.difference} The nearest that Crossbake makes is ${other.triplet}.`;
  const nearest = nearestSpelling(text, [...Object.keys(targets), "host", "any", "all"]);
  return `${nearest && nearest !== text ? `Did you mean ${nearest}? ` : ""}\`crossbake platforms\` lists the platforms.`;
}
