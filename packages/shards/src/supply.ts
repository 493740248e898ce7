import { constants } from "node:fs";
import { copyFile, mkdir, rename } from "node:fs/promises";
import { dirname, join } from "node:path";
import { CrossbakeError, reportTask } from "@crossbake/core";
import { chooseExecutor, type Executor, type ExecutorOptions, hostProblems } from "@crossbake/sandbox";
import type { Store } from "@crossbake/store";
import { armBubblewrap, isEmulatedOnArm } from "./arm-bubblewrap.ts";
import { bootstrap } from "./bootstrap.ts";
import { groupRequest } from "./catalog.ts";
import { describeImage, IMAGE_FILE, type ImageDescriptor, soundDescriptor } from "./image.ts";
import { type FetchedInput, fetchGroup } from "./inputs.ts";
import { fetchFromMirror, fetchFromRemote, prefetchTools, remoteKeyOf } from "./mirror.ts";
import { chooseMountMethod, Mounter } from "./mounter.ts";
import { type Pins, PinsRenewed } from "./pins.ts";
import { keyOf, type PinnedGroup, type Shard } from "./resolve.ts";
import { setImageOwner } from "./squashfs.ts";
import { obtainTools, type Tools } from "./tools.ts";

/** Without these no locked program starts, so there is no point in downloading one. */
const FATAL_CHECKS = ["system", "noexec"];

export interface StoredImage {
  path: string;
  descriptor: ImageDescriptor;
}

/** Turns pinned shards into images and folders. Each piece of work is done once in a run, whoever asks. */
export class Supply {
  readonly #work = new Map<string, Promise<unknown>>();
  readonly #closers: (() => Promise<void>)[] = [];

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
    return this.#once(`image ${shard.id}`, () => this.#soundImage("shard", shard, (entry) => this.#make(shard, entry)));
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
      bubblewrap: (await isEmulatedOnArm()) ? await this.#armBubblewrap() : tools.command("bwrap"),
      launcher: (await this.#mounter())?.launcher,
      probeRoot: tools.root,
      folder: await this.store.temporaryFolder("executor"),
      home: this.store.home,
    };
  }

  tools(): Promise<Tools> {
    const request = groupRequest("tools");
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
  }

  #armBubblewrap(): Promise<string[]> {
    const request = groupRequest("bubblewrap-arm64");
    const files = this.pins.filesOf(request);
    return armBubblewrap(this.store, this.pins.digestOf(files).slice(0, 32), () => this.fetch({ request, files }));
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

  async #tree(shard: Shard): Promise<string> {
    const [tools, key] = [await this.tools(), keyOf(shard)];
    const found = await this.store.find("shard-tree", key);
    if (found && (await tools.isSealed(join(found, "root")))) return join(found, "root");
    if (found) await this.#discard("shard-tree", shard);
    const image = await this.image(shard);
    const entry = await this.store.obtain("shard-tree", key, (staging) =>
      reportTask(this.store.emit, `Unpacking the shard ${shard.name}`, async () => {
        await tools.run("unsquashfs", [
          "-quiet",
          "-no-progress",
          "-no-xattrs",
          "-d",
          join(staging, "root"),
          image.path,
        ]);
        await tools.seal(join(staging, "root"));
      }),
    );
    return join(entry, "root");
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

  async #make(shard: Shard, entry: string): Promise<void> {
    if (await fetchFromMirror(this.store, shard, entry)) return;
    if (await fetchFromRemote(this.store, shard, entry)) return;
    // First, so that a host with no sandbox learns of it before the large downloads.
    const [executor, tools] = [await this.executor(), await this.tools()];
    const [inputs, layers] = await Promise.all([
      this.#once(`inputs ${shard.id}`, () => Promise.all(shard.inputs.map((group) => this.fetch(group)))),
      Promise.all(shard.builtWith.map((other) => this.layer(other))),
    ]);
    await this.store.withTemporaryFolder("bootstrap", async (scratch) => {
      const workshop = {
        executor,
        tools,
        inputs: inputs.flat(),
        layers: layers.length ? layers : [tools.root],
        scratch,
      };
      const tree = await reportTask(this.store.emit, `Making the shard ${shard.name}`, () =>
        bootstrap(shard, entry, workshop),
      );
      if (await this.#mounter()) return;
      await this.store.obtain("shard-tree", keyOf(shard), (staging) => rename(tree, join(staging, "root")));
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
