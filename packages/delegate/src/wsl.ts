import { mkdir } from "node:fs/promises";
import { join } from "node:path";
import { CrossbakeError, runProgram } from "@crossbake/core";
import type { Store } from "@crossbake/store";
import type { Delegate } from "./delegate.ts";
import type { Image } from "./image.ts";

/** Imports the image as a distribution of its own, so that the user's are left alone. Throws WSL's complaint. */
export async function wslDelegate(store: Store, image: Image): Promise<Delegate> {
  const name = `crossbake-${image.id}`;
  const inside = ["--distribution", name, "--user", "root", "--exec"];
  await store.withLock("importing into WSL", async () => {
    if ((await runProgram(["wsl", ...inside, "/bin/sh", "-c", ":"])).status === 0) return;
    // Windows has a wsl.exe even where WSL is not installed.
    await wsl(["--status"]);
    const disk = join(store.home, "wsl", name);
    await mkdir(disk, { recursive: true });
    await image.withTar((file) => wsl(["--import", name, disk, file, "--version", "2"]));
  });
  return {
    name: "WSL 2",
    store: `the distribution ${name}`,
    // It sees every drive already, and hangs up on its processes when wsl.exe ends.
    start: ({ command }) => ["wsl", ...inside, ...command],
    cleanUp: () => [],
  };
}

async function wsl(words: readonly string[]): Promise<void> {
  const { status, stdout, stderr } = await runProgram(["wsl", ...words], { env: { ...process.env, WSL_UTF8: "1" } });
  // Older ones write UTF-16 whatever is asked.
  const complaint = (stdout + stderr).replaceAll("\0", "").trim();
  if (status !== 0) throw new CrossbakeError("engine-failed", `wsl ${words[0]} failed: ${complaint}`, { kind: "host" });
}
