import { microarchitectureOf } from "@crossbake/platform";
import { HOST_TARGET, PATHS, type World } from "./paths.ts";
import { SYSTEMS } from "./systems.ts";
import { forwarding, type Wrappers } from "./wrapper.ts";

const GO = `${PATHS.go}/bin/go`;

/** Go's names for microarchitectures. Where it has none, its baseline is used. */
const LEVELS: Record<string, Record<string, string>> = {
  avx: { GOAMD64: "v2" },
  avx2: { GOAMD64: "v3" },
  avx512: { GOAMD64: "v4" },
  arm1176jzfs: { GOARM: "6" },
  armv7l: { GOARM: "7" },
  neonvfpv4: { GOARM: "7" },
};

export function goWrappers(): Wrappers {
  return { go: forwarding(GO), gofmt: forwarding(`${GO}fmt`) };
}

export function hostGoWrapper(): string {
  const compiler = (name: string): string => `${PATHS.hostWrappers}/${HOST_TARGET}-${name}`;
  const variables = ["GOOS=linux", "GOARCH=amd64", "GOAMD64=v1", `CC=${compiler("gcc")}`, `CXX=${compiler("g++")}`];
  return forwarding("/usr/bin/env", ...variables, GO);
}

export function goEnvironment({ toolchain: { platform, row, compilers }, nproc }: World): Record<string, string> {
  return {
    GO: "go",
    GOOS: SYSTEMS[platform.os].go,
    GOARCH: row.goArch,
    ...LEVELS[microarchitectureOf(platform).name],
    GOCACHE: `${PATHS.workspace}/.gocache`,
    GOPATH: `${PATHS.workspace}/.gopath`,
    // Go would otherwise fetch whichever release a module names, and keep modules in folders that cannot be deleted.
    GOTOOLCHAIN: "local",
    GOFLAGS: "-trimpath -buildvcs=false -modcacherw",
    GOMAXPROCS: `${nproc}`,
    CGO_ENABLED: compilers.includes("c") && row.format !== "wasm" ? "1" : "0",
  };
}
