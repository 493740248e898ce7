import { compareNumerically } from "@crossbake/core";
import testGlibc from "../../../platforms/test-glibc.json" with { type: "json" };
import { targetNodeOf } from "./node.ts";
import { ownSysrootOf, PATHS, prefixOf, type World } from "./paths.ts";
import { runtimeFoldersOf } from "./runtimes.ts";
import type { Toolchain } from "./types.ts";
import { refusing, sourcing } from "./wrapper.ts";

export type Emulation =
  | {
      shardKinds: string[];
      /** Whether its programs also start with none of those shards. */
      isNative: boolean;
      /** The kind of the shard whose glibc the programs run on. */
      glibcKind?: string;
    }
  | { impossible: string };

/** x86 levels that QEMU does not emulate. */
const BEYOND_QEMU = ["avx512"];
/** The releases before Debian 13's that can be had, oldest first, by Debian's name for the processor. */
const OLD_GLIBC: Record<string, string[] | undefined> = testGlibc;
const WINE_KINDS = { 32: ["qemu", "wine32-files", "wine32-prefix"], 64: ["wine-files", "wine-prefix"] };
/** Node 22's fast calls into its WASI crash when they start a garbage collection. */
const WASI_LAUNCHER = [
  "/opt/node/bin/node",
  "--no-warnings",
  "--no-turbo-fast-api-calls",
  `${PATHS.shell}/run-wasi.cjs`,
];

/** What it takes to start the platform's programs in the sandbox. */
export function emulationOf(toolchain: Toolchain): Emulation {
  const { row, platform } = toolchain;
  const { march = "", libc } = platform.tags;
  if (row.emulator === undefined) return { impossible: `no emulator runs programs for ${row.target}` };
  if (BEYOND_QEMU.includes(march)) return { impossible: `no emulator runs ${march} code` };
  if (row.emulator === "wine")
    return { shardKinds: [...WINE_KINDS[row.bits], ...(targetNodeOf(toolchain)?.shardKinds ?? [])], isNative: false };
  if (row.emulator === "node") return { shardKinds: ["node"], isNative: false };
  const emulator = emulatorOf(toolchain);
  const glibcKind = libc === "glibc" ? glibcKindOf(toolchain) : undefined;
  const libcKinds = glibcKind === undefined || glibcKind === "root" ? [] : [glibcKind];
  return { shardKinds: [...(emulator ? ["qemu"] : []), ...libcKinds], isNative: !emulator, glibcKind };
}

/** The wrapper `run_target`. */
export function runTargetWrapper(world: World): string {
  const { toolchain, emulated, purpose } = world;
  const emulation = emulationOf(toolchain);
  if ("impossible" in emulation) return refusing(`Nothing can be run here: ${emulation.impossible}.`);
  if (!emulated) return refusing("A script may run target programs only if its recipe sets `emulate: true`.");
  const prefix = prefixOf(world);
  // In a test, the tarball's programs have to find their libraries by themselves.
  const isTest = purpose === "test";
  if (toolchain.platform.os === "windows") {
    // A program that the test has compiled stands for a user's, who has no rpath and so puts bin on PATH.
    const windows_path = [`${prefix}/bin`, ...runtimeFoldersOf(toolchain)].join(";");
    const unaided = isTest ? [prefix, "/opt"] : [];
    return sourcing("run-target.sh", { launcher: ["/usr/bin/run-wine"], variables: [], windows_path, unaided });
  }
  const folders = isTest ? [] : [`${prefix}/lib`, ...runtimeFoldersOf(toolchain)];
  return sourcing("run-target.sh", {
    launcher: launcherOf(world),
    variables: [`LD_LIBRARY_PATH=${folders.join(":")}`],
  });
}

/** The oldest glibc that has all that the floor has. */
function glibcKindOf({ row, floor }: Toolchain): string {
  const fits = (release: string): boolean => compareNumerically(release, floor) >= 0;
  const release = OLD_GLIBC[row.debianArch ?? ""]?.find(fits);
  return release ? `glibc-${release}` : row.emulator === "native" ? "root" : "glibc";
}

/** Code beyond the baseline is emulated on x86_64 too, so that the result does not depend on the host's processor. */
function emulatorOf({ row, platform }: Toolchain): string | undefined {
  if (row.emulator !== "native") return row.emulator;
  return (platform.tags.march ?? "x86_64") === "x86_64" ? undefined : "qemu-x86_64";
}

function launcherOf({ toolchain, purpose }: World): string[] {
  const emulator = emulatorOf(toolchain);
  if (emulator === "node") return WASI_LAUNCHER;
  const isMusl = toolchain.platform.tags.libc === "musl";
  if (emulator) return [`/opt/qemu/${emulator}`, "-L", isMusl ? ownSysrootOf(toolchain) : "/opt/target-glibc"];
  if (isMusl) return [`${PATHS.shell}/run-musl.sh`, ownSysrootOf(toolchain)];
  // It edits the program, which only a test's copy can bear.
  return purpose === "test" && glibcKindOf(toolchain) !== "root" ? [`${PATHS.shell}/run-on-floor.sh`] : [];
}
