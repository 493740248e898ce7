import { randomUUID } from "node:crypto";
import { appendFileSync, cpSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { resolveCondaPackages, unpackCondaFile } from "@crossbake/conda";
import { shippedPath } from "@crossbake/core";
import { loadRecipes } from "@crossbake/recipe";
import { fetchSources, unpackSources } from "@crossbake/sources";
import { openStore } from "@crossbake/store";
import inputs from "../shards/inputs.json" with { type: "json" };
import {
  atMost,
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

/** Runs a recipe's script by hand in a build's environment, then tar and gzip. The clock runs inside, after all set-up. */
async function byHand(name: string, before = ""): Promise<(triplet: string) => number> {
  const [recipe] = await loadRecipes(shippedPath("recipes", name, "build_tarballs.ts"));
  const [store, sources] = [await openStore({ emit: () => {} }), folderWith()];
  await unpackSources(await fetchSources(store, { sources: recipe?.sources ?? [] }), sources);
  const zig = before ? await resolveCondaPackages(store, { specs: inputs.zig.conda, withDependencies: true }) : [];
  for (const file of zig) await unpackCondaFile(store, file, join(sources, "zig"));
  await store.close();
  const script = `${before}\nstart=$EPOCHREALTIME; (${recipe?.script}) >/tmp/log 2>&1; tar -C "$prefix/" -c . | gzip -9 >/tmp/out; echo $start $EPOCHREALTIME`;
  return (triplet) => {
    const cwd = folderWith();
    cpSync(sources, cwd, { recursive: true, preserveTimestamps: true });
    const [start = 0, end = 0] = run([...CLI, "shell", triplet, "--compilers", "c", "--", "bash", "-ec", script], cwd)
      .split(" ")
      .map(Number);
    return end - start;
  };
}

export function empty(): Row[] {
  const words = building(folderWith({ "build_tarballs.json": EMPTY }), HOST);
  run([...CLI, ...words]);
  return [
    atMost(
      "An empty recipe, one platform",
      ...medians(9, timed([...CLI, ...words]), timed(EMPTY_NODE)),
      6,
      "`node -e 0`",
    ),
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
  const bare = await byHand("bzip2");
  const memory = peakMegabytes(building("bzip2", `${HOST},aarch64-linux-gnu,x86_64-linux-musl`));
  return [
    atMost(
      "bzip2, one platform",
      ...medians(5, timed([...CLI, ...building("bzip2", HOST)]), () => bare(HOST)),
      1.15,
      "the bare script",
    ),
    under("bzip2 on three platforms: memory", memory, 200),
  ];
}

export async function xzOnSix(): Promise<Row[]> {
  const bare = await byHand("xz");
  const loop = (): number => SIX.map(bare).reduce((sum, time) => sum + time);
  return [
    faster(
      "xz on 6 platforms",
      ...medians(3, timed([...CLI, ...building("xz", SIX.join())]), loop),
      1.25,
      "the bare loop",
    ),
  ];
}

export async function xzAgainstZig(): Promise<Row[]> {
  // Zig's cache is filled first, as a user's would be.
  const zig = `export ZIG_LIB_DIR=$PWD/zig/lib/zig ZIG_GLOBAL_CACHE_DIR=/tmp/zig CC="$(echo $PWD/zig/bin/*-zig) cc -target ${HOST}.2.17"
    echo 'int main(void) { return 0; }' >/tmp/a.c; $CC -O2 /tmp/a.c -o /tmp/a; $CC -O2 -shared /tmp/a.c -o /tmp/a; $CC /tmp/a.c -o /tmp/a`;
  const bare = await byHand("xz", zig);
  return [
    atMost(
      "xz, one platform",
      ...medians(3, timed([...CLI, ...building("xz", HOST)]), () => bare(HOST)),
      1,
      "the script on `zig cc`",
    ),
  ];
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
