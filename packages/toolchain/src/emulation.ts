import { ownSysrootOf, prefixOf, type World } from "./paths.ts";
import { runtimeFoldersOf } from "./runtimes.ts";
import type { Toolchain } from "./types.ts";
import { refusing, sourcing } from "./wrapper.ts";

export type Emulation = { shardKinds: string[] } | { impossible: string };

/** x86 levels that QEMU does not emulate. */
const BEYOND_QEMU = ["avx512"];

/** What it takes to start the platform's programs in the sandbox. */
export function emulationOf(toolchain: Toolchain): Emulation {
  const { row, platform } = toolchain;
  const { march = "", libc } = platform.tags;
  if (row.emulator === undefined) return { impossible: `no emulator runs programs for ${row.target}` };
  if (BEYOND_QEMU.includes(march)) return { impossible: `no emulator runs ${march} code` };
  if (row.emulator === "wine") {
    return row.bits === 64
      ? { shardKinds: ["wine-files", "wine-prefix"] }
      : { impossible: "the Wine shard runs only 64-bit programs" };
  }
  const needsLibc = libc === "glibc" && row.emulator !== "native";
  return { shardKinds: [...(emulatorOf(toolchain) ? ["qemu"] : []), ...(needsLibc ? ["glibc"] : [])] };
}

/** The wrapper `run_target`. */
export function runTargetWrapper(world: World): string {
  const { toolchain, emulated, purpose } = world;
  const emulation = emulationOf(toolchain);
  if ("impossible" in emulation) return refusing(`Nothing can be run here: ${emulation.impossible}.`);
  if (!emulated) return refusing("A script may run target programs only if its recipe sets `emulate: true`.");
  const prefix = prefixOf(world);
  if (toolchain.platform.os === "windows") {
    const folders = [`${prefix}/bin`, ...runtimeFoldersOf(toolchain)];
    return sourcing("run-target.sh", { launcher: ["/usr/bin/run-wine"], variables: [`WINEPATH=${folders.join(";")}`] });
  }
  // In a test, the tarball's programs have to find their libraries by themselves.
  const folders = purpose === "test" ? [] : [`${prefix}/lib`, ...runtimeFoldersOf(toolchain)];
  return sourcing("run-target.sh", {
    launcher: launcherOf(toolchain),
    variables: [`LD_LIBRARY_PATH=${folders.join(":")}`],
  });
}

/** Code beyond the baseline is emulated on x86_64 too, so that the result does not depend on the host's processor. */
function emulatorOf({ row, platform }: Toolchain): string | undefined {
  if (row.emulator !== "native") return row.emulator;
  return (platform.tags.march ?? "x86_64") === "x86_64" ? undefined : "qemu-x86_64";
}

function launcherOf(toolchain: Toolchain): string[] {
  const emulator = emulatorOf(toolchain);
  const isMusl = toolchain.platform.tags.libc === "musl";
  if (emulator) return [`/opt/qemu/${emulator}`, "-L", isMusl ? ownSysrootOf(toolchain) : "/opt/target-glibc"];
  return isMusl ? ["/opt/crossbake/run-musl.sh", ownSysrootOf(toolchain)] : [];
}
