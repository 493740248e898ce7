import { stat } from "node:fs/promises";
import { describeContent, formatSize } from "@crossbake/archive";
import { CrossbakeError } from "@crossbake/core";

/** Accepts a hash as people paste it: in capitals, with spaces around it, or after `sha256:`. */
export function normaliseSha256(text: string): string {
  const hash = text
    .trim()
    .toLowerCase()
    .replace(/^sha256:/, "");
  if (/^[0-9a-f]{64}$/.test(hash)) return hash;
  throw new CrossbakeError("bad-hash", `${JSON.stringify(text)} is not a SHA-256 hash.`, {
    hint: "Give the 64 hexadecimal digits that sha256sum prints.",
    kind: "usage",
  });
}

interface Mismatch {
  origin: string;
  file: string;
  expected: string;
  actual: string;
}

export async function hashMismatch({ origin, file, expected, actual }: Mismatch): Promise<CrossbakeError> {
  const lines = [
    `${origin} has the wrong SHA-256.`,
    `  expected ${expected}`,
    `  received ${actual}`,
    `  It is ${await describeContent(file)} (${formatSize((await stat(file)).size)}).`,
  ];
  return new CrossbakeError("hash-mismatch", lines.join("\n"), {
    hint: "Check the address. Change the hash only if you know why the file changed and you trust the new one.",
  });
}
