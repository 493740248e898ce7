import { mkdir } from "node:fs/promises";
import { resolve } from "node:path";
import { runProgram } from "@crossbake/core";
import { bindOption, type Engine, engineOutput, limitOptions } from "@crossbake/sandbox";
import type { Delegate } from "./delegate.ts";
import type { Image } from "./image.ts";
import { GUEST } from "./paths.ts";

const VOLUME = "crossbake-store";
const PLATFORM = ["--platform", "linux/amd64"];
/** Long enough to hand the outputs to the user. */
const STOP_SECONDS = "10";

const tagOf = ({ id }: Image): string => `localhost/crossbake-delegate:${id}`;

export async function hasImage(engine: Engine, image: Image): Promise<boolean> {
  return (await runProgram([...engine, "image", "inspect", tagOf(image)])).status === 0;
}

/** Imports the image unless the engine has it, and starts it once. Throws the engine's complaint. */
export async function prepareEngine(engine: Engine, image: Image): Promise<void> {
  await engineOutput(engine, ["info"]);
  if (!(await hasImage(engine, image))) {
    // Podman may go by the name of docker.
    const isPodman = /podman/i.test(await engineOutput(engine, ["--version"]));
    const platform = isPodman ? ["--os", "linux", "--arch", "amd64"] : PLATFORM;
    await image.withTar((file) => engineOutput(engine, ["import", ...platform, file, tagOf(image)]));
  }
  await engineOutput(engine, ["run", ...runOptions(), tagOf(image), "/bin/sh", "-c", ":"]);
}

export async function containerDelegate(engine: Engine, image: Image): Promise<Delegate> {
  const setting = process.env.CROSSBAKE_DELEGATE_STORE?.trim() || VOLUME;
  const folder = /^[a-z0-9][\w.-]+$/i.test(setting) ? undefined : resolve(setting);
  if (folder) await mkdir(folder, { recursive: true });
  return {
    name: engine.join(" "),
    store: folder ?? `the volume ${setting}`,
    start: ({ name, mounts, terminal, command }) => [
      ...[...engine, "run", ...runOptions(), "--name", name, "--interactive", "--sig-proxy=false"],
      ...(terminal ? ["--tty"] : []),
      ...(folder ? bindOption(folder, GUEST.store, true) : ["--volume", `${setting}:${GUEST.store}`]),
      ...mounts.flatMap(({ source, target, writable }) => bindOption(source, target, writable)),
      ...[tagOf(image), ...command],
    ],
    signal: ({ name }, signal) => [...engine, "kill", "--signal", signal, name],
    cleanUp: ({ name }) => [
      [...engine, "stop", "-t", STOP_SECONDS, name],
      [...engine, "rm", "--force", name],
    ],
  };
}

/** Privileged, since it starts sandboxes. Only Crossbake runs so: scripts run in those, as they do on Linux. */
function runOptions(): string[] {
  const isolation = ["--privileged", "--user", "0:0", "--network", "host"];
  return ["--rm", "--pull", "never", "--log-driver", "none", ...PLATFORM, ...isolation, ...limitOptions()];
}
