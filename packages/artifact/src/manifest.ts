import { readFile, stat } from "node:fs/promises";
import { dirname, join } from "node:path";
import { fileURLToPath } from "node:url";
import { type Limit, limitExceeded, readLimit } from "@crossbake/archive";
import { CrossbakeError, decodeUserText, parseUserJson, unlessMissing } from "@crossbake/core";
import { displayUrl, fetchToFile, offlineError, type Store } from "@crossbake/store";
import type { ErrorObject, ValidateFunction } from "ajv";
import schema from "../manifest.schema.json" with { type: "json" };
import { MANIFEST_FORMAT, type Manifest, type ManifestFile } from "./manifest-types.ts";

const SIZE_LIMIT: Limit = { setting: "CROSSBAKE_MAX_MANIFEST_SIZE", fallback: 64 * 1024 ** 2, unit: "bytes" };

let validator: Promise<ValidateFunction<Manifest>> | undefined;

/** Reads and checks the manifest in a file. `label` is what messages call it. */
export async function readManifest(file: string, label = file): Promise<Manifest> {
  const status = await unlessMissing(stat(file));
  if (!status?.isFile()) {
    throw new CrossbakeError("not-found", `There is no manifest at ${label}.`, {
      hint: "Name the file <name>.v<version>.json that a build wrote beside its tarballs.",
    });
  }
  if (status.size > readLimit(SIZE_LIMIT)) throw limitExceeded(`The size of ${label}`, SIZE_LIMIT);
  const value = await parseUserJson(decodeUserText(await readFile(file), label), (line, fault) =>
    invalid(label, `line ${line} is not JSON (${fault})`),
  );
  const format = (value as { formatVersion?: unknown } | null)?.formatVersion;
  if (typeof format === "number" && format > MANIFEST_FORMAT) {
    const message = `${label} has format ${format}; this Crossbake reads format ${MANIFEST_FORMAT}.`;
    throw new CrossbakeError("manifest-too-new", message, { hint: "Upgrade Crossbake.", kind: "usage" });
  }
  return checkManifest(value, label);
}

/** The same for an `http(s):` or `file:` URL, or a path. */
export async function fetchManifest(store: Store, location: string): Promise<Manifest> {
  if (!isRemote(location)) return readManifest(pathOf(location));
  if (store.offline) throw offlineError(displayUrl(location));
  return store.withTemporaryFolder("manifest", async (folder) => {
    await fetchToFile(location, join(folder, "manifest"), () => {});
    return readManifest(join(folder, "manifest"), displayUrl(location));
  });
}

/** The URL or path of a tarball that the manifest at `location` lists. */
export function tarballLocation(location: string, { tarball }: Pick<ManifestFile, "tarball">): string {
  return isRemote(location)
    ? new URL(encodeURIComponent(tarball), location).href
    : join(dirname(pathOf(location)), tarball);
}

/** Below the top level keys are sorted, so that the text does not depend on the order in which builds ended. */
export function manifestText(manifest: Manifest): string {
  const sorted = (_key: string, value: unknown): unknown =>
    value === manifest || value === null || typeof value !== "object" || Array.isArray(value)
      ? value
      : Object.fromEntries(Object.entries(value).sort(([left], [right]) => (left < right ? -1 : 1)));
  return `${JSON.stringify(manifest, sorted, 2)}\n`;
}

async function checkManifest(value: unknown, label: string): Promise<Manifest> {
  validator ??= import("ajv").then(({ Ajv }) =>
    new Ajv({ verbose: true, meta: false, validateSchema: false, strict: false }).compile<Manifest>(schema),
  );
  const validate = await validator;
  if (validate(value)) return value;
  throw invalid(label, validate.errors?.[0] ? problemOf(validate.errors[0]) : "it does not fit the schema");
}

export function isRemote(location: string): boolean {
  return /^https?:\/\//i.test(location);
}

export function pathOf(location: string): string {
  return location.startsWith("file://") ? fileURLToPath(location) : location;
}

function problemOf({ instancePath, keyword, params, message, data, parentSchema }: ErrorObject): string {
  const field = instancePath.slice(1).replaceAll("/", ".");
  if (keyword === "required") return `${field}${field && "."}${params.missingProperty} is missing`;
  const expectation = {
    pattern: `must be ${parentSchema?.description}`,
    enum: `must be one of ${params.allowedValues?.join(", ")}`,
    const: `must be ${params.allowedValue}`,
  }[keyword];
  return `${field || "the file"} holds ${JSON.stringify(data)?.slice(0, 80)}, but ${expectation ?? message}`;
}

function invalid(label: string, problem: string): CrossbakeError {
  return new CrossbakeError("invalid-manifest", `${label} is not a valid manifest: ${problem}.`, {
    hint: "Restore the file, or delete it and run the build again to write it anew.",
    kind: "usage",
  });
}
