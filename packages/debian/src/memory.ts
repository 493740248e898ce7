import { readFile } from "node:fs/promises";
import { join } from "node:path";
import { writeFileAtomically } from "@crossbake/core";
import type { Store } from "@crossbake/store";

const FORMAT_VERSION = 1;

type Subject = "mirror" | "archive" | "release";

/** What an earlier run has learned about Debian. All of it can be learned again, so damage is only a gap. */
export async function recall<Value>({ home }: Store, subject: Subject): Promise<Value | undefined> {
  try {
    const { formatVersion, value } = JSON.parse(await readFile(fileOf(home, subject), "utf8"));
    return formatVersion === FORMAT_VERSION ? value : undefined;
  } catch {
    return undefined;
  }
}

export function remember({ home }: Store, subject: Subject, value: unknown): Promise<void> {
  return writeFileAtomically(fileOf(home, subject), `${JSON.stringify({ formatVersion: FORMAT_VERSION, value })}\n`);
}

function fileOf(home: string, subject: Subject): string {
  return join(home, `debian-${subject}.json`);
}
