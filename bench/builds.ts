import { randomUUID } from "node:crypto";
import { appendFileSync, cpSync, readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { shippedPath } from "@crossbake/core";
import { byHand, onRattler, onZig, workOf } from "./contenders.ts";
import {
  atMost,
  busyShare,
  CLI,
  EMPTY_NODE,
  faster,
  folderWith,
  medians,
  peakMegabytes,
  type Row,
  run,
  seconds,
  timed,
  under,
} from "./measure.ts";

const HOST = "x86_64-linux-gnu";
const SIX = [
  HOST,
  "aarch64-linux-gnu",
  "riscv64-linux-gnu",
  "x86_64-linux-musl",
  "aarch64-apple-darwin",
  "x86_64-unknown-freebsd",
];
const EMPTY = { name: "Empty", version: "1.0.0", compilers: ["c"], script: "install_license /usr/share/licenses/BSD" };

/** The baselines run no test, so neither do these. */
const building = (recipe: string, triplets: string): string[] => [
  "build",
  recipe,
  triplets,
  "--force",
  "--skip-test",
  "--out",
  folderWith(),
];

export async function empty(): Promise<Row[]> {
  const words = building(folderWith({ "build_tarballs.json": EMPTY }), HOST);
  const rattler = await onRattler(
    { script: "cp LICENSE $prefix/", sources: folderWith({ LICENSE: "free" }) },
    "on PATH",
  );
  run([...CLI, ...words]);
  const [ours, node, theirs] = medians(9, timed([...CLI, ...words]), timed(EMPTY_NODE), rattler);
  return [
    atMost("An empty recipe, one platform", ours, node, 3, "`node -e 0`"),
    atMost("An empty recipe, one platform", ours, theirs, 2.5, "rattler-build"),
  ];
}

export function cached(): Row[] {
  const command = [...CLI, "build", "bzip2", "--out", folderWith()];
  run(command);
  // No runner has this name, so a run that started a sandbox would fail.
  const again = (): number => seconds(() => run(command, undefined, { ...process.env, CROSSBAKE_RUNNER: "none" }));
  return [atMost("bzip2 on 18 platforms, all cached", ...medians(9, again, timed(EMPTY_NODE)), 5, "`node -e 0`")];
}

export async function bzip2(): Promise<Row[]> {
  const work = await workOf("bzip2");
  const bare = byHand(work);
  const rattlers = [await onRattler(work, "required"), await onRattler(work, "on PATH")] as const;
  const memory = peakMegabytes(building("bzip2", `${HOST},aarch64-linux-gnu,x86_64-linux-musl`));
  const [ours, script, required, onPath] = medians(
    5,
    timed([...CLI, ...building("bzip2", HOST)]),
    () => bare(HOST),
    ...rattlers,
  );
  return [
    atMost("bzip2, one platform", ours, script, 1.15, "the bare script"),
    faster("bzip2, one platform", ours, required, 1.75, "rattler-build with GCC in its cache"),
    faster("bzip2, one platform", ours, onPath, 1.75, "rattler-build with GCC on `PATH`"),
    under("bzip2 on three platforms: memory", memory, 200),
  ];
}

export async function xzOnSix(): Promise<Row[]> {
  const bare = byHand(await workOf("xz"));
  run([...CLI, "shards", "fetch", "--compilers", "c", SIX.join()]);
  const loop = (): number => SIX.map(bare).reduce((sum, time) => sum + time);
  let busy = 0;
  const together = (): number =>
    seconds(() => {
      busy = 100 * busyShare(() => run([...CLI, ...building("xz", SIX.join())]));
    });
  return [
    faster("xz on 6 platforms", ...medians(3, together, loop), 1.4, "the bare loop"),
    { work: "xz on 6 platforms: processors", figure: `${busy.toFixed(1)}% busy`, aim: "at least 95%", met: busy >= 95 },
  ];
}

export async function xzAgainstZig(): Promise<Row[]> {
  const zig = await onZig(await workOf("xz"), HOST);
  const times = medians(3, timed([...CLI, ...building("xz", HOST)]), zig);
  return [atMost("xz, one platform", ...times, 1, "the script on `zig cc`")];
}

export async function editedC(): Promise<Row[]> {
  const { script, sources } = await workOf("zstd");
  const file = join(sources, readdirSync(sources)[0] ?? "", "lib/compress/zstd_compress.c");
  const recipe = { ...EMPTY, script, compilers: ["c", "c++"], sources: [{ type: "directory", path: sources }] };
  let folder = "";
  const build = (): number => {
    appendFileSync(file, `int edit_${randomUUID().slice(0, 8)};\n`);
    return seconds(() => run([...CLI, "build", folder, HOST, "--skip-test", "--out", folderWith()]));
  };
  const fresh = (): number => {
    folder = folderWith({ "build_tarballs.json": { ...recipe, name: "Zstd" } });
    return build();
  };
  const [first, second] = medians(3, fresh, build);
  return [faster("zstd after an edit to zstd_compress.c", second, first, 5, "the first time")];
}

export function edited(): Row[] {
  let folder = "";
  const hashes = new Set<string>();
  const build = (): number => {
    appendFileSync(join(folder, "build.sh"), `# ${randomUUID()}\n`);
    const time = seconds(() => run([...CLI, "build", folder, HOST, "--skip-test", "--out", join(folder, "out")]));
    hashes.add(JSON.parse(readFileSync(join(folder, "out/yaml_cpp.v0.8.0.json"), "utf8")).builds[HOST].sha256);
    return time;
  };
  const fresh = (): number => {
    folder = folderWith();
    cpSync(shippedPath("recipes/yaml-cpp"), folder, { recursive: true });
    return build();
  };
  const [first, second] = medians(3, fresh, build);
  if (hashes.size !== 1) throw new Error("The compiler cache changed the bytes.");
  return [faster("yaml-cpp after a harmless edit", second, first, 4, "the first time")];
}
