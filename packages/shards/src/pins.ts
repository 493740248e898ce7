import { join } from "node:path";
import { CrossbakeError, sha256, sha256OfValue, shippedPath } from "@crossbake/core";
import type { Store } from "@crossbake/store";
import { type GroupRequest, groupRequest, SHIPPED_LOCKS } from "./catalog.ts";
import { type LockedInput, resolveGroup } from "./inputs.ts";
import { type LockedGroups, readLockFile, writeLockFile } from "./lock-file.ts";
import type { ProjectLock } from "./project-lock.ts";
import { unequalTwins } from "./twins.ts";

const RENEWALS = "renewed.lock.json";
const LOCK_AGAIN = "Run crossbake shards lock again, and commit the result.";

export function shippedLockPath(name = "lock.json"): string {
  return shippedPath("shards", name);
}

/** Which files each group of inputs stands for: a renewal in the store, else the project's pins, else its own lock's. */
export class Pins {
  readonly #digests = new WeakMap<readonly LockedInput[], string>();
  #warned = false;
  #twins: { state: object; areEqual: boolean } | undefined;

  private constructor(
    private readonly store: Store,
    private readonly shipped: LockedGroups,
    private renewed: LockedGroups,
    readonly locked: boolean,
    readonly project: ProjectLock | undefined,
  ) {}

  /** `locked` ignores renewals, and forbids new ones. */
  static async open(store: Store, locked: boolean, project?: ProjectLock): Promise<Pins> {
    const renewed = locked ? {} : await readLockFile(join(store.home, RENEWALS));
    const shipped = await Promise.all(Object.keys(SHIPPED_LOCKS).map((name) => readLockFile(shippedLockPath(name))));
    return new Pins(store, Object.assign({}, ...shipped), renewed, locked, project);
  }

  /** Stands for the pins as they are now. A renewal replaces it. */
  get state(): object {
    return this.renewed;
  }

  /** What Crossbake's own lock has, whatever takes its place. */
  shippedFilesOf({ name }: GroupRequest): readonly LockedInput[] | undefined {
    return Object.hasOwn(this.shipped, name) ? this.shipped[name] : undefined;
  }

  filesOf(request: GroupRequest): readonly LockedInput[] {
    const renewal = this.renewed[this.#renewalKey(request)];
    const pinned = this.project?.groups[this.#projectKey(request)];
    if (this.project && renewal) {
      this.#warnOnce(`The pins of ${request.name} were renewed in this store, and differ from ${this.project.file}.`);
    } else if (this.project && !pinned && !request.locked) {
      this.#warnOnce(`${this.project.file} has no pins for ${request.name} as this Crossbake defines it.`);
    }
    return renewal ?? pinned ?? this.#originalOf(request);
  }

  /** Whether the ARM64 programs are the same releases as those that they replace. Warns if not. */
  allowTwins(): boolean {
    if (this.#twins?.state !== this.state) {
      const warning = unequalTwins((request) => this.filesOf(request));
      if (warning && this.#twins?.areEqual !== false) this.store.emit(warning);
      this.#twins = { state: this.state, areEqual: !warning };
    }
    return this.#twins.areEqual;
  }

  digestOf(files: readonly LockedInput[]): string {
    const digest = this.#digests.get(files) ?? sha256(files.map((file) => file.sha256).join());
    this.#digests.set(files, digest);
    return digest;
  }

  /** The pins in use, as a project's lock holds them: those of `requests`, and what has replaced recipes' own. */
  inUse(requests: readonly GroupRequest[]): LockedGroups {
    // The warning would only ask for what is being done.
    this.#warned = true;
    const scope = this.project ? ` ${this.project.digest}` : "";
    const pattern = new RegExp(`^(hostTools .*?(?<! [0-9a-f]{16}) [0-9a-f]{16})${scope}$`);
    const ofRecipes = [
      ...Object.entries(this.project?.groups ?? {}).filter(([key]) => key.startsWith("hostTools ")),
      ...Object.entries(this.renewed).flatMap(([key, files]) =>
        pattern.test(key) ? [[key.replace(pattern, "$1"), files]] : [],
      ),
    ];
    return Object.fromEntries([
      ...requests.map((request) => [this.#projectKey(request), this.filesOf(request)]),
      ...ofRecipes,
    ]);
  }

  /** Replaces files that Debian has deleted. Throws `rot` where that is forbidden, or changes nothing. */
  async replaceRotted(request: GroupRequest, rotted: readonly LockedInput[], rot: CrossbakeError): Promise<void> {
    if (this.locked) {
      const hint = "Leave out --locked to take Debian's current files, or set CROSSBAKE_DEBIAN_ARCHIVE.";
      throw new CrossbakeError(rot.code, rot.message, { hint, kind: rot.kind, cause: rot });
    }
    const mayWarn = !this.#warned;
    this.#warned = true;
    await this.renew(request, rotted);
    if (this.digestOf(this.filesOf(request)) === this.digestOf(rotted)) throw rot;
    if (!mayWarn) return;
    const remedy = this.project ? LOCK_AGAIN : "crossbake shards lock writes them to a file that machines can share.";
    this.store.emit({
      type: "warning",
      message: `${rot.message} Debian's current files take their place, so tarballs may differ from other machines'.`,
      hint: `The new pins are in ${join(this.store.home, RENEWALS)}. ${remedy} --locked makes this an error.`,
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

  #warnOnce(message: string): void {
    if (!this.#warned) this.store.emit({ type: "warning", message, hint: LOCK_AGAIN });
    this.#warned = true;
  }

  #originalOf({ name, locked }: GroupRequest): readonly LockedInput[] {
    const files = locked ?? this.shipped[name];
    if (files) return files;
    throw new CrossbakeError("bad-lock", `The locks in ${shippedPath("shards")} lack the group ${name}.`, {
      hint: "Install Crossbake again. In a checkout, run crossbake shards update --write.",
      kind: "host",
    });
  }

  #originalKey(request: GroupRequest): string {
    return `${request.name} ${this.digestOf(this.#originalOf(request)).slice(0, 16)}`;
  }

  /** A project's pins outlast a newer lock of Crossbake's, but not a change of what the group is to hold. */
  #projectKey(request: GroupRequest): string {
    return request.locked ? this.#originalKey(request) : `${request.name} ${sha256OfValue(request.group).slice(0, 8)}`;
  }

  /** A renewal answers one lock, and so is irrelevant under a newer one, or under another project's. */
  #renewalKey(request: GroupRequest): string {
    return this.#originalKey(request) + (this.project ? ` ${this.project.digest}` : "");
  }
}

/** A signal within this package: shards that were resolved before it have outdated ids. */
export class PinsRenewed extends Error {}
