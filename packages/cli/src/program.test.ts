import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { expect, onTestFinished, test } from "vitest";
import { completionsOf } from "./complete.ts";
import { examplesOf } from "./help.ts";
import { programFor } from "./program.ts";

const program = await programFor();

const leavesOf = (command) => (command.commands.length > 0 ? command.commands.flatMap(leavesOf) : [command]);

test("every command has examples that it accepts, and that fit 80 columns", async () => {
  for (const command of leavesOf(program)) {
    const lines = examplesOf(command).split("\n").slice(2);
    expect(lines, `${command.name()} needs an entry in examples.json`).not.toEqual([]);
    let runs = 0;
    command.action(() => runs++);
    for (const line of lines) {
      const [, ...words] = line
        .replace(/ [#>].*|'/g, "")
        .trim()
        .split(" ");
      await program.parseAsync(words, { from: "user" });
    }
    expect(runs).toBe(lines.length);
  }
  const lines = [...program.commands, ...leavesOf(program)].flatMap((command) => examplesOf(command).split("\n"));
  expect(lines.filter((line) => line.length > 80)).toEqual([]);
});

test.each([
  ["shards f", ["fetch"]],
  ["build zl", ["zlib"]],
  ["build --jobs 2 zl", ["zlib"]],
  ["build --debug zl", ["zlib"]],
  ["build mi", ["mine"]],
  ["build zlib aarch64-a", ["aarch64-apple-darwin"]],
  ["build zlib host x86_64-w", ["x86_64-w64-mingw32"]],
  ["build zlib host,x86_64-w", ["host,x86_64-w64-mingw32"]],
  ["build zlib --skip-t", ["--skip-test"]],
  ["build zlib --debug=b", ["--debug=begin"]],
  ["build zlib --debug = b", ["begin"]],
  ["build zlib --out ", []],
  ["dev zlib host h", []],
  ["shell ho", ["host"]],
  ["shell host -- ho", []],
  ["audit prefix --platform ho", ["host"]],
  ["verify a.json --recipe zl", ["zlib"]],
  ["plan zlib --format g", ["github"]],
  ["completion f", ["fish"]],
])("%j completes to %j", async (typed, choices) => {
  const cwd = mkdtempSync(join(tmpdir(), "crossbake-test-"));
  onTestFinished(() => rmSync(cwd, { recursive: true }));
  for (const name of ["mine", "mi$(ne)"]) {
    mkdirSync(join(cwd, "recipes", name), { recursive: true });
    writeFileSync(join(cwd, "recipes", name, "build_tarballs.json"), "");
  }
  expect(await completionsOf(program, typed.split(" "), cwd)).toEqual(choices);
});
