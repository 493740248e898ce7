export type Arch =
  "x86_64" | "i686" | "aarch64" | "armv7l" | "armv6l" | "powerpc64le" | "riscv64" | "s390x" | "loongarch64" | "wasm32";
export type Os = "linux" | "macos" | "freebsd" | "windows" | "wasi";

/**
 * One target. `tags` uses BinaryBuilder's keys and values: `libc` (`glibc`, `musl`), `call_abi`, `os_version`,
 * `libgfortran_version` (`5.0.0`), `cxxstring_abi`, `libstdcxx_version`, `march` and any other `key+value`.
 */
export interface ConcretePlatform {
  readonly arch: Arch;
  readonly os: Os;
  readonly tags: Readonly<Record<string, string>>;
  /** Set on a machine that runs programs: its `os_version` and `libstdcxx_version` also match older ones. */
  readonly isHost?: boolean;
}

/** The platform of files that suit every machine. */
export interface AnyPlatform {
  readonly arch: "any";
  readonly os: "any";
  readonly tags: Readonly<Record<string, string>>;
}

export type Platform = ConcretePlatform | AnyPlatform;

/** A platform or its triplet. */
export type PlatformLike = Platform | string;
