import { existsSync } from "node:fs";
import { delimiter, join } from "node:path";
import { CrossbakeError } from "./error.ts";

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

const SHELL_FOUND_NO_PROGRAM = 127;

/** Runs a program of the host and collects its output. A failure is a status, unless the program is absent. */
export async function runProgram(argv: readonly string[], options: ProgramOptions = {}): Promise<ProgramResult> {
  // Loaded late: a cached build starts no process, and should not pay for zx.
  const { $ } = await import("zx/core");
  // A first-level bash whose input is a socket takes itself for a remote login, and would run the user's ~/.bashrc.
  const env = { ...(options.env ?? process.env), SHLVL: "2" };
  const shell = $({ ...options, env, input: options.input ?? "", nothrow: true, quiet: true, prefix: "" });
  const { exitCode, stdout, stderr } = await shell`exec -- ${argv}`;
  if (exitCode === SHELL_FOUND_NO_PROGRAM && /exec: .*: not found/.test(stderr)) {
    throw new CrossbakeError("program-missing", `This machine has no ${argv[0]}.`, {
      hint: `Install ${argv[0]} and make sure that it is on PATH.`,
      kind: "host",
    });
  }
  return { status: exitCode ?? 1, stdout, stderr };
}

export function isOnPath(program: string): boolean {
  return (process.env.PATH ?? "").split(delimiter).some((folder) => folder && existsSync(join(folder, program)));
}
