import { open } from "node:fs/promises";
import { join } from "node:path";
import { emptySignaturePatch, inspectFile, type MachOImage, signatureState } from "@crossbake/binary";
import { CrossbakeError, shellQuote } from "@crossbake/core";
import { runCaptured } from "@crossbake/sandbox";
import { ShardManager, shardRequest } from "@crossbake/shards";
import type { Store } from "@crossbake/store";
import { PATHS } from "@crossbake/toolchain";
import { lines } from "../folder.ts";
import { SIDES } from "./merge.ts";

/** Signs both halves of each binary, and joins them in the first's place. LLVM's tools do it, in the sandbox. */
export async function joinBinaries(store: Store, folder: string, paths: readonly string[]): Promise<void> {
  if (paths.length === 0) return;
  const commands: string[][] = [];
  for (const path of paths) {
    const halves = SIDES.map((side) => `${side}/${path}`);
    // LLVM's tools sign a file anew whenever they write one that has a signature.
    for (const half of halves)
      if (await makeRoomForSignature(join(folder, half))) commands.push(["llvm-objcopy", half]);
    commands.push(["llvm-lipo", "-create", ...halves, "-output", "joined"], ["cp", "joined", `${SIDES[0]}/${path}`]);
    commands.push(["rm", "joined"]);
  }
  const { status, output } = await runScript(store, folder, commands);
  const unsigned = paths.find((path) => unsignedImages(join(folder, SIDES[0], path)).length > 0);
  if (status === 0 && !unsigned) return;
  const cause =
    status === 0 ? `${unsigned} could not be signed.` : `The binaries could not be joined:\n${output.trim()}`;
  throw new CrossbakeError("join-failed", cause, {
    hint: "Each must be for its own architecture alone, and linked through $CC.",
  });
}

function unsignedImages(file: string): MachOImage[] {
  const content = inspectFile(file);
  return (content.type === "binary" ? content.images : [])
    .filter((image) => image.format === "macho")
    .filter(({ kind }) => kind === "executable" || kind === "library" || kind === "module")
    .filter((image) => signatureState(file, image) !== "valid");
}

/** Whether the file is now to be signed. */
async function makeRoomForSignature(file: string): Promise<boolean> {
  const [image] = unsignedImages(file);
  const patch = image && !image.signature && emptySignaturePatch(file, image);
  if (patch) {
    const handle = await open(file, "r+");
    await handle.write(patch.bytes, 0, patch.bytes.length, patch.offset).finally(() => handle.close());
  }
  return image !== undefined;
}

async function runScript(store: Store, folder: string, commands: string[][]): ReturnType<typeof runCaptured> {
  const shards = await ShardManager.open(store);
  try {
    const { layers } = await shards.mount(["root", "clang"].map((kind) => shardRequest(kind)));
    const config = {
      root: layers,
      readWrite: { [PATHS.workspace]: folder },
      cwd: PATHS.workspace,
      env: { PATH: `${PATHS.clang}/bin:/usr/bin` },
      stdin: lines(...commands.map((words) => words.map(shellQuote).join(" "))),
    };
    return await runCaptured(await shards.executor(), config, ["/bin/sh", "-e"]);
  } finally {
    await shards.close();
  }
}
