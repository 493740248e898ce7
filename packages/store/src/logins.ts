import { readFileSync } from "node:fs";
import { homedir } from "node:os";
import { join } from "node:path";
import { unescape as decode } from "node:querystring";

export interface Login {
  user: string;
  password: string;
}

/** A quoted word, a comment, a macro up to the next empty line, or a plain word. A value may start with `#`. */
const KEYWORD = /\s*(?:#.*|macdef\b[\s\S]*?(?:\n\r?\n|$)|(\S+))/y;
const VALUE = /\s*(?:"((?:[^"\\]|\\[\s\S])*)"|(\S+))/y;
const ESCAPES: Record<string, string> = { n: "\n", r: "\r", t: "\t" };
/** No host has this name. */
const DEFAULT = "";

/**
 * The logins to try at `url`, in order, where a request for `start` led there. `undefined` stands for none.
 * A secret goes only where it was meant for: neither to another host or port, nor from HTTPS to plain text.
 */
export function loginsFor(url: URL, start = url): (Login | undefined)[] {
  const isUpgrade = start.protocol === "http:" && url.protocol === "https:" && !url.port;
  const isStart = url.host === start.host && (url.protocol === start.protocol || isUpgrade);
  if (isStart && start.username && start.password)
    return [{ user: decode(start.username), password: decode(start.password) }];
  const isExposed = start.protocol === "https:" && url.protocol !== "https:";
  if (!isStart && (isExposed || url.hostname === start.hostname)) return [undefined];
  const entries = readNetrc();
  const user = isStart ? decode(start.username) : "";
  const entryFor = (machine: string): Login[] =>
    entries.filter((entry) => entry.machine === machine && (!user || entry.user === user)).slice(0, 1);
  // An entry may have expired on a host that needs none. And `default` fits any host, so it waits to be asked for.
  const own = entryFor(url.hostname.replace(/^\[|\]$/g, ""));
  return [...own, user ? { user, password: "" } : undefined, ...(isStart && own.length === 0 ? entryFor(DEFAULT) : [])];
}

export function basicAuthorization({ user, password }: Login): string {
  return `Basic ${Buffer.from(`${user}:${password}`).toString("base64")}`;
}

/** It never complains, since a complaint would quote the file. */
function readNetrc(): (Login & { machine: string })[] {
  const text = netrcText();
  const entries: (Login & { machine: string })[] = [];
  let position = 0;
  const take = (pattern: RegExp): RegExpExecArray | null => {
    pattern.lastIndex = position;
    const match = pattern.exec(text);
    position += match?.[0].length ?? 0;
    return match;
  };
  const value = (): string => {
    const [, quoted, plain = ""] = take(VALUE) ?? [];
    return quoted?.replace(/\\([\s\S])/g, (_, letter) => ESCAPES[letter] ?? letter) ?? plain;
  };
  for (let match = take(KEYWORD); match; match = take(KEYWORD)) {
    const [keyword, entry] = [match[1]?.toLowerCase(), entries.at(-1)];
    if (keyword === "default") entries.push({ machine: DEFAULT, user: "", password: "" });
    else if (keyword === "machine") entries.push({ machine: value().toLowerCase(), user: "", password: "" });
    else if (keyword === "account") value();
    else if (entry && keyword === "login") entry.user = value();
    else if (entry && keyword === "password") entry.password = value();
  }
  return entries;
}

function netrcText(): string {
  for (const file of process.env.NETRC
    ? [process.env.NETRC]
    : [".netrc", "_netrc"].map((name) => join(homedir(), name))) {
    try {
      return readFileSync(file, "utf8");
    } catch {
      // Most people have none.
    }
  }
  return "";
}
