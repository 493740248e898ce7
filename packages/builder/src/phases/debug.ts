import { asCrossbakeError, type CrossbakeError } from "@crossbake/core";
import type { SandboxConfig } from "@crossbake/sandbox";
import { PATHS } from "@crossbake/toolchain";
import type { DebugMode } from "../types.ts";
import type { Site } from "./workspace.ts";

export const INTERACTIVE_SHELL = ["/bin/bash", `${PATHS.shell}/debug-shell.sh`];

interface Hooks {
  /** Called before the shell takes the terminal. */
  announce(error?: CrossbakeError): void;
  /** Puts the dependencies back into the prefix. */
  replant(): Promise<unknown>;
}

/** Hands the terminal to a shell in the build, at the moments that `--debug` names. Without a mode it does nothing. */
export class DebugShell {
  constructor(
    private readonly mode: DebugMode | undefined,
    private readonly site: Pick<Site, "executor" | "config">,
    private readonly hooks: Hooks,
  ) {}

  async around<T>(phase: "script" | "audit", work: () => Promise<T>): Promise<T> {
    if (!this.mode) return work();
    const { executor, config } = this.site;
    try {
      if (phase === "script" && this.mode === "begin") await this.open(config);
      const value = await work();
      if (phase === "script" && this.mode === "end") await this.open(config);
      // The script's changes to the root were kept for the shells until now.
      if (phase === "audit") await executor.close();
      return value;
    } catch (thrown) {
      const error = asCrossbakeError(thrown);
      try {
        // The audit has taken the dependencies out, unless the prefix is no longer ours to write to.
        if (error.kind === "failed" && phase === "audit" && error.code !== "bad-prefix") await this.hooks.replant();
        if (error.kind === "failed") await this.open(config, error);
      } finally {
        await executor.close();
      }
      throw error;
    }
  }

  /** Lasts until the user leaves the shell. */
  async open(config: SandboxConfig, error?: CrossbakeError): Promise<void> {
    if (!this.mode) return;
    this.hooks.announce(error);
    const env = { ...config.env, TERM: process.env.TERM || "dumb" };
    // Standard output may be a JSON document.
    const output = process.stdout.isTTY ? "inherit" : process.stderr;
    await this.site.executor.run(
      { ...config, env, stdin: "inherit", stdout: output, stderr: output },
      INTERACTIVE_SHELL,
    );
  }
}
