import { messageOf } from "@crossbake/core";
import {
  anyPlatform,
  type ConcretePlatform,
  expandCxxstringAbis,
  expandGfortranVersions,
  expandMicroarchitectures,
  isConcrete,
  type Platform,
  parsePlatform,
  platformsMatch,
  supportedPlatforms,
  targetOf,
} from "@crossbake/platform";
import { Thrown, Unsupported } from "../errors.ts";
import {
  asBoolean,
  asPlatform,
  asString,
  invoke,
  itemsOf,
  JuliaPlatform,
  type Keywords,
  show,
  tripletOf,
  type Value,
} from "../values.ts";
import { Version } from "../version.ts";
import { concatenate } from "./collections.ts";
import { allowOnly, functions, type Library, type Native } from "./define.ts";

const SYSTEM_TRIPLETS: Record<string, string> = {
  linux: "linux",
  macos: "apple-darwin",
  freebsd: "unknown-freebsd",
  windows: "w64-mingw32",
};
const VERSION_TAGS = ["libgfortran_version", "libstdcxx_version", "os_version"];

export function parseJuliaPlatform(text: string): Platform {
  try {
    return parsePlatform(text);
  } catch (error) {
    throw new Thrown("an invalid platform", messageOf(error));
  }
}

function construct([arch, os]: Value[], keywords: Keywords): Value {
  const system = SYSTEM_TRIPLETS[asString(os).toLowerCase()];
  const platform = new JuliaPlatform(parseJuliaPlatform(`${asString(arch).toLowerCase()}-${system ?? os}`));
  for (const [key, value] of keywords) {
    if (value === null || key === "validate_strict") continue;
    const text = VERSION_TAGS.includes(key) ? Version.parse(show(value)).plain : show(value);
    platform.tags.set(key.toLowerCase(), text.toLowerCase());
  }
  return platform;
}

const wrap = (platforms: readonly Platform[]): Value[] => platforms.map((platform) => new JuliaPlatform(platform));
const unwrap = (value: Value | undefined): ConcretePlatform[] =>
  concatenate([value ?? null]).map(asPlatform) as ConcretePlatform[];

/** A keyword that is a predicate, or a list of platforms. */
function predicateOf(value: Value | undefined): ((platform: Platform) => boolean) | undefined {
  if (value === undefined) return undefined;
  if (Array.isArray(value))
    return (platform) => value.some((other) => tripletOf(other) === tripletOf(new JuliaPlatform(platform)));
  return (platform) => asBoolean(invoke(value, new JuliaPlatform(platform)));
}

const about =
  (answer: (platform: Platform) => Value): Native =>
  ([platform]) => {
    if (platform === undefined) throw new Unsupported("a question about the machine that reads the recipe");
    return answer(asPlatform(platform));
  };
const tag = (name: string): Native => about(({ tags }) => tags[name] ?? null);
const versionTag = (name: string): Native => about(({ tags }) => (tags[name] ? Version.parse(tags[name]) : null));
const isSystem = (...systems: string[]): Native => about(({ os }) => systems.includes(os));
const bits = about((platform) => (isConcrete(platform) ? targetOf(platform).bits : 64));

export const PLATFORMS: Library = functions({
  Platform: construct,
  AnyPlatform: () => new JuliaPlatform(anyPlatform()),
  supported_platforms: (_, keywords) => {
    allowOnly(keywords, "supported_platforms", "exclude", "experimental");
    const isExcluded = predicateOf(keywords.get("exclude"));
    return wrap(supportedPlatforms().filter((platform) => !isExcluded?.(platform)));
  },
  expand_cxxstring_abis: ([platforms], keywords) => {
    allowOnly(keywords, "expand_cxxstring_abis", "skip", "old_abis");
    return wrap(
      expandCxxstringAbis(unwrap(platforms), {
        oldAbis: keywords.get("old_abis") === true,
        skip: predicateOf(keywords.get("skip")),
      }),
    );
  },
  expand_gfortran_versions: ([platforms], keywords) => {
    allowOnly(keywords, "expand_gfortran_versions", "old_abis");
    return wrap(expandGfortranVersions(unwrap(platforms), { oldAbis: keywords.get("old_abis") === true }));
  },
  expand_microarchitectures: ([platforms, names], keywords) => {
    allowOnly(keywords, "expand_microarchitectures", "filter");
    const wanted = names === undefined ? undefined : itemsOf(names).map(asString);
    return wrap(expandMicroarchitectures(unwrap(platforms), wanted, { filter: predicateOf(keywords.get("filter")) }));
  },
  platforms_match: (values) => {
    const [left = "", right = ""] = values.map((value) =>
      typeof value === "string" ? parseJuliaPlatform(value) : asPlatform(value),
    );
    return platformsMatch(left, right);
  },
  triplet: ([platform]) => tripletOf(platform),
  tags: ([platform]) => (platform instanceof JuliaPlatform ? platform.tags : tripletOf(platform)),
  arch: about(({ arch }) => arch),
  os: about(({ os }) => os),
  ...{
    libc: tag("libc"),
    call_abi: tag("call_abi"),
    cxxstring_abi: tag("cxxstring_abi"),
    march: tag("march"),
    sanitize: tag("sanitize"),
  },
  ...Object.fromEntries(VERSION_TAGS.map((name) => [name, versionTag(name)])),
  ...{ nbits: bits, wordsize: bits },
  proc_family: about((platform) => targetOf(platform).procFamily),
  platform_dlext: about(({ os }) => (os === "windows" ? "dll" : os === "macos" ? "dylib" : "so")),
  platform_exeext: about(({ os }) => (os === "windows" ? ".exe" : "")),
  ...{
    islinux: isSystem("linux"),
    isapple: isSystem("macos"),
    isfreebsd: isSystem("freebsd"),
    iswindows: isSystem("windows"),
  },
  ...{ isbsd: isSystem("macos", "freebsd"), isunix: isSystem("linux", "macos", "freebsd") },
});
