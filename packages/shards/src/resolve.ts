import { readFileSync } from "node:fs";
import { sha256, sha256OfValue, shippedPath } from "@crossbake/core";
import type { GroupRequest, ShardRequest } from "./catalog.ts";
import type { LockedInput } from "./inputs.ts";
import type { Pins } from "./pins.ts";

const ID_LENGTH = 32;

export interface PinnedGroup {
  request: GroupRequest;
  files: readonly LockedInput[];
}

/** A shard with every input pinned. Its `id` covers all that decides its contents. */
export interface Shard extends Pick<ShardRequest, "name" | "scripts" | "parameters"> {
  id: string;
  inputs: readonly PinnedGroup[];
  builtWith: readonly Shard[];
  twin?: Shard;
}

const scriptHashes = new Map<string, string>();
/** What requests have come to, under each state of the pins. */
const resolved = new WeakMap<object, WeakMap<ShardRequest, Shard>>();

export function scriptPath(name: string): string {
  return shippedPath("shards", "scripts", name);
}

export function resolveShard(request: ShardRequest, pins: Pins): Shard {
  const shards = resolved.get(pins.state) ?? new WeakMap<ShardRequest, Shard>();
  resolved.set(pins.state, shards);
  const known = shards.get(request);
  if (known) return known;
  const { name, scripts, parameters } = request;
  const inputs = request.inputs.map((group) => ({ request: group, files: pins.filesOf(group) }));
  const builtWith = request.builtWith.map((other) => resolveShard(other, pins));
  const identity = [
    scripts.map(hashOfScript),
    parameters,
    inputs.map(({ files }) => pins.digestOf(files)),
    builtWith.map(({ id }) => id),
  ];
  const id = sha256OfValue(identity).slice(0, ID_LENGTH);
  const twin = request.twin && pins.allowTwins() ? resolveShard(request.twin, pins) : undefined;
  const shard = { name, id, scripts, parameters, inputs, builtWith, twin };
  shards.set(request, shard);
  return shard;
}

/** What the store and a mirror know the shard by. */
export function keyOf({ name, id }: Pick<Shard, "name" | "id">): string {
  return `${name}.${id}`;
}

function hashOfScript(name: string): string {
  const hash = scriptHashes.get(name) ?? sha256(readFileSync(scriptPath(name)));
  scriptHashes.set(name, hash);
  return hash;
}
