import { join } from "node:path";
import { CrossbakeError, sha256, shippedPath } from "@crossbake/core";
import type { Store } from "@crossbake/store";
import { type GroupRequest, groupRequest } from "./catalog.ts";
import { type LockedInput, resolveGroup } from "./inputs.ts";
import { type LockedGroups, readLockFile, writeLockFile } from "./lock-file.ts";

const RENEWALS = "renewed.lock.json";

export function shippedLockPath(): string {
  return shippedPath("shards", "lock.json");
}

/** Which files each group of inputs stands for: those of its lock, unless the store holds a renewal of them. */
export class Pins {
  readonly #digests = new WeakMap<readonly LockedInput[], string>();
  #warned = false;

  private constructor(
    private readonly store: Store,
    private readonly shipped: LockedGroups,
    private renewed: LockedGroups,
    readonly locked: boolean,
  ) {}

  /** `locked` ignores renewals, and forbids new ones. */
  static async open(store: Store, locked: boolean): Promise<Pins> {
    const renewed = locked ? {} : await readLockFile(join(store.home, RENEWALS));
    return new Pins(store, await readLockFile(shippedLockPath()), renewed, locked);
  }

  /** Stands for the pins as they are now. A renewal replaces it. */
  get state(): object {
    return this.renewed;
  }

  isPinned({ name }: GroupRequest): boolean {
    return Object.hasOwn(this.shipped, name);
  }

  filesOf(request: GroupRequest): readonly LockedInput[] {
    return this.renewed[this.#renewalKey(request)] ?? this.#originalOf(request);
  }

  digestOf(files: readonly LockedInput[]): string {
    const digest = this.#digests.get(files) ?? sha256(files.map((file) => file.sha256).join());
    this.#digests.set(files, digest);
    return digest;
  }

  /** Replaces files that Debian has deleted. Throws `rot` where that is forbidden, or changes nothing. */
  async replaceRotted(request: GroupRequest, rotted: readonly LockedInput[], rot: CrossbakeError): Promise<void> {
    if (this.locked) {
      const hint = "Leave out --locked to take Debian's current files, or add a snapshot to CROSSBAKE_DEBIAN_MIRROR.";
      throw new CrossbakeError(rot.code, rot.message, { hint, kind: rot.kind, cause: rot });
    }
    await this.renew(request, rotted);
    if (this.digestOf(this.filesOf(request)) === this.digestOf(rotted)) throw rot;
    if (this.#warned) return;
    this.#warned = true;
    this.store.emit({
      type: "warning",
      message: `${rot.message} Debian's current files take their place, so tarballs may differ from other machines'.`,
      hint: `The new pins are in ${join(this.store.home, RENEWALS)}. --locked makes this an error.`,
    });
  }

  /** Looks the group up in Debian's index again, unless another run has replaced `outdated` meanwhile. */
  renew(request: GroupRequest, outdated = this.filesOf(request)): Promise<void> {
    const file = join(this.store.home, RENEWALS);
    return this.store.withLock("renewing pins", async () => {
      this.renewed = await readLockFile(file);
      if (this.digestOf(this.filesOf(request)) !== this.digestOf(outdated)) return;
      const files = await this.lookUp(request);
      if (this.digestOf(files) === this.digestOf(outdated)) return;
      this.renewed = { ...this.renewed, [this.#renewalKey(request)]: files };
      await writeLockFile(file, this.renewed);
    });
  }

  lookUp({ group }: GroupRequest): Promise<LockedInput[]> {
    const beside = ("beside" in group && group.beside) || [];
    const present = beside.flatMap((name) => this.filesOf(groupRequest(name)));
    return resolveGroup(this.store, group, present);
  }

  #originalOf({ name, locked }: GroupRequest): readonly LockedInput[] {
    const files = locked ?? this.shipped[name];
    if (files) return files;
    throw new CrossbakeError("bad-lock", `${shippedLockPath()} lacks the group ${name}.`, {
      hint: "Install Crossbake again. In a checkout, run crossbake shards update --write.",
      kind: "host",
    });
  }

  /** A newer lock makes an old renewal irrelevant, since its digest differs. */
  #renewalKey(request: GroupRequest): string {
    return `${request.name} ${this.digestOf(this.#originalOf(request)).slice(0, 16)}`;
  }
}

/** A signal within this package: shards that were resolved before it have outdated ids. */
export class PinsRenewed extends Error {}
