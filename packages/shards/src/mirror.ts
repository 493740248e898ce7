import { copyFile, readdir, readFile, rm } from "node:fs/promises";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { CrossbakeError, hasErrorCode, reportTask } from "@crossbake/core";
import { displayUrl, download, fetchToFile, type Progress, type Store } from "@crossbake/store";
import { describeImage, IMAGE_FILE, parseDescriptor, soundDescriptor } from "./image.ts";
import type { LockedInput } from "./inputs.ts";
import { keyOf, type Shard } from "./resolve.ts";

/** A mirror's files, as `crossbake shards export` names them. */
export const MIRROR_NAMES = {
  descriptor: (shard: Shard): string => `${keyOf(shard)}.json`,
  image: (sha256: string): string => `${sha256}.squashfs`,
  tool: (sha256: string): string => `${sha256}.deb`,
};

/** Puts the shard's image and descriptor into `folder`. False where no mirror is set, or it lacks the shard. */
export async function fetchFromMirror(store: Store, shard: Shard, folder: string): Promise<boolean> {
  const address = mirrorAddress(store, MIRROR_NAMES.descriptor(shard));
  if (address === undefined) return false;
  const note = join(folder, "offer.json");
  try {
    await fetchInto(address, note, () => {});
  } catch (error) {
    if (hasErrorCode(error, "not-found", "ENOENT")) return false;
    throw error;
  }
  const offer = parseDescriptor(await readFile(note, "utf8"));
  await rm(note);
  if (offer?.id !== shard.id) throw badMirror(`${displayUrl(address)} does not describe the shard ${shard.name}.`);
  const image = mirrorAddress(store, MIRROR_NAMES.image(offer.sha256)) ?? "";
  await reportTask(store.emit, `Downloading the shard ${shard.name}`, (progress) =>
    fetchInto(image, join(folder, IMAGE_FILE), progress).catch((error: unknown) => {
      throw hasErrorCode(error, "not-found", "ENOENT") ? badMirror(`${displayUrl(image)} is missing.`) : error;
    }),
  );
  const { sha256 } = await describeImage(folder, shard);
  if (sha256 === offer.sha256) return true;
  throw badMirror(`${displayUrl(image)} has the SHA-256 ${sha256}, and not the one in its name.`);
}

export function remoteKeyOf(shard: Shard): string {
  return `crossbake shard ${keyOf(shard)}`;
}

/** The same from the remote cache, whose faults are only misses. */
export async function fetchFromRemote({ remote, emit }: Store, shard: Shard, folder: string): Promise<boolean> {
  if (!(await remote?.list(remoteKeyOf(shard)))) return false;
  await reportTask(emit, `Fetching the shard ${shard.name} from the remote cache`, async () =>
    remote?.getEntry(remoteKeyOf(shard), folder),
  );
  if ((await soundDescriptor(folder))?.id === shard.id) return true;
  for (const name of await readdir(folder)) await rm(join(folder, name));
  return false;
}

/** Stores the tools' packages that the mirror has, so that a host with a mirror needs no other source. */
export async function prefetchTools(store: Store, files: readonly LockedInput[]): Promise<void> {
  for (const { name, sha256 } of files) {
    const address = mirrorAddress(store, MIRROR_NAMES.tool(sha256));
    if (address === undefined) return;
    await download(store, { label: name, urls: [address], sha256, progress: () => {} }).catch((error: unknown) => {
      if (!hasErrorCode(error, "not-found")) throw error;
    });
  }
}

function mirrorAddress({ offline }: Store, name: string): string | undefined {
  const mirror = process.env.CROSSBAKE_SHARD_MIRROR?.trim();
  if (!mirror) return undefined;
  if (isRemote(mirror)) return offline ? undefined : `${mirror.replace(/\/+$/, "")}/${encodeURIComponent(name)}`;
  return join(mirror.startsWith("file:") ? fileURLToPath(mirror) : mirror, name);
}

async function fetchInto(address: string, file: string, progress: Progress): Promise<void> {
  if (isRemote(address)) await fetchToFile(address, file, progress);
  else await copyFile(address, file);
}

function isRemote(address: string): boolean {
  return /^https?:/i.test(address);
}

function badMirror(message: string): CrossbakeError {
  return new CrossbakeError("bad-shard-mirror", message, {
    hint: "Export the mirror again, or unset CROSSBAKE_SHARD_MIRROR to make the shards here.",
    kind: "host",
  });
}
