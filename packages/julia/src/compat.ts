import { Unsupported } from "./errors.ts";

const VERSION = String.raw`v?(\d+(?:\.\d+){0,2})`;

/** Julia's `[compat]` syntax as a semver range. A bare version is a caret range there, and a comma means "or". */
export function semverRange(compat: string): string {
  // Julia allows leading zeros.
  return compat
    .replace(/\b0+(?=\d)/g, "")
    .split(",")
    .map((part) => rangeOf(part.trim()))
    .join(" || ");
}

function rangeOf(part: string): string {
  const [, from, to] = new RegExp(`^${VERSION}\\s+-\\s+${VERSION}$`).exec(part) ?? [];
  if (from) return `${from} - ${to}`;
  const [, operator = "^", version] = new RegExp(`^(\\^|~|=|>=|≥|<)?\\s*${VERSION}$`).exec(part) ?? [];
  if (version === undefined) throw new Unsupported("this compat entry", part);
  if (operator === "=") return `${version}.0.0`.split(".", 3).join(".");
  // Below 0.1, Julia's tilde is as strict as its caret.
  if (operator === "~" && version.startsWith("0.0.")) return `^${version}`;
  return operator.replace("≥", ">=") + version;
}
