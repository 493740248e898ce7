// A program written against release 0.1.0, which is compiled and never run. Do not edit: users' programs do not change either.
import {
  type AnyPlatform,
  anyPlatform,
  type BuildOptions,
  type BuildReport,
  buildTarballs,
  type ConcretePlatform,
  CrossbakeError,
  expandCxxstringAbis,
  expandGfortranVersions,
  expandMicroarchitectures,
  hostPlatform,
  type Platform,
  parsePlatform,
  platformsMatch,
  selectPlatform,
  supportedPlatforms,
  triplet,
} from "crossbake";
import {
  environmentFor,
  type InstallOptions,
  install,
  isInstalled,
  ownersOf,
  productPath,
  type Receipt,
  type UninstallOptions,
  uninstall,
} from "crossbake/provider";
import {
  exportContainerImage,
  openSandbox,
  type RunnerName,
  type Sandbox,
  type SandboxConfig,
  type SandboxResult,
} from "crossbake/sandbox";
import recipes from "./build_tarballs.ts";

export function platforms(): [AnyPlatform, boolean, string | undefined, string[]] {
  const host: ConcretePlatform = hostPlatform();
  const all: Platform[] = [
    ...expandCxxstringAbis(supportedPlatforms(), { oldAbis: true, skip: ({ os }) => os === "macos" }),
    ...expandGfortranVersions("x86_64-linux-gnu", { oldAbis: false }),
    ...expandMicroarchitectures([host], ["avx2"], {
      filter: ({ arch, tags }) => arch === "x86_64" && tags.libc === "musl",
    }),
    { arch: "aarch64", os: "linux", tags: { libc: "glibc" } },
  ];
  return [
    anyPlatform(),
    platformsMatch(parsePlatform("any"), "i686-linux"),
    selectPlatform(["any"], host),
    all.map(triplet),
  ];
}

export async function build(): Promise<(string | boolean | number | undefined)[]> {
  const flags = { force: true, skipAudit: true, skipTest: true, offline: true, locked: true, inMemory: true };
  const options: BuildOptions = { platforms: ["host", hostPlatform()], out: "out", cwd: ".", jobs: 1, ...flags };
  await Promise.all([buildTarballs("zlib"), buildTarballs({ name: "A", version: "1.0.0", script: "true" })]);
  const { ok, builds, error }: BuildReport = await buildTarballs(recipes, options);
  const { code, hint, kind } = new CrossbakeError("a", "b", { hint: error?.hint, kind: "usage", cause: error?.code });
  return builds.flatMap((build) => [
    ...[ok, code, hint, kind, build.recipe, build.version, build.triplet, build.status === "cached", build.tarball],
    ...[
      build.sha256,
      build.treeHash,
      build.products?.a,
      build.test === "passed",
      build.testReason,
      build.error?.message,
    ],
    ...[
      build.timings?.script,
      ...(build.findings ?? []).flatMap(({ check, severity, path, message }) => [check, severity, path, message]),
    ],
  ]);
}

export async function provide(
  prefix: string,
): Promise<[boolean, string[], string | undefined, NodeJS.ProcessEnv, string[]]> {
  const adding: InstallOptions = { prefix, platform: "any", force: true, sha256: "", parts: ["dev", "debug"] };
  const removing: UninstallOptions = { prefix, force: true };
  const receipts: Receipt[] = [...(await install("A.v1.0.0.json", adding)), await uninstall("A", removing)];
  const names = receipts.flatMap(({ name, version, triplet }) => [name, version, triplet]);
  return [
    await isInstalled("A", prefix),
    await ownersOf("bin/a", prefix),
    await productPath("A", "a", prefix),
    environmentFor(prefix, {}),
    names,
  ];
}

export async function confine(runner: RunnerName = "userns"): Promise<number> {
  await exportContainerImage("debian", "root");
  const sandbox: Sandbox = await openSandbox({ runner });
  const config: SandboxConfig = {
    root: await sandbox.debianRoot(),
    readOnly: { "/a": "a" },
    readWrite: { "/b": "b" },
    inMemory: ["/c"],
    env: { A: sandbox.runner },
    cwd: "/",
    entrypoint: ["/bin/sh"],
    uid: 0,
    gid: 0,
    hostname: "a",
    network: false,
    persist: true,
    emulators: { aarch64: "qemu" },
    stdin: "text",
    stdout: process.stdout,
    stderr: "inherit",
    signal: AbortSignal.timeout(1),
  };
  const { status }: SandboxResult = await sandbox.run(config, ["true"]);
  await sandbox.close();
  return status;
}
