import { type Limit, readLimit } from "@crossbake/archive";

export const LIMITS = {
  bytes: { setting: "CROSSBAKE_MAX_DOWNLOAD_SIZE", fallback: 16 * 1024 ** 3, unit: "bytes" },
  redirects: { setting: "CROSSBAKE_MAX_REDIRECTS", fallback: 10, unit: "count" },
  retries: { setting: "CROSSBAKE_DOWNLOAD_RETRIES", fallback: 3, unit: "count" },
  stall: { setting: "CROSSBAKE_STALL_SECONDS", fallback: 60, unit: "seconds" },
  waiting: { setting: "CROSSBAKE_MAX_RETRY_AFTER", fallback: 300, unit: "seconds" },
} as const satisfies Record<string, Limit>;

export function maxDownloadBytes(): number {
  return readLimit(LIMITS.bytes);
}

export function stallMs(): number {
  return Math.ceil(readLimit(LIMITS.stall) * 1000);
}
