import { spawnSync } from "node:child_process";
import { existsSync } from "node:fs";
import { join } from "node:path";

/** Asks the repository at `root`, or gives undefined where it has no answer. Evaluation cannot wait, so neither does this. */
export function askGit(root: string, words: readonly string[], input?: string): Buffer | undefined {
  if (!existsSync(join(root, ".git"))) return undefined;
  // A hook's GIT_DIR would name another repository.
  const env = Object.fromEntries(Object.entries(process.env).filter(([name]) => !/^GIT_(?!CONFIG|EXEC)/.test(name)));
  const settings = ["-c", "core.fsmonitor=false", "-c", "log.showSignature=false", "-c", "log.follow=false"];
  const { status, stdout } = spawnSync("git", ["-C", root, ...settings, ...words], { env, input, maxBuffer: 2 ** 30 });
  return status === 0 ? stdout : undefined;
}

/** The name of a recipe file as it was at a commit. */
export function addressOf(file: string, commit: string): string {
  return `${file}@${commit}`;
}

export function parseAddress(address: string): { file: string; commit?: string } {
  const [, file = address, commit] = /^(.*\.jl)@([0-9a-f]{40,64})$/s.exec(address) ?? [];
  return { file, commit };
}
