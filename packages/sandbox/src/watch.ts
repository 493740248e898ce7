import { spawn } from "node:child_process";
import { runProgram, shippedPath, startingWords } from "@crossbake/core";

export interface Watch {
  /** Names the engine's client, which has to go first. */
  alsoKill(pid: number | undefined): void;
  /** Runs the commands now. The client has ended. */
  cleanUp(): Promise<void>;
  dismiss(): void;
}

/** Has `commands` run even if this process is killed. A container is the engine's child, and would go on. */
export function watchOver(commands: readonly (readonly string[])[]): Watch {
  const words = [shippedPath("packages/sandbox/shell/watch.cjs"), JSON.stringify(commands.map(startingWords))];
  const watcher = spawn(process.execPath, words, {
    detached: true,
    stdio: ["pipe", "ignore", "ignore"],
    windowsHide: true,
  });
  watcher.unref();
  for (const emitter of [watcher, watcher.stdin]) emitter.on("error", () => {});
  return {
    alsoKill: (pid) => void watcher.stdin.write(`${pid}\n`),
    async cleanUp() {
      watcher.stdin.write("ended\n");
      for (const command of commands) await runProgram(command);
      watcher.stdin.end();
    },
    dismiss: () => void watcher.stdin.end("done\n"),
  };
}
