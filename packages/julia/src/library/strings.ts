import { posix } from "node:path";
import { Thrown, Unsupported } from "../errors.ts";
import {
  asNumber,
  asString,
  Callable,
  Dict,
  getTypeName,
  invoke,
  itemsOf,
  JuliaPlatform,
  represent,
  Struct,
  Sym,
  show,
  type Value,
} from "../values.ts";
import { Version } from "../version.ts";
import { getIndex } from "./access.ts";
import { allowOnly, curried, functions, type Library, type Native, withinSize } from "./define.ts";
import { parseJuliaPlatform } from "./platforms.ts";

/** PCRE's common core means the same in JavaScript. The rest is refused, not guessed at. */
export function regexOf(source: string, flags = ""): RegExp {
  if (/\\[AZzhRQKG]|\[\[:|\(\?[>|#a-zA-Z]/.test(source) || /[^ims]/.test(flags))
    throw new Unsupported("this regular expression");
  try {
    return new RegExp(source, flags);
  } catch {
    throw new Unsupported("this regular expression");
  }
}

function patternOf(value: Value | undefined): RegExp {
  return value instanceof RegExp ? value : new RegExp(asString(value).replace(/[^\w\s]/g, "\\$&"));
}

/** All pairs act in one pass, so that none sees another's result. */
const replace: Native = ([subject, ...pairs], keywords) => {
  allowOnly(keywords, "replace", "count");
  const text = asString(subject);
  const rules = pairs.map((pair) => ({ pattern: patternOf(getIndex(pair, 1)), replacement: getIndex(pair, 2) }));
  let [result, at] = ["", 0];
  for (let left = asNumber(keywords.get("count") ?? text.length + 1); left > 0; left--) {
    const hits = rules.flatMap(({ pattern, replacement }) => {
      const match = Object.assign(new RegExp(pattern, `${pattern.flags}g`), { lastIndex: at }).exec(text);
      return match ? [{ match, replacement }] : [];
    });
    const [first] = hits.sort((one, other) => one.match.index - other.match.index);
    if (!first) break;
    const { match, replacement } = first;
    if (match[0] === "") throw new Unsupported("replacing an empty match");
    const isTemplate = replacement instanceof Struct && replacement.type === "SubstitutionString";
    const filled = replacement instanceof Callable ? show(invoke(replacement, match[0])) : show(replacement);
    result +=
      text.slice(at, match.index) + (isTemplate ? filled.replace(/\\(\d)/g, (_, group) => match[group] ?? "") : filled);
    withinSize(result.length);
    at = match.index + match[0].length;
  }
  return result + text.slice(at);
};

const split: Native = ([subject, separator], keywords) => {
  allowOnly(keywords, "split", "keepempty");
  const parts = asString(subject).split(separator === undefined ? /\s/ : patternOf(separator));
  return (keywords.get("keepempty") ?? separator !== undefined) ? parts : parts.filter(Boolean);
};

const trimming =
  (start: boolean, end: boolean): Native =>
  ([subject, characters]) => {
    const letters = [...asString(subject)];
    const stays = (letter: string): boolean =>
      characters === undefined ? /\S/.test(letter) : !itemsOf(characters).includes(letter);
    return letters.some(stays)
      ? letters.slice(start ? letters.findIndex(stays) : 0, end ? letters.findLastIndex(stays) + 1 : undefined).join("")
      : "";
  };

const padding =
  (side: "padStart" | "padEnd"): Native =>
  ([subject = null, width, filler = " "]) => {
    withinSize(asNumber(width));
    return show(subject)[side](asNumber(width), show(filler));
  };

function parse([type, text]: Value[]): Value {
  const name = getTypeName(type);
  if (name === "VersionNumber") return Version.parse(asString(text));
  if (name === "Platform") return new JuliaPlatform(parseJuliaPlatform(asString(text)));
  if (name === "Bool" && (text === "true" || text === "false")) return text === "true";
  if (!/^U?Int\d*$/.test(name ?? "")) throw new Unsupported(`parsing a ${name}`);
  if (!/^\s*-?\d+\s*$/.test(asString(text))) throw new Thrown("an invalid integer", asString(text));
  return Number(text);
}

function versionOf([first, ...others]: Value[]): Value {
  if (typeof first === "string") return Version.parse(first);
  if (first instanceof Version) return first;
  const [minor = 0, patch = 0, prerelease = [], build = []] = others;
  const joined = (parts: Value): string | undefined => itemsOf(parts).map(show).join(".") || undefined;
  return new Version(asNumber(first), asNumber(minor), asNumber(patch), joined(prerelease), joined(build));
}

const ofVersion =
  (change: (version: Version) => Version): Native =>
  ([version]) =>
    change(Version.parse(show(version ?? null)));
const ofString =
  (change: (text: string) => Value): Native =>
  ([text]) =>
    change(asString(text));
const ofPath = (parts: Value[]): string =>
  parts
    .map(asString)
    .reduce((path, part) => (part.startsWith("/") || !path ? part : `${path.replace(/\/$/, "")}/${part}`));

export const STRINGS: Library = functions({
  string: (values, keywords) => {
    allowOnly(keywords, "string", "base", "pad");
    if (keywords.size === 0) return values.map(show).join("");
    const [digits, width] = [
      asNumber(values[0]).toString(asNumber(keywords.get("base") ?? 10)),
      asNumber(keywords.get("pad") ?? 1),
    ];
    withinSize(width);
    return digits.padStart(width, "0");
  },
  repr: ([value = null]) => represent(value),
  Char: ([value]) => (typeof value === "string" ? value : String.fromCodePoint(asNumber(value))),
  bytes2hex: ([bytes]) => Buffer.from(itemsOf(bytes).map(asNumber)).toString("hex"),
  String: ([value = null]) => show(value),
  Symbol: (values) => new Sym(values.map(show).join("")),
  Int: ([value]) => asNumber(value),
  Regex: ([source, flags = ""]) => regexOf(asString(source), asString(flags)),
  join: ([items, separator = "", last]) => {
    if (last !== undefined) throw new Unsupported("join with a last separator");
    withinSize(itemsOf(items).length * show(separator).length);
    return itemsOf(items).map(show).join(show(separator));
  },
  ...{
    replace,
    split,
    parse,
    strip: trimming(true, true),
    lstrip: trimming(true, false),
    rstrip: trimming(false, true),
  },
  ...{ lpad: padding("padStart"), rpad: padding("padEnd") },
  chomp: ofString((text) => text.replace(/\n$/, "")),
  lowercase: ofString((text) => text.toLowerCase()),
  uppercase: ofString((text) => text.toUpperCase()),
  uppercasefirst: ofString((text) => text.charAt(0).toUpperCase() + text.slice(1)),
  startswith: curried((text, start) => asString(text).search(patternOf(start)) === 0),
  endswith: curried((text, end) => asString(text).endsWith(asString(end))),
  contains: curried((text, part) => patternOf(part).test(asString(text))),
  occursin: ([part, text]) => patternOf(part).test(asString(text)),
  match: ([pattern, text]) => {
    const found = patternOf(pattern).exec(asString(text));
    const [whole, ...captures] = found ?? [];
    const named = Object.entries(found?.groups ?? {}).reduce(
      (all, [name, part]) => all.set(name, part ?? null),
      new Dict(),
    );
    const fields = new Map<string, Value>([
      ["match", whole ?? ""],
      ["named", named],
      ["captures", captures.map((part) => part ?? null)],
    ]);
    return whole === undefined ? null : new Struct("RegexMatch", fields);
  },
  VersionNumber: versionOf,
  thismajor: ofVersion(({ major }) => new Version(major)),
  thisminor: ofVersion(({ major, minor }) => new Version(major, minor)),
  thispatch: ofVersion(({ major, minor, patch }) => new Version(major, minor, patch)),
  joinpath: ofPath,
  normpath: (parts) => posix.normalize(ofPath(parts)),
  dirname: ofString((path) => path.slice(0, Math.max(path.lastIndexOf("/"), path.startsWith("/") ? 1 : 0))),
  basename: ofString((path) => path.slice(path.lastIndexOf("/") + 1)),
});
