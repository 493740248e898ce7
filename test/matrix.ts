// `npm run test:matrix [-- [--on TRIPLETS] RECIPE...]` builds the collection and every compiler on their own platforms, or
// on those of TRIPLETS that have the compilers, and prints a table of the results.
// It fails on an error, on a warning that is not waived, and where our readers and LLVM's disagree about a file.
import { spawnSync } from "node:child_process";
import { mkdirSync, mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { basename, join } from "node:path";
import { parseArgs } from "node:util";
import { shippedPath } from "@crossbake/core";
import { baseTriplet, parsePlatform, supportedPlatforms, triplet } from "@crossbake/platform";
import { recipeNamesIn } from "@crossbake/recipe";
import { disagreementsWithLlvm } from "./support/llvm.ts";

const fixtures = ["gcc", "unwinding", "runtimes", "fortran", "flang", "go", "rust"].map(
  (name) => `../test/fixtures/${name}`,
);
const collection = [...(await recipeNamesIn([shippedPath("recipes")])), ...fixtures];
const { values, positionals } = parseArgs({ options: { on: { type: "string" } }, allowPositionals: true });
const names = positionals.length > 0 ? positionals : collection;
const named = values.on?.split(",");
const columns = new Set();
const scratch = mkdtempSync(join(tmpdir(), "crossbake-matrix-"));
mkdirSync(join(scratch, "files"));
const [cells, faults, totals] = [new Map(), [], { script: 0, audit: 0 }];

const crossbake = (...words) =>
  JSON.parse(
    spawnSync(process.execPath, [shippedPath("bin/crossbake.js"), ...words], {
      stdio: ["ignore", "pipe", "inherit"],
      maxBuffer: 1e9,
      encoding: "utf8",
    }).stdout || "{}",
  );

for (const name of names) {
  const folder = shippedPath("recipes", name);
  const possible = named?.filter((platform) => crossbake("plan", folder, "--platforms", platform).ok);
  if (possible?.length === 0) continue;
  const triplets = possible ? [possible.join()] : [];
  const { builds = [], error } = crossbake("build", folder, ...triplets, "--json", "--out", join(scratch, "out"));
  if (error) faults.push(`${name}: ${error.message}`);
  for (const { recipe, triplet, status, test, tarball, findings = [], timings } of builds) {
    columns.add(recipe);
    cells.set(
      `${recipe} ${baseTriplet(parsePlatform(triplet))}`,
      status === "failed" ? "FAILED" : test === "passed" ? "passed" : "built",
    );
    faults.push(
      ...findings
        .filter(({ severity, waived }) => severity !== "fixed" && waived === undefined)
        .map(({ message }) => `${recipe} ${triplet}: ${message}`),
    );
    for (const phase of Object.keys(totals)) totals[phase] += timings[phase];
    if (!tarball) continue;
    const folder = join(scratch, "files", basename(tarball));
    mkdirSync(folder, { recursive: true });
    spawnSync("tar", ["-xf", tarball, "-C", folder]);
  }
}
const { compared, disagreements } = await disagreementsWithLlvm(join(scratch, "files"));
faults.push(...disagreements.map((disagreement) => JSON.stringify(disagreement)));
rmSync(scratch, { recursive: true });

const row = (texts) => console.log(`| ${texts.join(" | ")} |`);
row(["Platform", ...columns]);
row(["---", ...[...columns].map(() => "---")]);
for (const platform of named ?? supportedPlatforms({ all: true }).map(triplet))
  row([platform, ...[...columns].map((name) => cells.get(`${name} ${platform}`) ?? "")]);
console.log(
  `\n${compared} files were compared with llvm-readobj. Scripts took ${totals.script} ms, and audits ${totals.audit} ms.`,
);
for (const fault of faults) console.error(fault);
process.exitCode = faults.length > 0 ? 1 : 0;
