import { mkdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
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
const FILES_PER_FOLDER = 100;
const PACKED = { files: 20_000, bytesEach: 25_000 };

export function audit(): Row[] {
  const cwd = folderWith({ "a.c": '#include <stdio.h>\nint a(int b) { return printf("%d", b * b); }' });
  run(
    [
      ...CLI,
      "shell",
      HOST,
      "--compilers",
      "c",
      "--",
      "cc",
      "-O2",
      "-shared",
      "a.c",
      "-Wl,-soname,lib00000.so",
      "-o",
      "a.so",
    ],
    cwd,
  );
  const library = readFileSync(join(cwd, "a.so"), "latin1");
  const prefixOf = (count: number): string => {
    const prefix = folderWith({ "share/licenses/a/LICENSE": "free" });
    mkdirSync(join(prefix, "lib"));
    for (let index = 0; index < count; index++) {
      const name = `lib${`${index}`.padStart(5, "0")}.so`;
      writeFileSync(join(prefix, "lib", name), library.replace("lib00000.so", name), {
        encoding: "latin1",
        mode: 0o755,
      });
    }
    return prefix;
  };
  const [small, large] = [prefixOf(2000), prefixOf(20_000)];
  const readelf = timed(["sh", "-c", 'for file in lib/*; do readelf -d "$file"; done'], small);
  const [ours, theirs, tenfold] = medians(3, timed([...CLI, "audit", small]), readelf, timed([...CLI, "audit", large]));
  return [
    faster("Auditing 2,000 libraries", ours, theirs, 5, "one `readelf -d` each"),
    under("Auditing 2,000 libraries: memory", peakMegabytes(["audit", small]), 300),
    atMost("Auditing 20,000 libraries", tenfold, ours, 12, "2,000"),
  ];
}

export function packaging(): Row[] {
  // Slices of Node's own executable: machine code, tables and text, as in a real prefix.
  const [material, cwd] = [readFileSync(process.execPath), folderWith()];
  for (let index = 0; index < PACKED.files; index++) {
    const folder = join(cwd, "prefix", `${Math.floor(index / FILES_PER_FOLDER)}`);
    const start = (index * PACKED.bytesEach) % (material.length - PACKED.bytesEach);
    mkdirSync(folder, { recursive: true });
    writeFileSync(join(folder, `${index}`), material.subarray(start, start + PACKED.bytesEach));
  }
  const sources = [{ type: "directory", path: "prefix", readOnly: true }];
  const recipe = { name: "Large", version: "1.0.0", compilers: [], sources, script: "cp -r . $prefix" };
  writeFileSync(join(cwd, "build_tarballs.json"), JSON.stringify(recipe));
  const words = ["build", cwd, HOST, "--force", "--skip-audit", "--json", "--out", folderWith()];
  const ours = (): number => JSON.parse(run([...CLI, ...words])).builds[0].timings.package / 1000;
  const theirs = (): number =>
    seconds(() => run(["sh", "-c", "tar -C prefix -c . | gzip -9 >out; sha256sum out"], cwd));
  return [
    faster("Packaging 500 MB in 20,000 files", ...medians(3, ours, theirs), 1.5, "tar, `gzip -9` and sha256sum"),
    under("Packaging 500 MB: memory", peakMegabytes(words), 300),
  ];
}

export function planning(): Row[] {
  const planOf = (count: number): (() => number) => {
    // Two in three need an earlier one.
    const recipes = Array.from({ length: count }, (_, index) => {
      const dependencies = index % 3 === 0 ? [] : [{ type: "link", name: `r${index >> 1}` }];
      return [
        `r${index}/build_tarballs.json`,
        { name: `r${index}`, version: "1.0.0", script: "make install", dependencies },
      ] as const;
    });
    const names = recipes.map(([, { name }]) => name);
    return timed([...CLI, "plan", ...names], folderWith(Object.fromEntries(recipes)));
  };
  const [ours, node, tenfold] = medians(3, planOf(500), timed(EMPTY_NODE), planOf(5000));
  return [
    atMost("Planning 500 recipes × 18 platforms", ours, node, 20, "`node -e 0`"),
    atMost("Planning 5,000", tenfold, ours, 12, "500"),
  ];
}
