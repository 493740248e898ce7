import type { Arch, ConcretePlatform, Os } from "@crossbake/platform";

interface SystemNames {
  cmake: string;
  meson: string;
  /** What `uname -s` and `uname -r` print. The release is fixed, so that no output depends on the host's kernel. */
  kernel: string;
  release: string;
  libraryExtension: string;
}

export const SYSTEMS: Record<Os, SystemNames> = {
  linux: { cmake: "Linux", meson: "linux", kernel: "Linux", release: "5.10.0", libraryExtension: "so" },
  macos: { cmake: "Darwin", meson: "darwin", kernel: "Darwin", release: "17.0.0", libraryExtension: "dylib" },
  freebsd: { cmake: "FreeBSD", meson: "freebsd", kernel: "FreeBSD", release: "14.0-RELEASE", libraryExtension: "so" },
  windows: {
    cmake: "Windows",
    meson: "windows",
    kernel: "MSYS_NT-6.3",
    release: "2.8.2(0.313/5/3)",
    libraryExtension: "dll",
  },
};

export const PROCESSORS: Record<Arch, { cmake: string; uname: string; mesonFamily: string }> = {
  x86_64: { cmake: "x86_64", uname: "x86_64", mesonFamily: "x86_64" },
  i686: { cmake: "i686", uname: "i686", mesonFamily: "x86" },
  aarch64: { cmake: "aarch64", uname: "aarch64", mesonFamily: "aarch64" },
  armv7l: { cmake: "armv7l", uname: "armv7l", mesonFamily: "arm" },
  armv6l: { cmake: "armv6l", uname: "armv7l", mesonFamily: "arm" },
  powerpc64le: { cmake: "ppc64le", uname: "ppc64le", mesonFamily: "ppc64" },
  riscv64: { cmake: "riscv64", uname: "riscv64", mesonFamily: "riscv64" },
};

/** The kernel release that goes with the platform's floor. */
export function releaseOf({ os, arch }: ConcretePlatform): string {
  return os === "macos" && arch === "aarch64" ? "20.0.0" : SYSTEMS[os].release;
}

export function machineOf({ os, arch }: ConcretePlatform): string {
  return os === "freebsd" && arch === "x86_64" ? "amd64" : PROCESSORS[arch].uname;
}
