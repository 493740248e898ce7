import { mkdir, readdir, readFile } from "node:fs/promises";
import { dirname, join, posix } from "node:path";
import { fetchManifest, type ManifestBuild } from "@crossbake/artifact";
import { Tree } from "@crossbake/audit";
import { CrossbakeError, readPackageJson, unlessMissing, writeFileAtomically } from "@crossbake/core";
import { type ConcretePlatform, isConcrete } from "@crossbake/platform";
import type { Store } from "@crossbake/store";
import { nodeNamesOf } from "@crossbake/toolchain";
import { baselineBuilds } from "../machines.ts";
import { type Chosen, writePrefix } from "../prefix.ts";
import { describeFiles, type WrittenFile } from "../written-files.ts";

const ARM_TAGS: Record<string, string> = { armv6l: "armv6", armv7l: "armv7", aarch64: "armv8" };

/** The variable and the path of each addon. Older recipes declare theirs as files. */
export function addonsOf({ products }: ManifestBuild): [string, string][] {
  return Object.entries(products).flatMap(([variable, { path }]) => (path.endsWith(".node") ? [[variable, path]] : []));
}

/** Writes `out/prebuilds` as node-gyp-build reads it. `product` picks one addon among several. */
export async function writePrebuilds(
  store: Store,
  location: string,
  out: string,
  product?: string,
): Promise<WrittenFile[]> {
  const manifest = await fetchManifest(store, location);
  const contents = new Map<string, Buffer>();
  for (const chosen of baselineBuilds(location, manifest)) {
    const addons = addonsOf(chosen.build.record).filter(([variable]) => (product ?? variable) === variable);
    if (addons.length > 1) {
      const message = `node-gyp-build loads one addon, and ${manifest.name} has ${addons.map(([name]) => name).join(", ")}.`;
      throw refusal(message, "Give one of them to package prebuilds as --product.");
    }
    if (addons[0] && isConcrete(chosen.platform)) {
      contents.set(join(out, pathFor(chosen.platform)), await addonAlone(store, chosen, addons[0][0]));
    }
  }
  if (contents.size === 0) {
    throw refusal(`${manifest.name} has no addon${product ? ` ${product}` : ""}.`, "Declare it with nodeAddonProduct.");
  }
  for (const [file, bytes] of contents) {
    await mkdir(dirname(file), { recursive: true });
    await writeFileAtomically(file, bytes);
  }
  const files = [...contents.keys()].sort();
  await warnOfRivals(store, out, files);
  await warnOfOldLoader(store, out);
  return describeFiles(files);
}

/** Every word of the name is read as a tag, so the addon's own name, such as `uvloop`, has no place in it. */
function pathFor(platform: ConcretePlatform): string {
  const { os, cpu } = nodeNamesOf(platform);
  const words = ["node", "napi", ARM_TAGS[platform.arch], platform.tags.libc, "node"];
  return join("prebuilds", `${os}-${cpu}`, words.filter(Boolean).join("."));
}

function addonAlone(store: Store, chosen: Chosen, variable: string): Promise<Buffer> {
  return store.withTemporaryFolder("prebuild", async (prefix) => {
    const { [variable]: path = "" } = (await writePrefix(store, chosen, prefix)).products;
    const tree = new Tree(prefix);
    const content = tree.own(path)?.content;
    const needed = content?.type === "binary" ? content.images.flatMap((image) => image.needed) : [];
    const companion = needed.find(({ name }) => tree.named(posix.basename(name)).length > 0);
    if (!companion) return readFile(join(prefix, path));
    const message = `${path} for ${chosen.build.triplet} needs ${companion.name}, and a prebuild is a single file.`;
    throw refusal(message, "Link that library statically, or use package npm.");
  });
}

async function warnOfRivals({ emit }: Store, out: string, ours: readonly string[]): Promise<void> {
  for (const folder of new Set([join(out, "build/Release"), join(out, "build/Debug"), ...ours.map(dirname)])) {
    const files = ((await unlessMissing(readdir(folder))) ?? []).map((name) => join(folder, name));
    for (const file of files.filter((path) => path.endsWith(".node") && !ours.includes(path))) {
      emit({
        type: "warning",
        message: `${file} is from another build, and may be loaded instead.`,
        hint: "Remove it.",
      });
    }
  }
}

async function warnOfOldLoader({ emit }: Store, out: string): Promise<void> {
  const range = (await readPackageJson(out))?.dependencies?.["node-gyp-build"];
  if (!range || !/^[\^~]?[0-3]\./.test(range)) return;
  emit({
    type: "warning",
    message: `node-gyp-build ${range} cannot read these files' names.`,
    hint: "Depend on 4 or later.",
  });
}

function refusal(message: string, hint: string): CrossbakeError {
  return new CrossbakeError("no-prebuild", message, { hint });
}
