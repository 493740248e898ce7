import { statSync } from "node:fs";
import { dirname, resolve } from "node:path";
import { isOnPath, runProgram } from "@crossbake/core";
import { findAbove } from "./mounts.ts";

/** What git reads when it is asked about `path`: the whole working tree, and a linked one's main repository. */
export async function repositoryAround(path: string): Promise<string[]> {
  const link = findAbove(path, ".git");
  if (link === undefined) return [];
  const top = dirname(link);
  if (statSync(link).isDirectory() || !isOnPath("git")) return [top];
  const { status, stdout } = await runProgram(["git", "-C", top, "rev-parse", "--git-common-dir"]);
  return status === 0 ? [top, resolve(top, stdout.trim())] : [top];
}
