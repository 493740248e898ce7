import { writeFile } from "node:fs/promises";
import { expectDeflating } from "@crossbake/artifact";
import { CrossbakeError } from "@crossbake/core";
import { PATHS } from "@crossbake/toolchain";
import { type Bounds, boundHit, killedForMemory, killsForMemory, VERDICT_FILE, withinBounds } from "../bounds.ts";
import type { Observed } from "./outcome.ts";
import type { Site, Workspace } from "./workspace.ts";

export interface Script {
  text: string;
  /** Where the user has it, unless it is written in the recipe. */
  file: string | undefined;
}

export interface PlacedScript extends Script, Bounds {
  /** In the sandbox. */
  path: string;
  /** How long it may take. */
  seconds?: number;
}

/** The longest that Node's timers can wait. */
const LONGEST_MS = 2 ** 31 - 1;

export function deadline(seconds: number): AbortSignal {
  return AbortSignal.timeout(Math.min(Math.ceil(1000 * seconds), LONGEST_MS));
}

/** Puts a script where the sandbox finds it, and into the history of a debug shell. */
export async function placeScript(workspace: Workspace, { text, file }: Script): Promise<PlacedScript> {
  const path = `${PATHS.meta}/${workspace.world.purpose}.sh`;
  await writeFile(workspace.onHost(path), text);
  await writeFile(workspace.onHost(`${PATHS.meta}/.bash_history`), `${text.trim()}\n`);
  return { text, file, path };
}

/** Runs a placed script. Throws `script-failed` or `test-failed`, with its line, its first error and a remedy. */
export async function runScript({ workspace, executor, config, logs }: Site, script: PlacedScript): Promise<Observed> {
  const { purpose, toolchain } = workspace.world;
  const signal = script.seconds === undefined ? undefined : deadline(script.seconds);
  const log = logs.open(purpose);
  const command = withinBounds(script, ["/bin/bash", `${PATHS.shell}/run-script.sh`, purpose, script.path]);
  const kills = await killsForMemory();
  const running = executor.run({ ...config, signal, stdout: log, stderr: log }, command);
  // This process is idle meanwhile.
  if (purpose === "build") expectDeflating();
  const { status } = await running.finally(() => log.close());
  if (status === 0) return {};

  const { diagnose, failedLine } = await import("../diagnosis/diagnose.ts");
  const { lines, remedy, isDiskFull } = await diagnose(log.file, workspace.onHost(PATHS.sources), toolchain.compilers);
  const kept = await logs.keep(purpose);
  const noun = purpose === "build" ? "script" : "test";
  const limit = purpose === "build" ? "--timeout" : "CROSSBAKE_TEST_TIMEOUT";
  const { readEnd } = await import("../diagnosis/files.ts");
  const cutShort =
    boundHit(await readEnd(workspace.onHost(VERDICT_FILE), 16), script) ??
    (await killedForMemory(kills, status, await readEnd(log.file, 1024 ** 2)));
  const ending = signal?.aborted
    ? `ran out of the time that ${limit} allows`
    : (cutShort?.words ?? `failed with status ${status}`);
  const number = await failedLine(workspace.onHost(`${PATHS.meta}/failed-line`), lines);
  const message = [`The ${noun} ${ending}${placeIn(script, number)}`, ...lines].join("\n");
  if (isDiskFull) {
    const hint = "Free some space, or point CROSSBAKE_HOME at a larger disk.";
    throw new CrossbakeError("disk-full", `The disk is full. ${message}`, { hint, kind: "host" });
  }
  const { systemRemedy } = await import("../diagnosis/system-gaps.ts");
  const nextStep = cutShort?.remedy ?? systemRemedy(lines.join("\n"), toolchain) ?? remedy;
  const hint = [nextStep, kept && `The whole log is in ${kept}`];
  throw new CrossbakeError(`${noun}-failed`, message, { hint: hint.filter(Boolean).join("\n") });
}

function placeIn({ text, file }: Script, number: number): string {
  const line = text.split("\n")[number - 1];
  return line === undefined ? "." : ` at line ${number}${file ? ` of ${file}` : ""}: ${line.trim()}`;
}
