import { baseTriplet, type ConcretePlatform, microarchitecturesFor, targetOf } from "@crossbake/platform";
import definitionTable from "../../../shards/definitions.json" with { type: "json" };
import inputTable from "../../../shards/inputs.json" with { type: "json" };
import type { InputGroup, LockedInput } from "./inputs.ts";

/** An entry of shards/definitions.json, whose schema describes the fields. */
interface Definition {
  scripts: string[];
  inputs?: string[];
  builtWith?: string[];
  parameters?: string[];
}

export interface GroupRequest {
  name: string;
  group: InputGroup;
  /** Given for a group that shards/lock.json does not hold. */
  locked?: readonly LockedInput[];
}

/** One shard, before its inputs are looked up in a lock. */
export interface ShardRequest {
  name: string;
  /** Names of files in shards/scripts. The first is run, and may read the others. */
  scripts: readonly string[];
  /** The script's variables. */
  parameters: Readonly<Record<string, string>>;
  inputs: readonly GroupRequest[];
  /** The root in which the script runs. If empty, it runs on the bare tools. */
  builtWith: readonly ShardRequest[];
}

/** What a shard for one target is made for. */
export interface ShardTarget {
  platform: ConcretePlatform;
  /** The oldest C library or OS release. */
  floor: string;
}

const DEFINITIONS: Record<string, Definition> = definitionTable;
export const INPUT_GROUPS: Record<string, InputGroup> = inputTable;
/** A large plan asks for the same few shards thousands of times. */
const requests = new Map<string, ShardRequest>();

/** The shard of this kind. `sysroot` and `c++` stand for whichever definition the target's row names. */
export function shardRequest(kind: string, target?: ShardTarget): ShardRequest {
  const key = target ? `${kind} ${baseTriplet(target.platform)} ${target.floor}` : kind;
  const request = requests.get(key) ?? newRequest(kind, target);
  requests.set(key, request);
  return request;
}

function newRequest(kind: string, target?: ShardTarget): ShardRequest {
  const row = target && targetOf(target.platform);
  const variant = kind === "sysroot" ? row?.sysroot : kind === "c++" ? row?.cxx : undefined;
  const definition = DEFINITIONS[variant ? `${kind}-${variant}` : kind];
  if (!definition) throw new Error(`No shard is defined as ${kind}.`);
  const { scripts, inputs = [], builtWith = [], parameters = [] } = definition;
  const values = target ? parametersOf(target) : {};
  const groupNames = inputs.map((name) => name.replace(/\{(\w+)\}/, (_, parameter) => values[parameter] ?? ""));
  return {
    name: target && parameters.length > 0 ? `${kind}-${suffixOf(target, parameters)}` : kind,
    scripts,
    parameters: Object.fromEntries(parameters.map((name) => [name, values[name] ?? ""])),
    inputs: groupNames.map(groupRequest),
    builtWith: builtWith.map((other) => shardRequest(other, target)),
  };
}

export function groupRequest(name: string): GroupRequest {
  const group = INPUT_GROUPS[name];
  if (!group) throw new Error(`shards/inputs.json has no group ${name}.`);
  return { name, group };
}

function suffixOf({ platform, floor }: ShardTarget, parameters: readonly string[]): string {
  const hasOwnFloor = parameters.includes("floor") && floor !== targetOf(platform).floor;
  return baseTriplet(platform) + (hasOwnFloor ? `-${floor}` : "");
}

function parametersOf({ platform, floor }: ShardTarget): Record<string, string | undefined> {
  const { target, clangTarget, zigTarget, glibcFolders, debianArch, gcc, rustTarget } = targetOf(platform);
  const [baseline] = microarchitecturesFor(platform);
  return {
    target,
    floor,
    system: platform.tags.libc ?? platform.os,
    clang_target: platform.os === "linux" ? clangTarget : `${clangTarget}${floor}`,
    cpu_flags: baseline?.clangFlags.join(" "),
    zig_target: zigTarget,
    glibc_folders: glibcFolders?.join(" "),
    debian_arch: debianArch,
    gcc_target: gcc?.target,
    gcc_flags: gcc && baseline && [...baseline.gccFlags, ...gcc.flags].join(" "),
    rust_target: rustTarget,
  };
}
