import {
  baseTriplet,
  type ConcretePlatform,
  clangTargetOf,
  microarchitecturesFor,
  targetOf,
} from "@crossbake/platform";
import twinTable from "../../../shards/arm64/definitions.json" with { type: "json" };
import armInputTable from "../../../shards/arm64/inputs.json" with { type: "json" };
import definitionTable from "../../../shards/definitions.json" with { type: "json" };
import inputTable from "../../../shards/inputs.json" with { type: "json" };
import { isArmHost, wantsArmPrograms } from "./host.ts";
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
  /** Its programs for ARM64, where those are wanted. */
  twin?: ShardRequest;
}

/** What a shard for one target is made for. */
export interface ShardTarget {
  platform: ConcretePlatform;
  /** The oldest C library or OS release. */
  floor: string;
}

const DEFINITIONS: Record<string, Definition> = definitionTable;
/** By the definition that each is the twin of. */
const TWINS: Record<string, Definition> = twinTable;
/** Ends the names of twins, and of the groups that stand for others on ARM. */
const ON_ARM = "-on-arm64";
/** The groups that each of the package's locks pins, by its path in shards/. */
export const SHIPPED_LOCKS: Record<string, Record<string, InputGroup>> = {
  "lock.json": inputTable,
  "arm64/lock.json": armInputTable,
};
export const INPUT_GROUPS: Record<string, InputGroup> = { ...inputTable, ...armInputTable };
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
  const defined = variant ? `${kind}-${variant}` : kind;
  const definition = DEFINITIONS[defined];
  if (!definition) throw new Error(`No shard is defined as ${kind}.`);
  const { parameters = [] } = definition;
  const name = target && parameters.length > 0 ? `${kind}-${suffixOf(target, parameters)}` : kind;
  const request = requestOf(name, definition, target);
  const twin = wantsArmPrograms() ? TWINS[defined] : undefined;
  return twin ? { ...request, twin: twinOf(request, requestOf(name + ON_ARM, twin, target)) } : request;
}

/** A twin's script sees the shard that it is to cover, and is told which packages' programs to take. */
function twinOf(shard: ShardRequest, twin: ShardRequest): ShardRequest {
  const packages = twin.inputs.flatMap(({ group }) => packagesOf(group)).join(" ");
  return { ...twin, parameters: { packages }, builtWith: [...twin.builtWith, shard] };
}

function requestOf(name: string, definition: Definition, target?: ShardTarget): ShardRequest {
  const { scripts, inputs = [], builtWith = [], parameters = [] } = definition;
  const values = target ? parametersOf(target) : {};
  const groupNames = inputs.map((name) => name.replace(/\{(\w+)\}/, (_, parameter) => values[parameter] ?? ""));
  return {
    name,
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

/** The programs that start sandboxes. They are always the host's own, since QEMU refuses to make namespaces. */
export function toolsRequest(): GroupRequest {
  return groupRequest(isArmHost() ? `tools${ON_ARM}` : "tools");
}

/** Each group whose programs a twin replaces, with the group that has them for ARM64. */
export function twinnedGroups(): { own: GroupRequest; twin: GroupRequest; packages: readonly string[] }[] {
  return Object.keys(inputTable)
    .filter((name) => name !== "tools" && name + ON_ARM in armInputTable)
    .map((name) => ({ own: groupRequest(name), twin: groupRequest(name + ON_ARM) }))
    .map((pair) => ({ ...pair, packages: packagesOf(pair.twin.group) }));
}

function packagesOf(group: InputGroup): readonly string[] {
  return "debian" in group ? group.debian : [];
}

function suffixOf({ platform, floor }: ShardTarget, parameters: readonly string[]): string {
  const hasOwnFloor = parameters.includes("floor") && floor !== targetOf(platform).floor;
  return baseTriplet(platform) + (hasOwnFloor ? `-${floor}` : "");
}

function parametersOf({ platform, floor }: ShardTarget): Record<string, string | undefined> {
  const { target, zigTarget, glibcFolders, debianArch, gcc, rustTarget } = targetOf(platform);
  const [baseline] = microarchitecturesFor(platform);
  return {
    target,
    floor,
    system: platform.tags.libc ?? platform.os,
    clang_target: clangTargetOf(platform, floor),
    cpu_flags: baseline?.clangFlags.join(" "),
    zig_target: zigTarget,
    glibc_folders: glibcFolders?.join(" "),
    debian_arch: debianArch,
    gcc_target: gcc?.target,
    gcc_flags: gcc && baseline && [...baseline.gccFlags, ...gcc.flags].join(" "),
    rust_target: rustTarget,
  };
}
