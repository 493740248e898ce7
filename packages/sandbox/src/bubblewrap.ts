import { mkdir } from "node:fs/promises";
import { join, resolve } from "node:path";
import { removeTree, sha256OfValue } from "@crossbake/core";
import { binfmtLauncher } from "./binfmt.ts";
import { checkConfig, type Executor, mountsOf, type SandboxConfig, type SandboxResult } from "./config.ts";
import { launch, startFailure } from "./launch.ts";
import { Turns } from "./turns.ts";

/** Scripts expect root to pass file modes. Nothing else is kept, and so no read-only mount can be undone. */
const CAPABILITIES = ["CAP_DAC_OVERRIDE", "CAP_FOWNER"];
const NETWORK_FILES = ["/etc/resolv.conf", "/etc/hosts", "/etc/ssl/certs/ca-certificates.crt"];

/** Runs commands under bubblewrap: in a user namespace, or for root without one. */
export class BubblewrapExecutor implements Executor {
  readonly #turns = new Turns();

  /** `program` is the words that start bubblewrap 0.11 or later. `folder` is for the changes that persist. */
  constructor(
    readonly runner: "userns" | "privileged",
    private readonly program: readonly string[],
    private readonly folder: string,
  ) {}

  async run(config: SandboxConfig, command: readonly string[]): Promise<SandboxResult> {
    checkConfig(config, command);
    if (!config.persist) return this.#start(config, command, ["--tmp-overlay", "/"]);
    const key = sha256OfValue(config.root);
    return this.#turns.take(key, async () => {
      const folders = ["upper", "work"].map((name) => join(this.folder, "changes", key, name));
      for (const folder of folders) await mkdir(folder, { recursive: true });
      return this.#start(config, command, ["--overlay", ...folders, "/"]);
    });
  }

  close(): Promise<void> {
    return removeTree(join(this.folder, "changes"));
  }

  async #start(config: SandboxConfig, command: readonly string[], overlay: string[]): Promise<SandboxResult> {
    const { entrypoint = [] } = config;
    const { status, signalled, report, complaint } = await launch(config, {
      argv: [...binfmtLauncher(config), ...this.program, "--args", "3", "--", ...entrypoint, ...command],
      // On a descriptor, the environment and the host's paths show in no process list.
      sideInput: `${[...this.#isolation(config), ...this.#world(config, overlay)].join("\0")}\0`,
    });
    if (signalled || report.includes('"exit-code"')) return { status };
    throw startFailure(complaint);
  }

  #isolation({ uid = 0, gid = 0, hostname = "sandbox", network }: SandboxConfig): string[] {
    const mapsUser = this.runner === "userns" || uid !== 0 || gid !== 0;
    return [
      ...(mapsUser ? ["--unshare-user", "--uid", `${uid}`, "--gid", `${gid}`] : []),
      ...["--unshare-pid", "--unshare-ipc", "--unshare-uts", "--unshare-cgroup-try", "--hostname", hostname],
      ...(network ? [] : ["--unshare-net"]),
      ...["--cap-drop", "ALL", ...(uid === 0 ? CAPABILITIES.flatMap((name) => ["--cap-add", name]) : [])],
      // Without its controlling terminal, a process cannot type into the user's shell.
      ...["--new-session", "--die-with-parent", "--json-status-fd", "4"],
    ];
  }

  #world(config: SandboxConfig, overlay: string[]): string[] {
    const { root, env = {}, cwd = "/", network } = config;
    return [
      ...root.flatMap((layer) => ["--overlay-src", resolve(layer)]),
      ...overlay,
      ...["--proc", "/proc", "--dev", "/dev"],
      ...(network ? NETWORK_FILES.flatMap((file) => ["--ro-bind-try", file, file]) : []),
      ...mountsOf(config).flatMap(({ path, hostPath, writable }) =>
        hostPath === undefined ? ["--tmpfs", path] : [writable ? "--bind" : "--ro-bind", hostPath, path],
      ),
      ...["--clearenv", ...Object.entries(env).flatMap((variable) => ["--setenv", ...variable])],
      ...["--chdir", cwd],
    ];
  }
}
