import { createHash } from "node:crypto";
import { CrossbakeError } from "@crossbake/core";
import type { Response } from "undici";
import type { GitHub } from "./github.ts";

const UPLOAD_ATTEMPTS = 3;
const LARGEST_ASSET = 2 * 1024 ** 3;

interface Asset {
  id: number;
  name: string;
  state: string;
  /** Absent on old assets. */
  digest?: string | null;
}

interface Facts {
  id: number;
  tag_name: string;
  draft: boolean;
  immutable?: boolean;
  upload_url: string;
  html_url: string;
}

export interface Upload {
  name: string;
  sha256: string;
  content: Blob;
}

/** One GitHub release and its assets. */
export class Release {
  #assets: Asset[] = [];

  private constructor(
    private readonly github: GitHub,
    private readonly path: string,
    private facts: Facts,
  ) {}

  /** The release of a tag, whether it is published or a draft. */
  static async find(github: GitHub, repository: string, tag: string): Promise<Release | undefined> {
    const path = `/repos/${repository}/releases`;
    const response = await github.call(`${path}/tags/${encodeURIComponent(tag)}`, { accept: [404] });
    // A draft has no tag yet, and is found only in the list.
    const facts = response.ok
      ? ((await response.json()) as Facts)
      : (await github.list<Facts>(path)).findLast(({ tag_name }) => tag_name === tag);
    if (!facts) return undefined;
    const release = new Release(github, path, facts);
    await release.#refresh();
    return release;
  }

  /** Where releases are immutable, only a draft takes assets. */
  static async draft(github: GitHub, repository: string, tag: string): Promise<Release> {
    const path = `/repos/${repository}/releases`;
    const body = (): string => JSON.stringify({ tag_name: tag, name: tag, draft: true });
    const response = await github.call(path, { method: "POST", body, accept: [422] });
    const hint = "The repository needs at least one commit, for the tag to point at.";
    return new Release(github, path, await factsOf(response, tag, hint));
  }

  async publish(): Promise<void> {
    const { id, tag_name, draft } = this.facts;
    if (!draft) return;
    const body = (): string => JSON.stringify({ tag_name, draft: false });
    const response = await this.github.call(`${this.path}/${id}`, { method: "PATCH", body, accept: [422] });
    const hint = "The draft stays. The tag of an immutable release cannot be used again: raise --build-number.";
    this.facts = await factsOf(response, tag_name, hint);
  }

  get url(): string {
    return this.facts.html_url;
  }

  /** The SHA-256 of the published asset of this name. */
  async hashOf(name: string): Promise<string | undefined> {
    const asset = this.#published(name);
    if (!asset || asset.digest?.startsWith("sha256:")) return asset?.digest?.slice("sha256:".length);
    const hash = createHash("sha256");
    for await (const chunk of (await this.#download(asset)).body ?? []) hash.update(chunk);
    return hash.digest("hex");
  }

  async read(name: string): Promise<string | undefined> {
    const asset = this.#published(name);
    return asset && (await this.#download(asset)).text();
  }

  /** Frees a name, which every upload does first. */
  async remove(name: string): Promise<void> {
    if (this.facts.immutable) {
      throw new CrossbakeError(
        "already-published",
        `The release ${this.facts.tag_name} is immutable, and cannot take ${name}.`,
        {
          hint: "Deploy with a higher --build-number. Where several machines add to one release, give all but the last --draft.",
        },
      );
    }
    for (const { id } of this.#assets.filter((asset) => asset.name === name)) {
      await this.github.call(`${this.path}/assets/${id}`, { method: "DELETE", accept: [404] });
    }
    this.#assets = this.#assets.filter((asset) => asset.name !== name);
  }

  /** Adds an asset. One of that name must not be published with other bytes. */
  async upload({ name, sha256, content }: Upload): Promise<void> {
    const failure = (reason: string, hint: string): CrossbakeError =>
      new CrossbakeError("deploy-failed", `${name} ${reason}.`, { hint });
    if (content.size >= LARGEST_ASSET) throw failure("is over GitHub's limit of 2 GiB", "Split the package.");
    const address = `${this.facts.upload_url.replace(/\{.*/, "")}?name=${encodeURIComponent(name)}`;
    for (let attempt = 1; ; attempt++) {
      const published = await this.hashOf(name);
      if (published === sha256) return;
      if (published) throw alreadyPublished(name);
      // A failed upload leaves an empty asset, which blocks the name.
      await this.remove(name);
      const headers = { "content-type": "application/octet-stream" };
      const response = await this.github.call(address, {
        method: "POST",
        headers,
        body: () => content,
        accept: [422, 502],
      });
      if (response.ok) {
        const asset = (await response.json()) as Asset;
        this.#assets.push(asset);
        if (asset.name === name) return;
        throw failure(
          `was renamed to ${asset.name} by GitHub`,
          "Use only letters, digits and . _ + - in names and tags.",
        );
      }
      if (attempt === UPLOAD_ATTEMPTS)
        throw failure(`was refused: ${(await response.text()).slice(0, 300)}`, "Deploy again; what is uploaded stays.");
      await this.#refresh();
    }
  }

  async #refresh(): Promise<void> {
    this.#assets = await this.github.list<Asset>(`${this.path}/${this.facts.id}/assets`);
  }

  #published(name: string): Asset | undefined {
    return this.#assets.find((asset) => asset.name === name && asset.state === "uploaded");
  }

  #download({ id }: Asset): ReturnType<GitHub["call"]> {
    return this.github.call(`${this.path}/assets/${id}`, { headers: { accept: "application/octet-stream" } });
  }
}

async function factsOf(response: Response, tag: string, hint: string): Promise<Facts> {
  if (response.ok) return (await response.json()) as Facts;
  const message = `GitHub refused the release ${tag}: ${(await response.text()).slice(0, 300)}`;
  throw new CrossbakeError("deploy-failed", message, { hint });
}

export function alreadyPublished(name: string): CrossbakeError {
  return new CrossbakeError("already-published", `The release has another ${name}, which users may depend on.`, {
    hint: "Deploy with a higher --build-number, or raise the version.",
  });
}
