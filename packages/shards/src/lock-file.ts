import { CrossbakeError, parseUserJson, readUserText, unlessMissing, writeFileAtomically } from "@crossbake/core";
import type { LockedInput } from "./inputs.ts";

const FORMAT_VERSION = 1;

export type LockedGroups = Record<string, LockedInput[]>;

/** The groups of a lock file, or none if there is no such file. */
export async function readLockFile(file: string): Promise<LockedGroups> {
  const text = await unlessMissing(readUserText(file));
  if (text === undefined) return {};
  const refuse = (problem: string, hint = "Restore it, or delete it to have it written anew."): CrossbakeError =>
    new CrossbakeError("bad-lock", `The lock ${file} ${problem}.`, { hint, kind: "usage" });
  const parsed = await parseUserJson(text, (line, fault) => refuse(`is not JSON in line ${line} (${fault})`));
  const lock = parsed as { formatVersion?: unknown; groups?: unknown } | null;
  if (typeof lock?.formatVersion === "number" && lock.formatVersion > FORMAT_VERSION) {
    throw refuse(`has format ${lock.formatVersion}; this Crossbake reads ${FORMAT_VERSION}`, "Upgrade Crossbake.");
  }
  const fault =
    lock?.formatVersion === FORMAT_VERSION ? faultIn(lock.groups) : `formatVersion is not ${FORMAT_VERSION}`;
  if (fault) throw refuse(`does not have a lock's form: ${fault}`);
  return lock?.groups as LockedGroups;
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

function faultIn(groups: unknown): string | undefined {
  if (typeof groups !== "object" || groups === null) return "it has no groups";
  for (const [name, inputs] of Object.entries(groups)) {
    if (!Array.isArray(inputs)) return `the group ${JSON.stringify(name)} is no list`;
    const index = inputs.findIndex((input) => !isInput(input));
    if (index >= 0) return `a field of ${JSON.stringify(inputs[index])} is missing or wrong`;
  }
  return undefined;
}

function isInput(input: Partial<Record<keyof LockedInput, unknown>> | null): boolean {
  if (typeof input?.name !== "string" || !/^[0-9a-f]{64}$/.test(String(input.sha256))) return false;
  if (input.seen !== undefined && !/^\d{8}T\d{6}Z$/.test(String(input.seen))) return false;
  if (input.conda !== undefined)
    return /^[\w-]+\/\w[\w.+!-]*$/.test(String(input.conda)) && /^\w[\w.+-]*$/.test(input.name);
  if (input.filename === undefined) return typeof input.version === "string";
  return /^pool(\/\w[\w.+~%-]*)+$/.test(String(input.filename)) && typeof input.size === "number";
}
