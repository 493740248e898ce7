import { CrossbakeError } from "@crossbake/core";

/** A bound that an environment variable adjusts. */
export interface Limit {
  setting: string;
  /** `Infinity` where there is no bound unless one is set. */
  fallback: number;
  unit: "bytes" | "count" | "seconds";
}

const SIZE_PREFIXES = "BKMGT";
const EXAMPLES = { bytes: "a size such as 500M or 20G", count: "a whole number", seconds: "a number of seconds" };

export const ARCHIVE_LIMITS = {
  bytes: { setting: "CROSSBAKE_MAX_UNPACKED_SIZE", fallback: 32 * 1024 ** 3, unit: "bytes" },
  entries: { setting: "CROSSBAKE_MAX_ARCHIVE_ENTRIES", fallback: 2_000_000, unit: "count" },
} as const satisfies Record<string, Limit>;

export function readLimit({ setting, fallback, unit }: Limit): number {
  const text = process.env[setting]?.trim();
  return text ? parseAmount(text, unit, setting) : fallback;
}

/** Reads `20G`, `1.5 GiB` or `300`. Size prefixes count in 1024s. `origin` names the setting or flag in the error. */
export function parseAmount(text: string, unit: Limit["unit"], origin: string): number {
  const [, digits, prefix] = /^(\d+(?:\.\d+)?)\s*(?:([KMGT])(?:i?B)?|B)?$/i.exec(text.trim()) ?? [];
  if (digits && unit === "bytes") {
    return Math.floor(Number(digits) * 1024 ** SIZE_PREFIXES.indexOf(prefix?.toUpperCase() ?? "B"));
  }
  if (digits === text.trim() && (unit === "seconds" || Number.isInteger(Number(digits)))) return Number(digits);
  throw new CrossbakeError("bad-setting", `${origin} is ${JSON.stringify(text)}, which is not ${EXAMPLES[unit]}.`, {
    hint: `Give ${origin} ${EXAMPLES[unit]}.`,
    kind: "usage",
  });
}

export function formatSize(bytes: number): string {
  const power = Math.min(Math.floor(Math.log2(Math.max(bytes, 1)) / 10), SIZE_PREFIXES.length - 1);
  return power === 0 ? `${bytes} B` : `${(bytes / 1024 ** power).toFixed(1)} ${SIZE_PREFIXES[power]}iB`;
}

export function limitExceeded(subject: string, limit: Limit): CrossbakeError {
  const value = readLimit(limit);
  const shown = { bytes: formatSize(value), count: `${value}`, seconds: `${value} s` }[limit.unit];
  return new CrossbakeError("limit-exceeded", `${subject} is over the limit of ${shown}.`, {
    hint: `If that is expected, raise ${limit.setting}.`,
  });
}
