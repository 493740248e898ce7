import { readFile } from "node:fs/promises";
import { join } from "node:path";
import { CrossbakeError, hasErrorCode, isOnPath, messageOf, unlessMissing, writeFileAtomically } from "@crossbake/core";
import { installedEngines } from "@crossbake/sandbox";
import type { Store } from "@crossbake/store";
import { containerDelegate, hasImage, prepareEngine } from "./container.ts";
import type { Delegate } from "./delegate.ts";
import { describeImage } from "./image.ts";
import { wslDelegate } from "./wsl.ts";

/** Holds the image and the engine that last worked together. It only saves a trial, and may be lost. */
const LAST_CHOICE = "delegate.txt";

const ADVICE: Partial<Record<NodeJS.Platform, string>> = {
  darwin: "Install and start Docker Desktop, OrbStack, Colima (colima start) or Podman (podman machine start).",
  win32: "Install WSL 2 (wsl --install --no-distribution), or install and start Docker Desktop or Podman Desktop.",
};
const USUAL_ADVICE = "Install Docker or Podman, and check that docker info or podman info works for this user.";
const EMULATOR_ADVICE = "Its engine has to run x86_64 programs: install qemu-user-static, or turn Rosetta on.";

/** The first engine that really starts the Linux side, or else WSL 2. */
export async function findDelegate(store: Store): Promise<Delegate> {
  const image = await describeImage(store);
  const wantsWsl = process.env.CROSSBAKE_CONTAINER_ENGINE?.trim() === "wsl";
  const engines = wantsWsl ? [] : installedEngines();
  const noteOf = (engine: readonly string[]): string => `${image.id} ${engine.join(" ")}\n`;
  const note = await unlessMissing(readFile(join(store.home, LAST_CHOICE), "utf8"));
  const last = engines.find((engine) => noteOf(engine) === note);
  if (last && (await hasImage(last, image))) return containerDelegate(last, image);
  const reasons: string[] = [];
  const refused = (error: unknown): undefined => {
    // A download that failed is no engine's fault.
    if (!hasErrorCode(error, "engine-failed", "program-missing")) throw error;
    reasons.push(`  ${messageOf(error).replaceAll("\n", "\n    ")}`);
  };
  for (const engine of engines) {
    const preparing = store.withLock("preparing the Linux side", () => prepareEngine(engine, image));
    if (!(await preparing.then(() => true, refused))) continue;
    await writeFileAtomically(join(store.home, LAST_CHOICE), noteOf(engine));
    return containerDelegate(engine, image);
  }
  const mayUseWsl = wantsWsl || (process.platform === "win32" && isOnPath("wsl"));
  const wsl = mayUseWsl ? await wslDelegate(store, image).catch(refused) : undefined;
  if (wsl) return wsl;
  throw noDelegate(reasons);
}

export function noDelegate(reasons: readonly string[], system = process.platform): CrossbakeError {
  const problem = reasons.length > 0 ? "none starts:" : "this machine has none.";
  const message = [`Builds need a container engine here, and ${problem}`, ...reasons].join("\n");
  const advice = /exec format error/i.test(message) ? EMULATOR_ADVICE : (ADVICE[system] ?? USUAL_ADVICE);
  return new CrossbakeError("no-sandbox", message, {
    hint: `${advice}\nCROSSBAKE_CONTAINER_ENGINE names another program that has Docker's command line.`,
    kind: "host",
  });
}
