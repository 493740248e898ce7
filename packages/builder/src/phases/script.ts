import { constants } from "node:fs";
import { open, writeFile } from "node:fs/promises";
import { CrossbakeError } from "@crossbake/core";
import { PATHS } from "@crossbake/toolchain";
import type { Log } from "./log.ts";
import type { Observed } from "./outcome.ts";
import type { Site, Workspace } from "./workspace.ts";

/** Next steps for what the end of a log shows. */
const HINTS: [RegExp, string][] = [
  [
    /'([A-Z]\w+)\/\1\.h' file not found/,
    "That header is a framework's, which needs Apple's SDK: see docs/platforms.md.",
  ],
  [
    /Could not resolve host|Temporary failure in name resolution|Network is unreachable/,
    "The network is off. Add the download to `sources`, or set `network: true`.",
  ],
  [/: (command )?not found$/m, "If the root lacks a tool, add its Debian package to `hostTools`."],
  [
    /Exec format error|cannot execute binary file/,
    "The build ran a target program. Build it with $HOSTCC, or set `emulate: true` and use run_target.",
  ],
];

const NO_CXX_HINT: [RegExp, string] = [
  /'\w+' file not found|undefined symbol: .*(std::|__cxa_|__gxx_|operator )/,
  'For the C++ library, add "c++" to the recipe\'s `compilers`.',
];

export interface Script {
  text: string;
  /** Where the user has it, unless it is written in the recipe. */
  file: string | undefined;
}

export interface PlacedScript extends Script {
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

/** Runs a placed script. Throws `script-failed` or `test-failed`, with its line and last output. */
export async function runScript({ workspace, executor, config, logs }: Site, script: PlacedScript): Promise<Observed> {
  const { purpose, toolchain } = workspace.world;
  const signal = script.seconds === undefined ? undefined : deadline(script.seconds);
  const log = logs.open(purpose);
  const command = ["/bin/bash", `${PATHS.shell}/run-script.sh`, purpose, script.path];
  const { status } = await executor
    .run({ ...config, signal, stdout: log, stderr: log }, command)
    .finally(() => log.close());
  if (status === 0) return {};

  const kept = await logs.keep(purpose);
  const noun = purpose === "build" ? "script" : "test";
  const limit = purpose === "build" ? "--timeout" : "CROSSBAKE_TEST_TIMEOUT";
  const ending = signal?.aborted ? `ran out of the time that ${limit} allows` : `failed with status ${status}`;
  const place = await placeOfFailure(workspace, script, log);
  const message = [`The ${noun} ${ending}${place}`, ...log.tail.map((line) => `  | ${line}`)].join("\n");
  if (/No space left on device|Disk quota exceeded/.test(log.recent)) {
    const hint = "Free some space, or point CROSSBAKE_HOME at a larger disk.";
    throw new CrossbakeError("disk-full", `The disk is full. ${message}`, { hint, kind: "host" });
  }
  const hints = toolchain.compilers.includes("c++") ? HINTS : [NO_CXX_HINT, ...HINTS];
  const hint = [hints.find(([pattern]) => pattern.test(log.recent))?.[1], kept && `The whole log is in ${kept}`];
  throw new CrossbakeError(`${noun}-failed`, message, { hint: hint.filter(Boolean).join("\n") });
}

async function placeOfFailure(workspace: Workspace, { text, file }: Script, log: Log): Promise<string> {
  const noted = await readPlantable(workspace.onHost(`${PATHS.meta}/failed-line`));
  const number = Number(noted ?? /^\/meta\/\w+\.sh: line (\d+): /m.exec(log.recent)?.[1]);
  const line = text.split("\n")[number - 1];
  return line === undefined ? "." : ` at line ${number}${file ? ` of ${file}` : ""}: ${line.trim()}`;
}

/** The start of a file that a script could have replaced by a link or a FIFO. */
async function readPlantable(path: string): Promise<string | undefined> {
  try {
    const file = await open(path, constants.O_RDONLY | constants.O_NOFOLLOW | constants.O_NONBLOCK);
    const { buffer, bytesRead } = await file.read(Buffer.alloc(16), 0, 16, 0).finally(() => file.close());
    return buffer.toString("latin1", 0, bytesRead);
  } catch {
    return undefined;
  }
}
