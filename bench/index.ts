// `npm run bench [-- NAME...]` prints the table of docs/performance.md. BENCH_ROUNDS replaces each one's number of rounds.
import * as builds from "./builds.ts";
import * as firstRuns from "./first-runs.ts";
import { limits } from "./limits.ts";
import type { Row } from "./measure.ts";
import * as scale from "./scale.ts";

const BENCHMARKS: Record<string, () => Row[] | Promise<Row[]>> = { ...builds, ...firstRuns, ...scale, limits };

const names = process.argv.length > 2 ? process.argv.slice(2) : Object.keys(BENCHMARKS);
console.log("| Work | Measured | Aim | Met |\n|---|---|---|---|");
for (const name of names) {
  const benchmark = BENCHMARKS[name];
  if (!benchmark) throw new Error(`There is no benchmark ${name}. There are ${Object.keys(BENCHMARKS).join(", ")}.`);
  for (const { work, figure, aim, met } of await benchmark())
    console.log(`| ${work} | ${figure} | ${aim} | ${met ? "yes" : "no"} |`);
}
