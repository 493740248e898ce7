import { microarchitectureOf } from "@crossbake/platform";
import { HOST_TARGET, PATHS, prefixOf, type World, wrappersOf } from "./paths.ts";
import { forwarding, sourcing, type Wrappers } from "./wrapper.ts";

export const RUST_HOST = "x86_64-unknown-linux-gnu";
const HOST_CC = `${PATHS.hostWrappers}/${HOST_TARGET}-gcc`;

/** Microarchitectures, where they differ from Rust's baseline. That has SSE3 on Windows and macOS, and LSX. */
const PROCESSORS: Record<string, string> = {
  prescott: "target-cpu=prescott",
  x86_64: "target-feature=-sse3",
  avx: "target-cpu=sandybridge",
  avx2: "target-cpu=haswell",
  avx512: "target-cpu=skylake-avx512",
  armv8_1: "target-feature=+lse,+rdm,+crc",
  armv8_2_crypto: "target-feature=+lse,+rdm,+crc,+dpb,+aes,+sha2",
  a64fx: "target-cpu=a64fx",
  loongarch64: "target-feature=-lsx",
};

export function rustWrappers(world: World): Wrappers {
  const { toolchain } = world;
  const { platform, row } = toolchain;
  const processor = PROCESSORS[microarchitectureOf(platform).name];
  return {
    cargo: sourcing("cargo.sh", {}),
    cargo_install: forwarding("/usr/bin/python3", `${PATHS.shell}/cargo-install.py`),
    // Rustc strips Mach-O files with it, and Debian leaves it out.
    ...(platform.os === "macos" && { "rust-objcopy": forwarding(`${PATHS.clang}/bin/llvm-objcopy`) }),
    rustc: sourcing("rustc.sh", {
      rust_target: row.rustTarget,
      refuse_march: toolchain.lockMicroarchitecture,
      target_flags: [
        `-Clinker=${wrappersOf(toolchain)}/cc`,
        `-Lnative=${prefixOf(world)}/lib`,
        ...(processor ? [`-C${processor}`] : []),
        // Rust links musl statically by default, and then cannot make shared libraries.
        ...(platform.tags.libc === "musl" ? ["-Ctarget-feature=-crt-static"] : []),
        ...(platform.os === "windows" ? [`-Cdlltool=${wrappersOf(toolchain)}/dlltool`] : []),
      ],
      host_flags: [`-Clinker=${HOST_CC}`],
    }),
  };
}

export function rustEnvironment({ toolchain, nproc }: World): Record<string, string> {
  return {
    RUSTC: `${wrappersOf(toolchain)}/rustc`,
    CARGO: "cargo",
    CARGO_HOME: `${PATHS.workspace}/.cargo-home`,
    CARGO_BUILD_TARGET: toolchain.row.rustTarget,
    CARGO_BUILD_JOBS: `${nproc}`,
    // What the cc crate reads when a build script's own dependency has C in it.
    HOST_CC,
  };
}
