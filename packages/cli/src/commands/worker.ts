import type { Command } from "commander";
import { parseCount } from "../build-options.ts";
import { withStore } from "../context.ts";

export function register(program: Command): void {
  program
    .command("worker")
    .description("take builds from a queue, until interrupted")
    .requiredOption("--queue <url>", "redis://HOST:PORT")
    .requiredOption("--remote-cache <url>", "the shared cache that inputs and results travel through")
    .option("--jobs <n>", "how many builds run at once", parseCount, 1)
    .option("--locked", "fail where a pinned Debian file is gone, instead of taking a newer one")
    .action(async (options: { queue: string; remoteCache: string; jobs: number; locked?: boolean }) => {
      const { serveQueue } = await import("@crossbake/builder/worker");
      const stop = new AbortController();
      // Ctrl-C ends it at once, and another worker takes the job over.
      process.once("SIGTERM", () => stop.abort());
      await withStore(options, (store) =>
        serveQueue(store, { ...options, remote: { url: options.remoteCache } }, stop.signal),
      );
    });
}
