import { EventEmitter, once } from "node:events";
import { constants } from "node:fs";
import { copyFile, mkdir } from "node:fs/promises";
import { dirname, join } from "node:path";
import { CrossbakeError, reportTask } from "@crossbake/core";
import { chooseExecutor, type Executor, type ExecutorOptions, hostProblems } from "@crossbake/sandbox";
import { dropFiles, type Store } from "@crossbake/store";
import { bootstrap } from "./bootstrap.ts";
import { toolsRequest } from "./catalog.ts";
import { describeImage, IMAGE_FILE, type ImageDescriptor, packImage, soundDescriptor, unpackImage } from "./image.ts";
import { type FetchedInput, fetchGroup } from "./inputs.ts";
import { fetchFromMirror, fetchFromRemote, prefetchTools, remoteKeyOf } from "./mirror.ts";
import { chooseMountMethod, Mounter } from "./mounter.ts";
import { type Pins, PinsRenewed } from "./pins.ts";
import { keyOf, type PinnedGroup, type Shard } from "./resolve.ts";
import { setImageOwner } from "./squashfs.ts";
import { obtainTools, type Tools } from "./tools.ts";
import { withTwins } from "./twins.ts";

/** Without these no locked program starts, so there is no point in downloading one. */
const FATAL_CHECKS = ["system", "noexec"];

/** Downloads of this size together are not kept beside the shard that holds their contents. */
const BULKY_BYTES = 16e6;

export interface StoredImage {
  path: string;
  descriptor: ImageDescriptor;
}

/**
 * Turns pinned shards into folders, and into images where one is to be mounted or shared. Each piece of work is done
 * once in a run, whoever asks.
 */
export class Supply {
  readonly #work = new Map<string, Promise<unknown>>();
  readonly #closers: (() => Promise<void>)[] = [];
  /** The hashes of bulky downloads whose shards are made. */
  readonly #spent = new Set<string>();
  readonly #downloads = new EventEmitter();
  readonly #rootArrived = once(this.#downloads, "arrived");

  constructor(
    private readonly store: Store,
    private readonly pins: Pins,
  ) {}

  /** The folder at which a sandbox of `executor()` finds the shard's files. */
  layer(shard: Shard): Promise<string> {
    return this.#once(`layer ${shard.id}`, async () => {
      await this.#share(shard);
      const mounter = await this.#mounter();
      if (!mounter) return this.#tree(shard);
      const folder = join(await this.store.temporaryFolder("mount"), "root");
      await mkdir(folder);
      await mounter.mount(await this.#ownImage(shard), folder);
      return folder;
    });
  }

  image(shard: Shard): Promise<StoredImage> {
    return this.#once(`image ${shard.id}`, () => this.#soundImage("shard", shard, (entry) => this.#pack(shard, entry)));
  }

  executor(): Promise<Executor> {
    return this.#once("executor", async () => {
      const executor = await chooseExecutor(await this.executorOptions());
      this.#closers.unshift(() => executor.close());
      return executor;
    });
  }

  async executorOptions(): Promise<ExecutorOptions> {
    const tools = await this.tools();
    return {
      bubblewrap: tools.command("bwrap"),
      launcher: (await this.#mounter())?.launcher,
      probeRoot: tools.root,
      folder: await this.store.temporaryFolder("executor"),
      home: this.store.home,
    };
  }

  tools(): Promise<Tools> {
    const request = toolsRequest();
    const files = this.pins.filesOf(request);
    const key = this.pins.digestOf(files).slice(0, 32);
    return this.#once(`tools ${key}`, async () => {
      const fatal = (await hostProblems(this.store.home)).find(({ name }) => FATAL_CHECKS.includes(name));
      if (fatal) throw new CrossbakeError("no-sandbox", fatal.detail, { hint: fatal.remedy, kind: "host" });
      return obtainTools(this.store, key, async () => {
        await prefetchTools(this.store, files);
        return this.fetch({ request, files });
      });
    });
  }

  /** Throws `PinsRenewed` where the files had rotted, after which shards have to be resolved again. */
  async fetch({ request, files }: PinnedGroup): Promise<FetchedInput[]> {
    try {
      return await fetchGroup(this.store, files);
    } catch (error) {
      if (!(error instanceof CrossbakeError && error.code === "pin-rotted")) throw error;
      await this.pins.replaceRotted(request, files, error);
      throw new PinsRenewed();
    }
  }

  async close(): Promise<void> {
    await Promise.allSettled(this.#work.values());
    for (const close of this.#closers.splice(0)) await close();
    // They would only be fetched again, so a failure here fails nothing.
    await dropFiles(this.store, [...this.#spent]).catch(() => {});
  }

  async #share(shard: Shard): Promise<void> {
    const { remote } = this.store;
    if (!remote?.isWritable || (await remote.list(remoteKeyOf(shard)))) return;
    await remote.putEntry(remoteKeyOf(shard), dirname((await this.image(shard)).path));
  }

  #mounter(): Promise<Mounter | undefined> {
    return this.#once("mounter", async () => {
      const method = await chooseMountMethod(this.store.home);
      if (method === "unpack") return undefined;
      const mounter = await Mounter.start(method, await this.tools());
      this.#closers.push(() => mounter.close());
      return mounter;
    });
  }

  #tree(shard: Shard): Promise<string> {
    return this.#once(`tree ${shard.id}`, async () => {
      const tree = await this.#storedTree(shard);
      if (tree) return tree;
      const entry = await this.store.obtain("shard-tree", keyOf(shard), (staging) =>
        this.#grow(shard, join(staging, "root")),
      );
      return join(entry, "root");
    });
  }

  async #storedTree(shard: Shard): Promise<string | undefined> {
    const [tools, found] = [await this.tools(), await this.store.find("shard-tree", keyOf(shard))];
    if (found && (await tools.isSealed(join(found, "root")))) return join(found, "root");
    if (found) await this.#discard("shard-tree", shard);
    return undefined;
  }

  /** It takes no lock on an image, since a run that packs one waits for the tree. */
  #grow(shard: Shard, tree: string): Promise<void> {
    return this.store.withTemporaryFolder("image", async (fetched) => {
      const stored = await this.store.find("shard", keyOf(shard));
      const isSound = stored !== undefined && (await soundDescriptor(stored)) !== undefined;
      if (stored && !isSound) await this.#discard("shard", shard);
      if (!isSound && !(await this.#fetchImage(shard, fetched))) return this.#make(shard, tree);
      await reportTask(this.store.emit, `Unpacking the shard ${shard.name}`, async () =>
        unpackImage(await this.tools(), isSound ? stored : fetched, tree),
      );
    });
  }

  async #pack(shard: Shard, entry: string): Promise<void> {
    const stored = await this.#storedTree(shard);
    if (!stored && (await this.#fetchImage(shard, entry))) return;
    await this.store.withTemporaryFolder("tree", async (scratch) => {
      // Where images are mounted, the store's disk is no place for a tree.
      const isPassing = !stored && (await this.#mounter()) !== undefined;
      if (isPassing) await this.#make(shard, join(scratch, "root"));
      const tree = isPassing ? join(scratch, "root") : (stored ?? (await this.#tree(shard)));
      await packImage(await this.tools(), shard, tree, entry);
    });
  }

  async #fetchImage(shard: Shard, folder: string): Promise<boolean> {
    return (await fetchFromMirror(this.store, shard, folder)) || fetchFromRemote(this.store, shard, folder);
  }

  /** Images belong to root. Any other user mounts a patched copy. */
  async #ownImage(shard: Shard): Promise<string> {
    const uid = process.getuid?.() ?? 0;
    if (uid === 0) return (await this.image(shard)).path;
    const { path } = await this.#soundImage(`shard-uid${uid}`, shard, async (entry) => {
      await copyFile((await this.image(shard)).path, join(entry, IMAGE_FILE), constants.COPYFILE_FICLONE);
      await setImageOwner(join(entry, IMAGE_FILE), uid);
      await describeImage(entry, shard);
    });
    return path;
  }

  async #soundImage(kind: string, shard: Shard, make: (entry: string) => Promise<void>): Promise<StoredImage> {
    const entry = await this.store.obtain(kind, keyOf(shard), make);
    const descriptor = await soundDescriptor(entry);
    if (descriptor) return { path: join(entry, IMAGE_FILE), descriptor };
    await this.#discard(kind, shard);
    return this.#soundImage(kind, shard, make);
  }

  async #make(shard: Shard, tree: string): Promise<void> {
    // First, so that a host with no sandbox learns of it before the large downloads.
    const [executor, tools] = [await this.executor(), await this.tools()];
    const [inputs, layers] = await Promise.all([
      this.#inputs(shard),
      Promise.all(withTwins(shard.builtWith).map((other) => this.layer(other))),
    ]);
    const workshop = { executor, tools, inputs, layers: layers.length ? layers : [tools.root] };
    await this.store.withTemporaryFolder("bootstrap", (scratch) =>
      reportTask(this.store.emit, `Making the shard ${shard.name}`, () =>
        bootstrap(shard, tree, { ...workshop, scratch }),
      ),
    );
    const downloads = shard.inputs.flatMap(({ files }) => files);
    if (downloads.reduce((sum, { size = 0 }) => sum + size, 0) < BULKY_BYTES) return;
    for (const { sha256 } of downloads) this.#spent.add(sha256);
  }

  /** The root's come first, so that it is made while the others arrive. */
  #inputs(shard: Shard): Promise<FetchedInput[]> {
    return this.#once(`inputs ${shard.id}`, async () => {
      const [root] = shard.builtWith;
      if (root) await Promise.race([this.layer(root), this.#rootArrived]);
      const inputs = await Promise.all(shard.inputs.map((group) => this.fetch(group)));
      this.#downloads.emit("arrived");
      return inputs.flat();
    });
  }

  async #discard(kind: string, shard: Shard): Promise<void> {
    this.store.emit({
      type: "warning",
      message: `The stored shard ${shard.name} was damaged, and will be made again.`,
    });
    await this.store.remove(kind, keyOf(shard));
  }

  #once<T>(key: string, work: () => Promise<T>): Promise<T> {
    const known = this.#work.get(key) as Promise<T> | undefined;
    if (known) return known;
    const started = work();
    this.#work.set(key, started);
    // Whoever asks after a renewal must not get its signal again.
    started.catch((error: unknown) => error instanceof PinsRenewed && this.#work.delete(key));
    return started;
  }
}
