import { join, posix } from "node:path";
import { fetchManifest } from "@crossbake/artifact";
import { reportTask } from "@crossbake/core";
import type { Store } from "@crossbake/store";
import { GENERATED_MARK, jsonText, writeFiles, writePackage } from "../folder.ts";
import { writePrefix } from "../prefix.ts";
import { LOADER_FOLDER, loaderFor, withoutCompiling } from "./authors-loader.ts";
import { copyAuthorsPackage, readAuthorsPackage } from "./authors-package.ts";
import type { PlatformEntry } from "./loader.ts";
import { npmMachines } from "./machines.ts";
import { mainPackageFiles } from "./main-package.ts";
import { addonsOf, writePrebuilds } from "./prebuilds.ts";
import { type NpmOptions, publishConfigOf, releaseOf } from "./release.ts";

export interface WrittenPackage {
  name: string;
  folder: string;
}

/** Writes a package for each kind of machine, and last the main one: the order in which to publish them. */
export async function writeNpmPackages(
  store: Store,
  location: string,
  out: string,
  options: NpmOptions = {},
): Promise<WrittenPackage[]> {
  const manifest = await fetchManifest(store, location);
  const own = options.from === undefined ? undefined : await readAuthorsPackage(options.from, out);
  const release = await releaseOf(manifest, options, own?.json, store.emit);
  if (own && own.json.version !== manifest.version) {
    const message = `${own.json.name} is at ${own.json.version}, but the manifest holds builds of ${manifest.version}.`;
    store.emit({ type: "warning", message, hint: "Check that the JavaScript and the binaries belong together." });
  }
  const machines = npmMachines(location, manifest);
  const written: WrittenPackage[] = [];
  const write = async (suffix: string, fill: (staging: string, name: string) => Promise<void>): Promise<void> => {
    const [name, folder] = [release.name + suffix, join(out, posix.basename(release.name) + suffix)];
    await reportTask(store.emit, `Writing ${name}`, () => writePackage(folder, (staging) => fill(staging, name)));
    written.push({ name, folder });
  };

  // That loader looks only into its caller's own package.
  if (own?.json.dependencies?.["node-gyp-build"] && machines.every(({ build }) => addonsOf(build.record).length > 0)) {
    await write("", async (staging) => {
      await copyAuthorsPackage(own, release, staging);
      await writePrebuilds(store, location, staging);
    });
    return written;
  }

  if (process.platform === "win32" && machines.some(({ platform }) => platform.os !== "windows")) {
    const message = "This disk keeps no execute bits, so npm would pack other systems' programs without them.";
    store.emit({ type: "warning", message, hint: "Publish with pnpm or Yarn, or from Linux or macOS." });
  }
  const platforms: Record<string, PlatformEntry> = {};
  for (const machine of machines.filter(({ key }) => key !== "any")) {
    await write(`-${machine.key}`, async (staging, name) => {
      const { products } = await writePrefix(store, machine, join(staging, "prefix"));
      platforms[machine.key] = { package: name, products };
      // Yarn would otherwise keep the files in a zip, where no loader finds them.
      const fields = { ...machine.fields, files: ["prefix"], preferUnplugged: true };
      const { access, registry, tag, provenance } = own?.json.publishConfig ?? {};
      const publishConfig = publishConfigOf(staging, own && { access, registry, tag, provenance });
      await writeFiles(staging, {
        "package.json": jsonText({ ...release, name, ...fields, publishConfig }),
        "README.md": `# ${name}\n\nThe ${machine.build.triplet} files of ${release.name}. ${GENERATED_MARK}.\n`,
      });
    });
  }
  await write("", async (staging) => {
    const forAll = machines.find(({ key }) => key === "any");
    const prefix = join(staging, own ? LOADER_FOLDER : "", "prefix");
    if (forAll) platforms.any = { products: (await writePrefix(store, forAll, prefix)).products };
    if (own) {
      await writeFiles(staging, await loaderFor(own, manifest, release, platforms, store.emit));
      await copyAuthorsPackage(withoutCompiling(own, platforms, release.version), release, staging);
    } else {
      await writeFiles(staging, await mainPackageFiles(manifest, release, platforms, publishConfigOf(staging)));
    }
  });
  return written;
}
