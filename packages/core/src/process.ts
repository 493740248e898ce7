import { type SpawnOptions, spawn } from "node:child_process";
import { existsSync } from "node:fs";
import { constants } from "node:os";
import { delimiter, dirname, extname, isAbsolute, join } from "node:path";
import { CrossbakeError, hasErrorCode, messageOf } from "./error.ts";

export interface ProgramOptions {
  cwd?: string;
  /** Replaces the environment; it is not merged. */
  env?: NodeJS.ProcessEnv;
  input?: string;
}

export interface ProgramResult {
  status: number;
  stdout: string;
  stderr: string;
}

/** What a shell answers for a program that is there and cannot be started. */
const CANNOT_START = 126;

/** Runs a program of the host and collects its output. A failure is a status, unless the program is absent. */
export async function runProgram(argv: readonly string[], options: ProgramOptions = {}): Promise<ProgramResult> {
  // Loaded late: a cached build starts no process, and should not pay for zx.
  const { $ } = await import("zx/core");
  const [program = "", ...words] = startingWords(argv);
  // zx would hand its text to bash, which Alpine and Windows lack. The words go to the program itself.
  const start = (_text: string, _words: unknown, settings: SpawnOptions) =>
    spawn(program, words, { ...settings, shell: false });
  const direct = { spawn: start as typeof spawn, shell: true, quote: String, nothrow: true, quiet: true } as const;
  const { exitCode, stdout, stderr, cause } = await $({ ...options, ...direct, input: options.input ?? "" })`${argv}`;
  if (hasErrorCode(cause, "ENOENT") && existsSync(options.cwd ?? ".")) throw missingProgram(argv[0] ?? "");
  if (cause) return { status: CANNOT_START, stdout, stderr: messageOf(cause) };
  return { status: exitCode ?? 1, stdout, stderr };
}

/** The status that a shell gives a process that a signal ended. */
export function statusAfter(signal: NodeJS.Signals | null): number {
  return 128 + constants.signals[signal ?? "SIGKILL"];
}

export function isOnPath(program: string): boolean {
  return findOnPath(program) !== undefined;
}

function findOnPath(program: string): string | undefined {
  const endings = process.platform === "win32" && extname(program) === "" ? [".exe", ".cmd"] : [""];
  const folders = (process.env.PATH ?? "").split(delimiter).filter(Boolean);
  return folders.flatMap((folder) => endings.map((ending) => join(folder, program + ending))).find(existsSync);
}

/** The words to spawn. Windows looks in the current folder first, which may be a stranger's, and starts npm only through cmd.exe. */
export function startingWords([program = "", ...words]: readonly string[]): string[] {
  if (process.platform !== "win32" || isAbsolute(program)) return [program, ...words];
  const path = findOnPath(program);
  if (path?.endsWith(".exe")) return [path, ...words];
  const script = [dirname(path ?? process.execPath), dirname(process.execPath)]
    .map((folder) => join(folder, "node_modules", program, "bin", `${program}-cli.js`))
    .find(existsSync);
  if (script === undefined) throw missingProgram(program);
  return [process.execPath, script, ...words];
}

function missingProgram(program: string): CrossbakeError {
  return new CrossbakeError("program-missing", `This machine has no ${program}.`, {
    hint: `Install ${program} and make sure that it is on PATH.`,
    kind: "host",
  });
}
