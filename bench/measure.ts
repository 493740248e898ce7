import { spawnSync } from "node:child_process";
import { mkdirSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { cpus, tmpdir } from "node:os";
import { dirname, join } from "node:path";
import { shippedPath } from "@crossbake/core";

export const CLI = [process.execPath, shippedPath("bin/crossbake.js")];
export const EMPTY_NODE = [process.execPath, "-e", "0"];

export interface Row {
  work: string;
  figure: string;
  aim: string;
  met: boolean;
}

const scratch = mkdtempSync(join(tmpdir(), "crossbake-bench-"));
process.on("exit", () => rmSync(scratch, { recursive: true, force: true }));

export function folderWith(files: Record<string, string | object> = {}): string {
  const folder = mkdtempSync(join(scratch, "folder-"));
  for (const [name, content] of Object.entries(files)) {
    mkdirSync(dirname(join(folder, name)), { recursive: true });
    writeFileSync(join(folder, name), typeof content === "string" ? content : JSON.stringify(content));
  }
  return folder;
}

export function run([program = "", ...words]: readonly string[], cwd = scratch, env = process.env): string {
  const { status, stdout, stderr } = spawnSync(program, words, { cwd, env, encoding: "utf8", maxBuffer: 1e9 });
  if (status !== 0) throw new Error(`${[program, ...words].join(" ").slice(0, 300)} failed:\n${stderr.slice(-3000)}`);
  return stdout;
}

export function seconds(work: () => unknown): number {
  const started = performance.now();
  work();
  return (performance.now() - started) / 1000;
}

/** The share of all processors' time that was not idle while `work` ran. */
export function busyShare(work: () => unknown): number {
  const idleSeconds = (): number => cpus().reduce((sum, { times }) => sum + times.idle, 0) / 1000;
  const before = idleSeconds();
  const elapsed = seconds(work);
  return 1 - (idleSeconds() - before) / (elapsed * cpus().length);
}

/** The median of each contender. They take turns, so that a drift of the machine's speed meets all alike. */
export function medians<Contenders extends readonly (() => number)[]>(
  rounds: number,
  ...contenders: Contenders
): { [Key in keyof Contenders]: number } {
  const count = Number(process.env.BENCH_ROUNDS ?? rounds);
  const samples = Array.from({ length: count }, () => contenders.map((contender) => contender()));
  const middle = (index: number): number =>
    samples.map((sample) => sample[index] ?? 0).sort((a, b) => a - b)[count >> 1] ?? 0;
  return contenders.map((_, index) => middle(index)) as { [Key in keyof Contenders]: number };
}

export const timed = (argv: readonly string[], cwd?: string) => (): number => seconds(() => run(argv, cwd));

/** The most memory that Crossbake's own process held, in MB. Compilers are not counted. */
export function peakMegabytes(words: readonly string[], cwd?: string): number {
  const note = join(folderWith(), "peak");
  const hook = shippedPath("bench/peak-memory.cjs");
  run([process.execPath, "--require", hook, ...CLI.slice(1), ...words], cwd, { ...process.env, BENCH_PEAK_FILE: note });
  return Math.round(Number(readFileSync(note, "utf8")) / 1000);
}

export function atMost(work: string, ours: number, baseline: number, aim: number, name: string): Row {
  const figure = `${(ours / baseline).toFixed(2)} × ${name} (${ours.toFixed(2)} s, ${baseline.toFixed(2)} s)`;
  return { work, figure, aim: `at most ${aim} ×`, met: ours / baseline <= aim };
}

export function faster(work: string, ours: number, baseline: number, aim: number, name: string): Row {
  const figure = `${(baseline / ours).toFixed(2)} × as fast as ${name} (${ours.toFixed(2)} s, ${baseline.toFixed(2)} s)`;
  return { work, figure, aim: `at least ${aim} ×`, met: baseline / ours >= aim };
}

export function under(work: string, megabytes: number, aim: number): Row {
  return { work, figure: `${megabytes} MB`, aim: `under ${aim} MB`, met: megabytes < aim };
}
