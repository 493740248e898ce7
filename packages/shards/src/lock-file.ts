import { CrossbakeError, messageOf, readUserText, unlessMissing, writeFileAtomically } from "@crossbake/core";
import type { LockedInput } from "./inputs.ts";

const FORMAT_VERSION = 1;

export type LockedGroups = Record<string, LockedInput[]>;

/** The groups of a lock file, or none if there is no such file. */
export async function readLockFile(file: string): Promise<LockedGroups> {
  const text = await unlessMissing(readUserText(file));
  if (text === undefined) return {};
  const refuse = (problem: string, hint = "Restore it, or delete it to have it written anew."): CrossbakeError =>
    new CrossbakeError("bad-lock", `The lock ${file} ${problem}.`, { hint, kind: "usage" });
  let lock: { formatVersion?: unknown; groups?: unknown } | null;
  try {
    lock = JSON.parse(text);
  } catch (error) {
    throw refuse(`is not JSON: ${messageOf(error)}`);
  }
  if (typeof lock?.formatVersion === "number" && lock.formatVersion > FORMAT_VERSION) {
    throw refuse(`has format ${lock.formatVersion}; this Crossbake reads ${FORMAT_VERSION}`, "Upgrade Crossbake.");
  }
  if (lock?.formatVersion !== FORMAT_VERSION || !isGroups(lock.groups)) throw refuse("does not have a lock's form");
  return lock.groups;
}

/** One line for each file, so that a renewal reads well as a diff. */
export function writeLockFile(file: string, groups: LockedGroups): Promise<void> {
  const blocks = Object.entries(groups).map(([name, inputs]) => {
    const lines = inputs.map((input) => `      ${JSON.stringify(input)}`);
    return `    ${JSON.stringify(name)}: [\n${lines.join(",\n")}\n    ]`;
  });
  return writeFileAtomically(
    file,
    `{\n  "formatVersion": ${FORMAT_VERSION},\n  "groups": {\n${blocks.join(",\n")}\n  }\n}\n`,
  );
}

function isGroups(value: unknown): value is LockedGroups {
  return (
    typeof value === "object" &&
    value !== null &&
    Object.values(value).every((inputs) => Array.isArray(inputs) && inputs.every(isInput))
  );
}

function isInput(input: Partial<Record<keyof LockedInput, unknown>> | null): boolean {
  if (typeof input?.name !== "string" || !/^[0-9a-f]{64}$/.test(String(input.sha256))) return false;
  if (input.seen !== undefined && !/^\d{8}T\d{6}Z$/.test(String(input.seen))) return false;
  if (input.conda !== undefined)
    return /^[\w-]+\/\w[\w.+!-]*$/.test(String(input.conda)) && /^\w[\w.+-]*$/.test(input.name);
  if (input.filename === undefined) return typeof input.version === "string";
  return /^pool(\/\w[\w.+~%-]*)+$/.test(String(input.filename)) && typeof input.size === "number";
}
