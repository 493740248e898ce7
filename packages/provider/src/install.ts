import { copyFile, mkdir, writeFile } from "node:fs/promises";
import { join, resolve } from "node:path";
import { ON_WINDOWS } from "@crossbake/archive";
import {
  type PartName,
  type Published,
  packageKey,
  publishedArtifact,
  unpackBuild,
  withRuntimeDependencies,
} from "@crossbake/artifact";
import { Tree } from "@crossbake/audit";
import { CrossbakeError, reportTask, sha256OfFile } from "@crossbake/core";
import { type PlatformLike, parsePlatform, platformsMatch, triplet } from "@crossbake/platform";
import { normaliseSha256, type Store } from "@crossbake/store";
import { satisfies } from "semver";
import { chooseBuild } from "./choose.ts";
import { hostDestination } from "./host.ts";
import { OWN_FOLDER, RECEIPT_FORMAT, type Receipt, readReceipts, receiptPath } from "./receipts.ts";
import { Transaction, typeAt } from "./transaction.ts";
import { planRemoval } from "./uninstall.ts";

export interface InstallOptions {
  prefix: string;
  /** Defaults to this machine, with the best microarchitecture that its processor has. */
  platform?: PlatformLike;
  /** Accepts another platform's tarball, and overwrites files that are not the package's. */
  force?: boolean;
  /** The hash of a tarball that has no manifest beside it. */
  sha256?: string;
  /** The parts to install too, of packages that were split. */
  parts?: readonly PartName[];
}

interface Staged {
  receipt: Receipt;
  /** Relative to the prefix. */
  folder: string;
  tree: Tree;
}

/** Installs a package and what it needs to run, all or nothing. Returns the receipts that it wrote, the package's first. */
export async function install(store: Store, source: string, options: InstallOptions): Promise<Receipt[]> {
  const { platform, force, parts } = options;
  const destination = platform === undefined ? hostDestination() : { platform: parsePlatform(triplet(platform)) };
  const sha256 = options.sha256 === undefined ? undefined : normaliseSha256(options.sha256);
  const first = await chooseBuild(store, source, { destination, sha256, force });
  // What a forced package of another platform needs is of that platform too.
  const own = platformsMatch(first.triplet, destination.platform)
    ? destination
    : { platform: parsePlatform(first.triplet) };
  const prefix = resolve(options.prefix);
  await mkdir(prefix, { recursive: true });
  return reportTask(store.emit, `Installing ${first.manifest.name}`, () =>
    Transaction.run(prefix, async (transaction) => {
      const receipts = await readReceipts(prefix);
      const present = (name: string): string | undefined => {
        const receipt = receipts.get(packageKey(name));
        return receipt && platformsMatch(receipt.triplet, own.platform) ? receipt.version : undefined;
      };
      const staged: Staged[] = [];
      for (const build of await withRuntimeDependencies(store, first, own, present)) {
        staged.push(await stage(store, transaction, build, parts));
      }
      const replaced = staged.flatMap(({ receipt }) => receipts.get(packageKey(receipt.name)) ?? []);
      const staying = [...receipts.values()].filter((receipt) => !replaced.includes(receipt));
      if (!force) for (const { receipt } of staged) refuseBreaking(receipt, staying);
      await planArrival(transaction, staged, { replaced, staying, force });
      return staged.map(({ receipt }) => receipt);
    }),
  );
}

async function stage(
  store: Store,
  transaction: Transaction,
  build: Published,
  parts?: readonly PartName[],
): Promise<Staged> {
  const { location, manifest, record } = build;
  const folder = transaction.scratchPath();
  await mkdir(join(transaction.prefix, folder));
  await unpackBuild(publishedArtifact(store, location, record), join(transaction.prefix, folder), parts);
  const tree = new Tree(join(transaction.prefix, folder));
  const files: [string, string][] = [];
  for (const { path, type, onDisk, linkTarget } of tree.entries) {
    if (path.toLowerCase().startsWith(OWN_FOLDER) || type === "unnameable") {
      throw new CrossbakeError("bad-tarball", `${record.tarball} holds ${path}, which cannot be installed.`, {
        hint: "Build it without that file.",
      });
    }
    if (type === "symlink" && ON_WINDOWS) await copyFile(linkedFile(tree, path, record.tarball), onDisk);
    const isLink = type === "symlink" && !ON_WINDOWS;
    if (type !== "directory") files.push([path, isLink ? `-> ${linkTarget}` : await sha256OfFile(onDisk)]);
  }
  const needed = record.dependencies.filter(({ type }) => type === "link" || type === "runtime");
  const receipt: Receipt = {
    formatVersion: RECEIPT_FORMAT,
    ...{ name: manifest.name, version: manifest.version, triplet: build.triplet, sha256: record.sha256 },
    products: Object.fromEntries(Object.entries(record.products).map(([variable, { path }]) => [variable, path])),
    dependencies: needed.map(({ name, compat }) => ({ name, compat })),
    files: Object.fromEntries(files),
    folders: [],
  };
  return { receipt, folder, tree };
}

/** Few users of Windows may make links, so there each becomes a copy of this. */
function linkedFile(tree: Tree, link: string, tarball: string): string {
  const target = tree.resolve(link);
  if (target?.type === "file") return target.onDisk;
  throw new CrossbakeError("bad-tarball", `${tarball} holds the link ${link}, which leads to no file of its own.`, {
    hint: "On Windows a link is installed as a copy of its file. Build the package without that link.",
  });
}

function refuseBreaking({ name, version }: Receipt, staying: readonly Receipt[]): void {
  for (const other of staying) {
    const compat = other.dependencies.find((dependency) => packageKey(dependency.name) === packageKey(name))?.compat;
    if (compat === undefined || satisfies(version, compat)) continue;
    throw new CrossbakeError("dependency-conflict", `${other.name} needs ${name} ${compat}, which ${version} is not.`, {
      hint: `Uninstall ${other.name} first, or give --force.`,
    });
  }
}

async function planArrival(
  transaction: Transaction,
  staged: readonly Staged[],
  { replaced, staying, force }: { replaced: Receipt[]; staying: Receipt[]; force?: boolean },
): Promise<void> {
  const { prefix } = transaction;
  const leaving = planRemoval(transaction, replaced, staying);
  const ours = new Set([...replaced, ...staying].flatMap(({ folders }) => folders));
  const arriving = new Map<string, { owner: string; content: string | undefined }>();
  const owners = new Map(staying.flatMap((receipt) => Object.keys(receipt.files).map((path) => [path, receipt])));
  for (const { receipt, folder, tree } of staged) {
    for (const { path, type } of tree.entries) {
      const content = type === "directory" ? undefined : receipt.files[path];
      const [earlier, owner] = [arriving.get(path), owners.get(path)];
      const found = leaving.has(path) ? "absent" : typeAt(prefix, path);
      if (earlier && earlier.content !== content) throw clash(receipt, path, `${earlier.owner} has another`, false);
      if (type === "directory") {
        if (found === "file") throw clash(receipt, path, "a link or a file is in the folder's place", false);
        if (found !== "folder" && !earlier) transaction.makeFolder(path);
        if (found !== "folder" || ours.has(path)) receipt.folders.push(path);
      } else if (!earlier) {
        if (found === "folder") throw clash(receipt, path, "a folder is in the file's place", false);
        // Packages may share a file, as all that are written in C++ share its runtime.
        const isFree = found !== "file" || force || owner?.files[path] === content;
        if (!isFree)
          throw clash(receipt, path, owner ? `it belongs to ${owner.name}` : "no package put it there", true);
        if (found === "file") transaction.remove(path);
        transaction.move(`${folder}/${path}`, path);
      }
      arriving.set(path, { owner: receipt.name, content });
    }
    const note = transaction.scratchPath();
    await writeFile(join(prefix, note), `${JSON.stringify(receipt, undefined, 2)}\n`);
    transaction.move(note, receiptPath(receipt.name));
  }
}

function clash({ name }: Receipt, path: string, reason: string, canForce: boolean): CrossbakeError {
  return new CrossbakeError("file-conflict", `${name} would overwrite ${path}, and ${reason}. Nothing was changed.`, {
    hint: `Move it away, or use another prefix${canForce ? ", or give --force" : ""}.`,
  });
}
