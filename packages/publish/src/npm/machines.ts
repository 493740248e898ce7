import { buildFor, type Manifest, type Published } from "@crossbake/artifact";
import { type Arch, anyPlatform, type Os, type Platform, supportedPlatforms } from "@crossbake/platform";

const SYSTEMS: Record<Os, string> = { linux: "linux", macos: "darwin", freebsd: "freebsd", windows: "win32" };
const PROCESSORS: Record<Arch, string> = {
  x86_64: "x64",
  i686: "ia32",
  aarch64: "arm64",
  armv6l: "arm",
  armv7l: "arm",
  powerpc64le: "ppc64",
  riscv64: "riscv64",
};

/** A kind of machine that npm can tell from the others, and the build for it. */
export interface NpmMachine {
  /** Such as `linux-x64-musl`, or `any`. */
  key: string;
  /** The fields of package.json that select it. */
  fields: { os?: string[]; cpu?: string[]; libc?: string[] };
  platform: Platform;
  build: Published;
}

/** npm knows no microarchitectures, so each machine gets the build that all of its kind can run: armv6l before armv7l. */
export function npmMachines(location: string, manifest: Manifest): NpmMachine[] {
  const forAll = Object.keys(manifest.builds).length === 1 && buildFor(location, manifest, { platform: anyPlatform() });
  if (forAll) return [{ key: "any", fields: {}, platform: anyPlatform(), build: forAll }];
  const machines = new Map<string, NpmMachine>();
  for (const platform of supportedPlatforms()) {
    const [os, cpu, { libc }] = [SYSTEMS[platform.os], PROCESSORS[platform.arch], platform.tags];
    const key = `${os}-${cpu}${libc === "musl" ? "-musl" : ""}`;
    const build = machines.has(key) ? undefined : buildFor(location, manifest, { platform });
    if (build)
      machines.set(key, { key, fields: { os: [os], cpu: [cpu], libc: libc ? [libc] : undefined }, platform, build });
  }
  return [...machines.values()];
}
