import type { RunContext } from "@crossbake/builder";
import { asCrossbakeError } from "@crossbake/core";
import { findMirror, MIRROR_ORIGINS } from "@crossbake/debian";
import { needsDelegate } from "@crossbake/delegate/needed";
import { diagnoseHost, type HostCheck } from "@crossbake/sandbox";
import { displayUrl, type Store } from "@crossbake/store";
import type { Command } from "commander";
import { addStoreOptions, withBuildContext } from "../build-options.ts";
import { withStore } from "../context.ts";
import { printJson, printLine } from "../output.ts";

const HOST_CANNOT = 3;
const HAS_PROFILE: HostCheck = {
  name: "apparmor",
  status: "ok",
  detail: "A profile allows the sandbox its namespaces.",
};

export function register(program: Command): void {
  const command = program
    .command("doctor")
    .description("check that this machine can build, and say what to change if not")
    .option("--json", "print one JSON document");
  addStoreOptions(command).action(doctor);
}

async function doctor(options: { json?: boolean; offline?: boolean }): Promise<void> {
  const { checks, runner, mirror } = needsDelegate()
    ? await withStore(options, (await import("@crossbake/delegate")).examineDelegate)
    : await withBuildContext(options, examine);
  // Another runner may work in spite of a problem, so only the real trial decides.
  const ok = runner !== undefined;
  if (!ok) process.exitCode = HOST_CANNOT;
  if (options.json) return printJson({ ok, runner, checks, mirror });
  for (const { name, status, detail, remedy } of [...checks, mirror]) {
    const text = [detail, remedy].filter(Boolean).join("\n");
    printLine(`${name.padEnd(12)}${status.padEnd(9)}${text.replaceAll("\n", `\n${" ".repeat(21)}`)}`);
  }
}

async function examine(context: RunContext): Promise<{ runner?: string; checks: HostCheck[]; mirror: HostCheck }> {
  const { runner, check } = await tryRunner(context);
  const checks = (await diagnoseHost(context.store.home)).map((other) =>
    other.name === "apparmor" && runner === "userns" && other.status === "problem" ? HAS_PROFILE : other,
  );
  return { runner, checks: [...checks, check], mirror: await tryMirror(context.store) };
}

async function tryMirror(store: Store): Promise<HostCheck & { address?: string; origin?: string }> {
  try {
    const { addresses, origin } = await findMirror(store);
    const address = displayUrl(addresses[0]);
    return {
      name: "mirror",
      status: "ok",
      detail: `Debian's files come from ${address}, by ${MIRROR_ORIGINS[origin]}.`,
      address,
      origin,
    };
  } catch (thrown) {
    const { message, hint, kind } = asCrossbakeError(thrown);
    if (kind === "usage") throw thrown;
    return { name: "mirror", status: store.offline ? "note" : "problem", detail: message, remedy: hint };
  }
}

async function tryRunner({ shards }: RunContext): Promise<{ runner?: string; check: HostCheck }> {
  try {
    const { runner } = await shards.executor();
    return { runner, check: { name: "runner", status: "ok", detail: `A sandbox starts with the ${runner} runner.` } };
  } catch (thrown) {
    const { message, hint, kind } = asCrossbakeError(thrown);
    if (kind === "usage") throw thrown;
    const remedy =
      hint?.replace(/\n?crossbake doctor.*/, "") || "Set CROSSBAKE_RUNNER to another, or install Docker or Podman.";
    return { check: { name: "runner", status: "problem", detail: message, remedy } };
  }
}
