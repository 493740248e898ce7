import { readdir, readFile } from "node:fs/promises";
import { join } from "node:path";
import { ON_WINDOWS, rawPathOf, windowsNameFault } from "@crossbake/archive";
import { packageKey } from "@crossbake/artifact";
import { CrossbakeError, unlessMissing } from "@crossbake/core";

export const RECEIPT_FORMAT = 1;
/** Crossbake's own folder in a prefix. */
export const OWN_FOLDER = ".crossbake";
const RECEIPTS = `${OWN_FOLDER}/receipts`;

/** What one install put into a prefix. Paths are relative to the prefix. */
export interface Receipt {
  formatVersion: typeof RECEIPT_FORMAT;
  name: string;
  version: string;
  triplet: string;
  /** The tarball's. */
  sha256: string;
  /** Paths, by variable. */
  products: Record<string, string>;
  /** What it needs to run. */
  dependencies: { name: string; compat?: string }[];
  /** Each file's SHA-256, or a link's `-> target`, by its path. */
  files: Record<string, string>;
  /** The folders that were not the user's before. Each goes once it is empty. */
  folders: string[];
}

export function receiptPath(name: string): string {
  return `${RECEIPTS}/${packageKey(name)}.json`;
}

/** By `packageKey`. */
export async function readReceipts(prefix: string): Promise<Map<string, Receipt>> {
  const receipts = new Map<string, Receipt>();
  for (const name of ((await unlessMissing(readdir(join(prefix, RECEIPTS)))) ?? []).sort()) {
    if (!name.endsWith(".json")) continue;
    const receipt = parseReceipt(await readFile(join(prefix, RECEIPTS, name), "utf8"), join(prefix, RECEIPTS, name));
    receipts.set(packageKey(receipt.name), receipt);
  }
  return receipts;
}

export function isInnerPath(path: unknown): boolean {
  const isName = (part: string): boolean =>
    !["", ".", ".."].includes(part) && !(ON_WINDOWS && windowsNameFault(rawPathOf(part)));
  return typeof path === "string" && path.split("/").every(isName);
}

function parseReceipt(text: string, file: string): Receipt {
  try {
    const receipt: Receipt = JSON.parse(text);
    if (receipt.formatVersion > RECEIPT_FORMAT) {
      const message = `${file} has format ${receipt.formatVersion}; this Crossbake reads format ${RECEIPT_FORMAT}.`;
      throw new CrossbakeError("receipt-too-new", message, { hint: "Upgrade Crossbake.", kind: "usage" });
    }
    const paths = [receipt.name, ...Object.keys(receipt.files), ...receipt.folders];
    if (paths.every(isInnerPath) && Array.isArray(receipt.dependencies)) return receipt;
  } catch (error) {
    if (error instanceof CrossbakeError) throw error;
  }
  throw new CrossbakeError("bad-receipt", `The receipt ${file} is damaged.`, {
    hint: "Delete it, and install that package again with --force.",
  });
}
