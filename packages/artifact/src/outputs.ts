import { createReadStream, existsSync } from "node:fs";
import { lstat, mkdir, readFile, rename, rm } from "node:fs/promises";
import { join } from "node:path";
import { CrossbakeError, hasErrorCode, readUserText, sha256, sha256OfFile, unlessMissing } from "@crossbake/core";
import { withLockAt } from "@crossbake/store";
import { manifestText, readManifest } from "./manifest.ts";
import {
  MANIFEST_FORMAT,
  type Manifest,
  type ManifestBuild,
  type ManifestFile,
  type PackageInfo,
} from "./manifest-types.ts";
import { manifestName, sbomName } from "./names.ts";
import { sbomOf } from "./sbom.ts";
import { writeDurably } from "./tarball.ts";

const SUMS = "SHA256SUMS";
const LOCK = ".crossbake.lock";
/** Written only under the lock, so one name serves, and the next run clears what a killed one left. */
const STAGING = ".crossbake.partial";

export interface FinishedBuild {
  triplet: string;
  record: ManifestBuild;
  /** Where the tarballs that `record` names are now. It may be the output folder itself. */
  folder: string;
}

/**
 * Copies builds' tarballs into `out` beside an SBOM each, and merges them into its manifest and SHA256SUMS. Any number
 * of processes may do so at once, and files that are already right are left alone. Returns the manifest's path.
 * The code `damaged-tarball` means that a tarball in `folder` no longer has its recorded hash.
 */
export async function writeOutputs(out: string, info: PackageInfo, builds: readonly FinishedBuild[]): Promise<string> {
  await makeOutputFolder(out);
  const name = manifestName(info);
  await withLockAt(join(out, LOCK), async () => {
    await rm(join(out, STAGING), { force: true });
    const sums = await readSums(out);
    const earlier = await earlierBuilds(join(out, name), sums.get(name));
    const added = Object.fromEntries(builds.map(({ triplet, record }) => [triplet, record]));
    const manifest = manifestOf(info, { ...earlier, ...added });
    // Tarballs go first, so that the manifest never names one that has not arrived.
    for (const { record, folder } of builds) {
      for (const file of filesOf(record)) await placeTarball(out, folder, file);
    }
    for (const { triplet, record } of builds) {
      const sbom = `${JSON.stringify(sbomOf(info, triplet, record), undefined, 2)}\n`;
      await placeText(out, sbomName(info, triplet), sbom);
      sums.set(sbomName(info, triplet), sha256(sbom));
    }
    const text = manifestText(manifest);
    await placeText(out, name, text);
    for (const file of Object.values(manifest.builds).flatMap(filesOf)) sums.set(file.tarball, file.sha256);
    await writeSums(out, sums.set(name, sha256(text)));
  });
  return join(out, name);
}

async function makeOutputFolder(out: string): Promise<void> {
  try {
    await mkdir(out, { recursive: true });
  } catch (cause) {
    if (!hasErrorCode(cause, "EEXIST", "ENOTDIR")) throw cause;
    throw new CrossbakeError("bad-output-folder", `${out} is not a folder.`, {
      hint: "Give --out a folder.",
      kind: "usage",
      cause,
    });
  }
}

async function earlierBuilds(file: string, recordedSha256: string | undefined): Promise<Manifest["builds"]> {
  const text = await unlessMissing(readFile(file, "utf8"));
  if (text === undefined) return {};
  // A manifest that is still as this code wrote it needs no validator, whose loading a cached build would feel.
  const isOurs = text.startsWith(`{\n  "formatVersion": ${MANIFEST_FORMAT},`) && sha256(text) === recordedSha256;
  const manifest: Manifest = isOurs ? JSON.parse(text) : await readManifest(file);
  return manifest.builds;
}

function manifestOf(info: PackageInfo, builds: Manifest["builds"]): Manifest {
  const { name, version, upstreamVersion, description, homepage, license } = info;
  return { formatVersion: MANIFEST_FORMAT, name, version, upstreamVersion, description, homepage, license, builds };
}

function byName([left]: [string, unknown], [right]: [string, unknown]): number {
  return left < right ? -1 : 1;
}

/** Every tarball of a build. */
export function filesOf(build: ManifestBuild): ManifestFile[] {
  return [build, ...Object.values(build.parts ?? {}), ...(build.logs ? [build.logs] : [])];
}

async function placeTarball(
  out: string,
  folder: string,
  { tarball, sha256: expected, size }: ManifestFile,
): Promise<void> {
  const present = await unlessMissing(lstat(join(out, tarball)));
  if (present?.isFile() && present.size === size && (await sha256OfFile(join(out, tarball))) === expected) return;
  const origin = join(folder, tarball);
  await place(out, tarball, async (staging) => {
    if (existsSync(origin)) await writeDurably(staging, createReadStream(origin));
    if ((await unlessMissing(sha256OfFile(staging))) === expected) return;
    throw new CrossbakeError("damaged-tarball", `${origin} is missing, or no longer has the SHA-256 ${expected}.`, {
      hint: "Build again with --force.",
    });
  });
}

async function placeText(out: string, name: string, text: string): Promise<void> {
  if ((await unlessMissing(readFile(join(out, name), "utf8"))) === text) return;
  await place(out, name, (staging) => writeDurably(staging, text));
}

async function place(out: string, name: string, write: (staging: string) => Promise<void>): Promise<void> {
  try {
    await write(join(out, STAGING));
    await rename(join(out, STAGING), join(out, name));
  } finally {
    await rm(join(out, STAGING), { force: true });
  }
}

async function readSums(out: string): Promise<Map<string, string>> {
  const lines = (await unlessMissing(readUserText(join(out, SUMS))))?.matchAll(/^([0-9a-f]{64}) [ *](.+)$/gim) ?? [];
  return new Map([...lines].map(([, hash = "", name = ""]) => [name, hash.toLowerCase()]));
}

/** A line stays for as long as its file does. */
async function writeSums(out: string, sums: Map<string, string>): Promise<void> {
  const present = [...sums].filter(([name]) => existsSync(join(out, name))).sort(byName);
  await placeText(out, SUMS, present.map(([name, hash]) => `${hash}  ${name}\n`).join(""));
}
