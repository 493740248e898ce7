import { join } from "node:path";
import { CrossbakeError, messageOf } from "./error.ts";
import { unlessMissing } from "./files.ts";
import { readUserText } from "./user-text.ts";

type Table = Record<string, string>;

/** The fields of a user's package.json that Crossbake reads. The others are kept as they are. */
export interface PackageJson {
  name?: string;
  version?: string;
  description?: string;
  homepage?: string;
  scripts?: Table;
  dependencies?: Table;
  devDependencies?: Table;
  optionalDependencies?: Table;
  peerDependencies?: Table;
  publishConfig?: Record<string, unknown>;
  [other: string]: unknown;
}

const TEXTS = ["name", "version", "description", "homepage"];
const TABLES = ["scripts", "dependencies", "devDependencies", "optionalDependencies", "peerDependencies"];

/** Undefined where the folder has none. `label` is what messages call the folder. */
export async function readPackageJson(folder: string, label = folder): Promise<PackageJson | undefined> {
  const text = await unlessMissing(readUserText(join(folder, "package.json")));
  if (text === undefined) return undefined;
  try {
    const json = JSON.parse(text);
    const isTable = (value: unknown): value is object => typeof value === "object" && value !== null;
    if (!isTable(json) || Array.isArray(json)) throw new Error("it holds no object");
    const fields: Record<string, unknown> = { ...json };
    const isText = (value: unknown): boolean => typeof value === "string";
    const wrong =
      TEXTS.find((name) => !isText(fields[name] ?? "")) ??
      TABLES.find((name) => !isTable(fields[name] ?? {}) || !Object.values(fields[name] ?? {}).every(isText));
    if (wrong) throw new Error(`its ${wrong} has the wrong type`);
    return fields;
  } catch (cause) {
    throw new CrossbakeError("bad-package", `The package.json of ${label} cannot be read: ${messageOf(cause)}.`, {
      hint: "Mend the file.",
      kind: "usage",
      cause,
    });
  }
}
