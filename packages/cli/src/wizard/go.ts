import { posix } from "node:path";
import { CrossbakeError, isOnPath, runProgram, shellQuote } from "@crossbake/core";
import { type Origin, type Project, type Proposal, stated } from "./project.ts";

/** Folders that go skips, and those whose programs are not for users. */
const NOT_SHIPPED = /(^|\/)([._][^/]+|vendor|testdata|tests?|examples?|internal|tools|scripts|hack|docs?)\//;
const NEVER_BUILT = /^\/\/(go:build|\s*\+build)\s+(ignore|tools|generate|none)\b/m;
/** Without cgo these compile all the same, to stubs that fail when they are called. */
const SILENT_WITHOUT_CGO = /\/go-(sqlite3|sqlcipher)\b/;

/** For a Go module that has a program. */
export async function proposeGo(project: Project, origin: Origin): Promise<Partial<Proposal> | undefined> {
  const text = project.read("go.mod")?.replace(/^\xef\xbb\xbf/, "");
  if (text === undefined) return undefined;
  const nested = project.files.filter((path) => path.endsWith("/go.mod")).map((path) => `${posix.dirname(path)}/`);
  const files = project.files
    .filter((path) => /(?<!_test)\.go$/.test(path) && !nested.some((folder) => path.startsWith(folder)))
    .map((path) => ({ path, source: project.read(path) ?? "" }))
    .filter(({ source }) => !NEVER_BUILT.test(source));
  const mains = files.filter(
    ({ path, source }) => !NOT_SHIPPED.test(path) && /^(\xef\xbb\xbf)?package main\b/m.test(source),
  );
  const folders = [...new Set(mains.map(({ path }) => posix.dirname(path)))];
  if (folders.length === 0) {
    if (project.has("Makefile")) return undefined;
    throw new CrossbakeError("no-product", "The Go module has no program, so there is nothing to ship.", {
      hint: "A program is a package main, outside folders such as examples, internal and tools.",
    });
  }
  const usual = folders.filter((folder) => folder === "." || /^cmd(\/|$)/.test(folder));
  const packages = (usual.length > 0 ? usual : folders).map((folder) =>
    shellQuote(folder === "." ? "." : `./${folder}`),
  );
  const usesCgo =
    SILENT_WITHOUT_CGO.test(text) ||
    files.some(({ path, source }) => !path.startsWith("vendor/") && /^import "C"/m.test(source));
  const path = /^\s*module\s+"?([^\s"]+)/m.exec(text)?.[1];
  return stated({
    name: path && posix.basename(path.replace(/\/v\d+$/, "")),
    version: origin.isFolder ? await taggedVersion(origin.origin) : undefined,
    compilers: usesCgo ? ["c", ...(project.hasCxx ? (["c++"] as const) : []), "go"] : ["go"],
    lockFiles: project.has("go.sum") && !project.has("vendor/modules.txt") ? [project.inSources("go.sum")] : undefined,
    script: project.script([`go build -o "$bindir/" ${packages.join(" ")}`, ...project.licenseCommands()]),
  });
}

/** A module's version is in no file, only in its repository's tags. */
async function taggedVersion(cwd: string): Promise<string | undefined> {
  if (!isOnPath("git")) return undefined;
  const { stdout } = await runProgram(["git", "describe", "--tags", "--abbrev=0", "--match=v[0-9]*"], { cwd });
  return /^v(\d+\.\d+\.\d+(-[\w.-]+)?)$/m.exec(stdout)?.[1];
}
