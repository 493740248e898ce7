import { join } from "node:path";
import { fetchManifest } from "@crossbake/artifact";
import { CrossbakeError, reportTask } from "@crossbake/core";
import type { Store } from "@crossbake/store";
import { GENERATED_MARK, writeFiles, writePackage } from "../folder.ts";
import { npmMachines } from "./machines.ts";
import { mainPackageFiles, type PlatformEntry, packageJson } from "./main-package.ts";
import { writePrefix } from "./prefix.ts";

export interface WrittenPackage {
  name: string;
  folder: string;
}

/** Writes a package for each kind of machine, and last the main one: the order in which to publish them. */
export async function writeNpmPackages(
  store: Store,
  location: string,
  out: string,
  scope?: string,
): Promise<WrittenPackage[]> {
  const manifest = await fetchManifest(store, location);
  const bare = manifest.name
    .toLowerCase()
    .replaceAll("+", "p")
    .replace(/^[._-]+/, "");
  const nameOf = (suffix: string): string => `${scope ? `${checkedScope(scope)}/` : ""}${bare}${suffix}`;
  const machines = npmMachines(location, manifest);
  if (machines.length === 0) {
    throw new CrossbakeError("wrong-platform", `${manifest.name} has no build that all machines of a kind can run.`, {
      hint: "npm cannot choose by microarchitecture. Build platforms without a march tag too.",
    });
  }
  const written: WrittenPackage[] = [];
  const platforms: Record<string, PlatformEntry> = {};
  const write = async (suffix: string, fill: (staging: string, name: string) => Promise<void>): Promise<void> => {
    const [name, folder] = [nameOf(suffix), join(out, bare + suffix)];
    await reportTask(store.emit, `Writing ${name}`, () => writePackage(folder, (staging) => fill(staging, name)));
    written.push({ name, folder });
  };
  for (const machine of machines.filter(({ key }) => key !== "any")) {
    await write(`-${machine.key}`, async (staging, name) => {
      platforms[machine.key] = { package: name, products: await writePrefix(store, machine, join(staging, "prefix")) };
      await writeFiles(staging, {
        // Yarn would otherwise keep the files in a zip, where no loader finds them.
        "package.json": packageJson(manifest, name, { ...machine.fields, files: ["prefix"], preferUnplugged: true }),
        "README.md": `# ${name}\n\nThe ${machine.build.triplet} files of ${nameOf("")}. ${GENERATED_MARK}.\n`,
      });
    });
  }
  await write("", async (staging, name) => {
    const forAll = machines.find(({ key }) => key === "any");
    if (forAll) platforms.any = { products: await writePrefix(store, forAll, join(staging, "prefix")) };
    await writeFiles(staging, mainPackageFiles(manifest, name, platforms));
  });
  return written;
}

function checkedScope(scope: string): string {
  if (/^@?[a-z0-9][a-z0-9._-]*$/.test(scope)) return scope.replace(/^@?/, "@");
  throw new CrossbakeError("usage", `${JSON.stringify(scope)} is not an npm scope.`, {
    hint: "Write it in lower case, such as @acme.",
    kind: "usage",
  });
}
