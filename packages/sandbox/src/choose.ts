import { CrossbakeError, isOnPath, messageOf } from "@crossbake/core";
import { BubblewrapExecutor } from "./bubblewrap.ts";
import { runCaptured } from "./capture.ts";
import type { Executor, RunnerName } from "./config.ts";
import { diagnoseHost } from "./host-checks.ts";

/** In the order in which they are tried. */
export const RUNNERS: readonly RunnerName[] = ["userns", "privileged", "container"];

const THROUGH_HOSTS_BUBBLEWRAP = ["bwrap", "--dev-bind", "/", "/", "--die-with-parent", "--"];

export interface ExecutorOptions {
  /** Defaults to `CROSSBAKE_RUNNER`, or else to the first that works. */
  runner?: RunnerName;
  /** The words that start a bubblewrap, for where the host's is absent or too old. */
  bubblewrap: readonly string[];
  /** Words that go before bubblewrap, to enter the namespace in which the roots are mounted. */
  launcher?: readonly string[];
  /** A small root with /usr/bin/true, to try a runner on. */
  probeRoot: string;
  /** An empty folder for the executor's own files. */
  folder: string;
  /** The store. */
  home: string;
}

/** The first executor that really starts a process here. */
export async function chooseExecutor(options: ExecutorOptions): Promise<Executor> {
  const forced = options.runner === undefined ? runnerSetting() : checkedRunner(options.runner, "The runner");
  const reasons: string[] = [];
  for (const runner of forced ? [forced] : RUNNERS) {
    const outcome = await probeRunner(runner, options);
    if (typeof outcome !== "string") return outcome;
    reasons.push(`  ${runner}: ${outcome}`);
  }
  const problems = (await diagnoseHost(options.home)).filter(({ status }) => status === "problem");
  const remedies = problems.map(({ detail, remedy }) => `${detail} ${remedy}`);
  throw new CrossbakeError("no-sandbox", ["No sandbox starts on this machine.", ...reasons].join("\n"), {
    hint: [...remedies, "crossbake doctor shows all that was checked."].join("\n"),
    kind: "host",
  });
}

/** A working executor, or the reason why there is none. */
async function probeRunner(runner: RunnerName, options: ExecutorOptions): Promise<Executor | string> {
  let reason = runner === "privileged" ? "it needs root, which this user is not" : "there is no docker or podman";
  for await (const executor of candidates(runner, options)) {
    try {
      const { status, output } = await runCaptured(executor, { root: [options.probeRoot] }, ["/usr/bin/true"]);
      if (status === 0) return executor;
      reason = output.trim() || `a trial ended with status ${status}`;
    } catch (error) {
      reason = messageOf(error).replace(/^The sandbox did not start: /, "");
    }
  }
  return reason;
}

export function runnerSetting(): RunnerName | undefined {
  const name = process.env.CROSSBAKE_RUNNER?.trim();
  return name ? checkedRunner(name, "CROSSBAKE_RUNNER") : undefined;
}

function checkedRunner(name: string, origin: string): RunnerName {
  const runner = RUNNERS.find((known) => known === name.toLowerCase());
  if (runner) return runner;
  throw new CrossbakeError("bad-setting", `${origin} is ${JSON.stringify(name)}, which is no runner.`, {
    hint: `Use one of ${RUNNERS.join(", ")}. Commands and buildTarballs also take delegate.`,
    kind: "usage",
  });
}

async function* candidates(runner: RunnerName, options: ExecutorOptions): AsyncGenerator<Executor> {
  const { bubblewrap, launcher = [], folder } = options;
  if (runner === "container") {
    const { containerExecutors } = await import("./container.ts");
    yield* containerExecutors(folder);
  } else if (runner === "userns" || process.getuid?.() === 0) {
    yield new BubblewrapExecutor(runner, [...launcher, ...bubblewrap], folder);
    // AppArmor may let the distribution's own bubblewrap do what it denies to any other.
    if (!isOnPath("bwrap")) return;
    yield new BubblewrapExecutor(runner, [...launcher, "bwrap"], folder);
    // Ubuntu 24.04's is too old for overlays, but its profile passes on to the programs that it starts.
    yield new BubblewrapExecutor(runner, [...launcher, ...THROUGH_HOSTS_BUBBLEWRAP, ...bubblewrap], folder);
  }
}
