import { readFile, stat, writeFile } from "node:fs/promises";
import { join } from "node:path";
import { sha256OfFile } from "@crossbake/core";
import type { Shard } from "./resolve.ts";
import { PACK_OPTIONS } from "./squashfs.ts";
import type { Tools } from "./tools.ts";

export const IMAGE_FILE = "image.squashfs";
const DESCRIPTOR_FILE = "shard.json";
const FORMAT_VERSION = 1;

/** What the store and a mirror keep beside an image. */
export interface ImageDescriptor {
  formatVersion: typeof FORMAT_VERSION;
  name: string;
  id: string;
  sha256: string;
  size: number;
}

/** Writes the image of `tree`, and its descriptor, into `folder`. */
export async function packImage(tools: Tools, shard: Shard, tree: string, folder: string): Promise<void> {
  await tools.run("mksquashfs", [tree, join(folder, IMAGE_FILE), ...PACK_OPTIONS]);
  await describeImage(folder, shard);
}

/** Makes the sealed folder `tree` from the image in `folder`. */
export async function unpackImage(tools: Tools, folder: string, tree: string): Promise<void> {
  await tools.run("unsquashfs", ["-quiet", "-no-progress", "-no-xattrs", "-d", tree, join(folder, IMAGE_FILE)]);
  await tools.seal(tree);
}

/** Writes the descriptor of the image in `folder`. */
export async function describeImage(folder: string, { name, id }: Shard): Promise<ImageDescriptor> {
  const image = join(folder, IMAGE_FILE);
  const [sha256, { size }] = [await sha256OfFile(image), await stat(image)];
  const descriptor: ImageDescriptor = { formatVersion: FORMAT_VERSION, name, id, sha256, size };
  await writeFile(join(folder, DESCRIPTOR_FILE), `${JSON.stringify(descriptor)}\n`);
  return descriptor;
}

/** The descriptor in `folder`, if the image beside it still has its hash. */
export async function soundDescriptor(folder: string): Promise<ImageDescriptor | undefined> {
  try {
    const descriptor = parseDescriptor(await readFile(join(folder, DESCRIPTOR_FILE), "utf8"));
    return descriptor?.sha256 === (await sha256OfFile(join(folder, IMAGE_FILE))) ? descriptor : undefined;
  } catch {
    return undefined;
  }
}

export function parseDescriptor(text: string): ImageDescriptor | undefined {
  try {
    const descriptor: ImageDescriptor = JSON.parse(text);
    const isSound = descriptor.formatVersion === FORMAT_VERSION && /^[0-9a-f]{64}$/.test(descriptor.sha256);
    return isSound ? descriptor : undefined;
  } catch {
    return undefined;
  }
}
