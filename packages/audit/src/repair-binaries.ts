import { open } from "node:fs/promises";
import { type ElfImage, loadCommandsPatch, signatureState } from "@crossbake/binary";
import processors from "../../../platforms/processors.json" with { type: "json" };
import type { Binary, BinaryEdit } from "./check.ts";
import { ownFoldersFirst } from "./linkage.ts";
import { binaryOf } from "./machine.ts";
import { unshare } from "./repair-files.ts";
import type { Tree } from "./tree.ts";

/** Runs patchelf and LLVM's tools on a package. Their input is untrusted, so the caller gives them a sandbox. */
export interface EditTools {
  /** Runs every command in the package's folder. Resolves to what those that failed have printed. */
  run(commands: readonly (readonly string[])[], format: "elf" | "macho"): Promise<string>;
}

/** The largest page that the architecture's kernels use. */
function pageSizeOf(arch: string): number {
  return (processors as Record<string, { uname: string; pageSize?: number }>)[arch]?.pageSize ?? 0x1000;
}

/** Edits binaries, and reads each again. Returns what is wrong with each one that is not as intended. */
export async function editBinaries(
  tree: Tree,
  tools: EditTools,
  edits: ReadonlyMap<Binary, readonly BinaryEdit[]>,
): Promise<Map<string, string>> {
  const plans = [...edits].map(([binary, list]) => ({ binary, goal: goalOf(binary, list) }));
  const problems = new Map<string, string>();
  if (!plans[0]) return problems;
  for (const { binary, goal } of plans) await prepare(binary, goal);
  const format = plans[0].binary.image.format === "elf" ? "elf" : "macho";
  const commandsFor = format === "elf" ? patchelfCommands : machOCommands;
  const output = await tools.run(
    plans.flatMap(({ binary, goal }) => commandsFor(binary, goal)),
    format,
  );
  tree.refresh(plans.map(({ binary }) => binary.path));
  for (const { binary, goal } of plans) {
    const fault = faultOf(binaryOf(tree.own(binary.path), binary.image), goal);
    if (fault) problems.set(binary.path, `After its repair, ${fault}.${output && `\n${output.trim()}`}`);
  }
  return problems;
}

/** What a binary's load commands are to be. */
interface Goal {
  libraryName: string | undefined;
  /** The present ones, by their new names. */
  needed: string[];
  added: string[];
  rpaths: string[];
  sign: boolean;
}

function goalOf(binary: Binary, edits: readonly BinaryEdit[]): Goal {
  const { image } = binary;
  const renames = new Map(edits.flatMap(({ renames = {} }) => Object.entries(renames)));
  const replaced = (rpath: string): string[] => {
    const edit = edits.find(({ dropRpaths }) => dropRpaths?.includes(rpath));
    return edit ? (edit.addRpaths ?? []) : [rpath];
  };
  const rpaths = [...image.rpaths.flatMap(replaced), ...edits.flatMap((edit) => edit.addRpaths ?? [])];
  return {
    libraryName: edits.find((edit) => edit.libraryName)?.libraryName ?? image.libraryName,
    needed: image.needed.map(({ name }) => renames.get(name) ?? name),
    added: [...new Set(edits.flatMap(({ addNeeded = [] }) => addNeeded))],
    rpaths: ownFoldersFirst(binary, [...new Set(rpaths)]),
    sign: edits.some(({ sign }) => sign),
  };
}

async function prepare({ entry, image }: Binary, { sign, added }: Goal): Promise<void> {
  await unshare(entry.onDisk);
  if (image.format !== "macho") return;
  const signature = sign && !image.signature;
  const patch =
    (signature || added.length > 0) && loadCommandsPatch(entry.onDisk, image, { libraries: added, signature });
  if (!patch) return;
  const file = await open(entry.onDisk, "r+");
  await file.write(patch.bytes, 0, patch.bytes.length, patch.offset).finally(() => file.close());
}

function renamesOf({ image }: Binary, { needed }: Goal): [string, string][] {
  const pairs = image.needed.map(({ name }, index): [string, string] => [name, needed[index] ?? name]);
  return pairs.filter(([old, wanted]) => old !== wanted);
}

/** One change to a run: patchelf is known to mix up its string table when it makes several at once. */
function patchelfCommands(binary: Binary, goal: Goal): string[][] {
  const { path, image } = binary;
  const rpath = goal.rpaths.join(":");
  const keepsKind = image.format === "elf" && image.inheritedRpath ? ["--force-rpath"] : [];
  const changes = [
    goal.libraryName === image.libraryName ? [] : ["--set-soname", goal.libraryName ?? ""],
    renamesOf(binary, goal).flatMap((pair) => ["--replace-needed", ...pair]),
    goal.added.flatMap((name) => ["--add-needed", name]),
    rpath === image.rpaths.join(":") ? [] : rpath ? [...keepsKind, "--set-rpath", rpath] : ["--remove-rpath"],
  ];
  const pageSize = `${pageSizeOf(image.arch)}`;
  return changes
    .filter(({ length }) => length)
    .map((change) => ["patchelf", "--page-size", pageSize, ...change, `./${path}`]);
}

/** LLVM's tools sign a file anew whenever they write one that has a signature. */
function machOCommands(binary: Binary, goal: Goal): string[][] {
  const { path, image } = binary;
  // A new rpath goes last, so all from the first difference on are deleted in one run and added in the next.
  const firstChanged = goal.rpaths.findIndex((rpath, index) => image.rpaths.lastIndexOf(rpath) !== index);
  const kept = firstChanged < 0 ? goal.rpaths : goal.rpaths.slice(0, firstChanged);
  const deleted = [...new Set(image.rpaths)].filter((rpath) => !kept.includes(rpath));
  const runs = [
    [
      ...(goal.libraryName === image.libraryName ? [] : ["-id", goal.libraryName ?? ""]),
      ...renamesOf(binary, goal).flatMap((pair) => ["-change", ...pair]),
      ...deleted.flatMap((rpath) => ["-delete_rpath", rpath]),
    ],
    goal.rpaths.slice(kept.length).flatMap((rpath) => ["-add_rpath", rpath]),
  ].filter(({ length }) => length > 0);
  if (runs.length === 0) return [["llvm-objcopy", `./${path}`]];
  return runs.map((changes) => ["llvm-install-name-tool", ...changes, `./${path}`]);
}

function faultOf(edited: Binary | undefined, goal: Goal): string | undefined {
  if (!edited) return "it is no longer a sound binary";
  const { entry, image } = edited;
  const listed = (names: readonly string[]): string => JSON.stringify([...new Set(names)]);
  if (image.libraryName !== goal.libraryName) return `its name is not ${goal.libraryName}`;
  if (listed(image.rpaths) !== listed(goal.rpaths)) return `its rpaths are not ${listed(goal.rpaths)}`;
  const needed = [...goal.needed, ...goal.added].sort();
  if (listed(image.needed.map(({ name }) => name).sort()) !== listed(needed))
    return `it does not need ${listed(needed)}`;
  if (image.format === "elf") return segmentFault(image);
  const isUnsigned = image.format === "macho" && goal.sign && signatureState(entry.onDisk, image) !== "valid";
  return isUnsigned ? "it has no valid signature" : undefined;
}

/** A loader maps whole pages, so two segments in one page overwrite each other unless they map the same bytes. */
export function segmentFault({ arch, loadSegments }: Pick<ElfImage, "arch" | "loadSegments">): string | undefined {
  const page = pageSizeOf(arch);
  const pageOf = (address: number): number => Math.floor(address / page);
  for (const [index, { address, offset }] of loadSegments.entries()) {
    const before = loadSegments[index - 1];
    const sharesPage = before && pageOf(before.address + before.memorySize - 1) >= pageOf(address);
    const mapsAlike =
      before && before.address - before.offset === address - offset && before.size === before.memorySize;
    if ((address - offset) % page !== 0 || (sharesPage && !mapsAlike)) {
      return `its segment at 0x${address.toString(16)} is not valid for ${page / 1024} KiB pages`;
    }
  }
  return undefined;
}
