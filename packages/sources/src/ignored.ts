import { spawnSync } from "node:child_process";
import { existsSync, mkdtempSync, rmSync, statSync } from "node:fs";
import { tmpdir } from "node:os";
import { join, posix } from "node:path";
import { bytesOf, type RawPath, rawPathOf } from "@crossbake/archive";
import { CrossbakeError } from "@crossbake/core";
import { environment } from "./git.ts";

type Rule = (path: RawPath) => boolean;

const LIST_IGNORED = ["ls-files", "-z", "--others", "--ignored", "--exclude-standard", "--directory"];
const HINT = 'Mend that, or give "ignore" patterns in the place of "git".';

/** What a directory source's `ignore` leaves out. */
export async function ignoredIn(folder: string, ignore: "git" | readonly string[]): Promise<Rule> {
  if (ignore === "git") return ignoredByGit(folder);
  const patterns = (await import("ignore")).default({ ignorecase: false, allowRelativePaths: true }).add([...ignore]);
  return (path) => {
    const onDisk = bytesOf(rawPathOf(`${folder}/`) + path);
    const isFolder = existsSync(onDisk) && statSync(onDisk).isDirectory();
    return patterns.ignores(bytesOf(path).toString() + (isFolder ? "/" : ""));
  };
}

/** Git is asked, since only it knows which files are tracked although a pattern matches them. */
function ignoredByGit(root: string): Rule {
  const ignored = new Set<RawPath>();
  const visited = new Set<RawPath>();
  return (path) => {
    const parent = posix.dirname(path);
    if (!visited.has(parent)) {
      visited.add(parent);
      const folder = join(root, bytesOf(parent).toString());
      // Git does not look into a submodule, or into a repository that merely lies here.
      if (parent === "." || existsSync(join(folder, ".git"))) {
        for (const name of listIgnored(folder)) ignored.add(posix.join(parent, name.replace(/\/$/, "")));
      }
    }
    return ignored.has(path);
  };
}

function listIgnored(folder: string): RawPath[] {
  const inPlace = tryGit(folder, LIST_IGNORED);
  const isOutside = /not a git repository|directory entry not superset/.test(inPlace.stderr);
  if (!isOutside && !inPlace.stdout.startsWith("./\0")) return namesOf(folder, inPlace);
  // No repository holds the folder, or one that ignores it whole. Its own `.gitignore` files still count.
  const empty = mkdtempSync(join(tmpdir(), "crossbake-git-"));
  try {
    namesOf(folder, tryGit(empty, ["init", "--quiet", "--bare", "--template="]));
    return namesOf(folder, tryGit(folder, [`--git-dir=${empty}`, "--work-tree=.", ...LIST_IGNORED]));
  } finally {
    rmSync(empty, { recursive: true, force: true });
  }
}

interface Answer {
  status: number | null;
  stdout: RawPath;
  stderr: string;
}

/** Not through zx: a cached build runs this too, and the names need not be UTF-8. */
function tryGit(cwd: string, words: readonly string[]): Answer {
  // A repository's settings may name a monitor, which is a program.
  const { error, status, stdout, stderr } = spawnSync("git", ["-c", "core.fsmonitor=false", ...words], {
    cwd,
    env: environment(/^GIT_(CONFIG_|EXEC_PATH)/),
    maxBuffer: Number.POSITIVE_INFINITY,
  });
  if (!error) return { status, stdout: stdout.toString("latin1"), stderr: stderr.toString() };
  throw new CrossbakeError("program-missing", `Git is needed to tell what it ignores in ${cwd}: ${error.message}.`, {
    hint: 'Install git, or give "ignore" patterns in the place of "git".',
    kind: "host",
  });
}

function namesOf(folder: string, { status, stdout, stderr }: Answer): RawPath[] {
  if (status === 0) return stdout.split("\0").filter(Boolean);
  throw new CrossbakeError("git-failed", `Git cannot tell what it ignores in ${folder}:\n${stderr.trim()}`, {
    hint: HINT,
  });
}
