import { randomBytes } from "node:crypto";
import { resolve } from "node:path";
import { CrossbakeError, runProgram, sha256OfValue } from "@crossbake/core";
import { checkConfig, type Executor, mountsOf, type SandboxConfig, type SandboxResult } from "./config.ts";
import {
  bindOption,
  type Engine,
  engineOutput,
  importLayer,
  installedEngines,
  limitOptions,
  reclaim,
  userOptions,
} from "./engine.ts";
import { launch, startFailure } from "./launch.ts";
import { Turns } from "./turns.ts";
import { watchOver } from "./watch.ts";

/** What `docker run` and `podman run` answer when the engine fails, or cannot start the command. */
const ENGINE_STATUSES = [125, 126, 127];
const CAPABILITIES = ["DAC_OVERRIDE", "FOWNER"];

export function containerExecutors(folder: string): Executor[] {
  return installedEngines().map((engine) => new ContainerExecutor(engine, folder));
}

/** Runs commands under Docker or Podman, on an image with one layer for each folder of the root. */
class ContainerExecutor implements Executor {
  readonly runner = "container";
  readonly #turns = new Turns();
  /** By the image below and the folder on top. */
  readonly #images = new Map<string, string>();
  /** The images that hold persisted changes, oldest first, by the root that they began as. */
  readonly #changed = new Map<string, string[]>();

  constructor(
    private readonly engine: Engine,
    private readonly folder: string,
  ) {}

  async run(config: SandboxConfig, command: readonly string[]): Promise<SandboxResult> {
    checkConfig(config, command);
    if (Object.keys(config.emulators ?? {}).length > 0) {
      throw new CrossbakeError("bad-sandbox-config", "A container cannot have a binfmt_misc of its own.", {
        hint: "Start the emulator by name, or use the userns runner.",
        kind: "usage",
      });
    }
    const root = config.root.map((layer) => resolve(layer));
    const image = await this.#turns.take("image", () => this.#imageOf(root));
    if (!config.persist) return this.#start(config, command, image, newName());
    const key = sha256OfValue(root);
    return this.#turns.take(key, async () => {
      const [name, earlier] = [newName(), this.#changed.get(key) ?? []];
      try {
        const result = await this.#start(config, command, earlier.at(-1) ?? image, name);
        await engineOutput(this.engine, ["commit", name, name]);
        this.#changed.set(key, [...earlier, name]);
        return result;
      } finally {
        await this.#remove(name);
      }
    });
  }

  async close(): Promise<void> {
    const images = [...this.#changed.values()].flat().reverse();
    this.#changed.clear();
    if (images.length > 0) await runProgram([...this.engine, "rmi", "--force", ...images]);
  }

  async #imageOf(root: readonly string[]): Promise<string> {
    let image: string | undefined;
    for (const layer of root) {
      const key = `${image} ${layer}`;
      image = this.#images.get(key) ?? (await importLayer(this.engine, image, layer, this.folder));
      this.#images.set(key, image);
    }
    return image ?? "";
  }

  async #start(config: SandboxConfig, command: readonly string[], image: string, name: string): Promise<SandboxResult> {
    const { entrypoint = [], env = {}, persist } = config;
    // An engine adds variables of its own and of the host, such as proxies, so `env -i` starts the command.
    const variables = Object.entries(env).map(([variable, value]) => `${variable}=${value}`);
    const options = [...(persist ? [] : ["--rm"]), "--name", name, ...this.#options(config)];
    const start = new Date();
    const watch = watchOver(this.#removal(name));
    const { status, complaint } = await launch(config, {
      argv: [...this.engine, "run", ...options, image, "-i", "--", ...variables, ...entrypoint, ...command],
      env: process.env,
      stop: (child) => void this.#remove(name).finally(() => child.kill("SIGKILL")),
    }).finally(watch.dismiss);
    await reclaim(config, start);
    const isEngines = ENGINE_STATUSES.includes(status) && /^(Error|docker|\S*env): /m.test(complaint);
    if (isEngines && !config.signal?.aborted) throw startFailure(complaint);
    return { status };
  }

  #options(config: SandboxConfig): string[] {
    const { cwd = "/", hostname = "sandbox", network, stdin } = config;
    return [
      ...["--entrypoint", "/usr/bin/env", "--workdir", cwd, "--hostname", hostname],
      ...["--network", network ? "host" : "none", "--log-driver", "none", "--pull", "never"],
      ...["--cap-drop", "ALL", ...CAPABILITIES.flatMap((name) => ["--cap-add", name])],
      ...["--security-opt", "no-new-privileges", "--security-opt", "label=disable"],
      ...userOptions(this.engine, config),
      ...limitOptions(),
      ...(stdin === undefined ? [] : ["--interactive"]),
      ...(stdin === "inherit" && process.stdin.isTTY ? ["--tty"] : []),
      ...mountsOf(config).flatMap(({ path, hostPath, writable }) =>
        hostPath === undefined ? ["--tmpfs", `${path}:rw,exec`] : bindOption(hostPath, path, writable),
      ),
    ];
  }

  async #remove(name: string): Promise<void> {
    for (const command of this.#removal(name)) await runProgram(command);
  }

  #removal(name: string): string[][] {
    return [
      [...this.engine, "kill", name],
      [...this.engine, "rm", "--force", name],
    ];
  }
}

function newName(): string {
  return `crossbake-${randomBytes(8).toString("hex")}`;
}
