import { spawn } from "node:child_process";
import { mkdirSync, mkdtempSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { dirname, join } from "node:path";
import { removeTree, shippedPath } from "@crossbake/core";
import { afterAll } from "vitest";

export const CLI = shippedPath("bin", "crossbake.js");

const folders = [];
afterAll(() => Promise.all(folders.splice(0).map(removeTree)));

/** A new folder holding `files`, which goes when the test file ends. Objects are written as JSON. */
export function folderWith(files = {}) {
  const folder = mkdtempSync(join(tmpdir(), "crossbake-test-"));
  folders.push(folder);
  for (const [name, content] of Object.entries(files)) {
    mkdirSync(dirname(join(folder, name)), { recursive: true });
    const isText = typeof content === "string" || content instanceof Uint8Array;
    writeFileSync(join(folder, name), isText ? content : JSON.stringify(content));
  }
  return folder;
}

/** Runs a program to its end. `env` is merged into the test's own. */
export function run([program, ...words], { cwd, env, input = "", ...options } = {}) {
  const child = spawn(program, words, { cwd, env: { ...process.env, ...env }, ...options });
  const output = { stdout: "", stderr: "" };
  for (const name of Object.keys(output)) child[name].setEncoding("utf8").on("data", (text) => (output[name] += text));
  child.stdin.on("error", () => {}).end(input);
  return new Promise((resolve, reject) => {
    child.on("error", reject).on("close", (status) => resolve({ status, ...output }));
  });
}

/** Runs the bundled command line. With `--json`, the result's `json` is its document. */
export async function crossbake(words, options) {
  const result = await run([process.execPath, CLI, ...words], options);
  return words.includes("--json") ? { ...result, json: JSON.parse(result.stdout) } : result;
}

/** Runs a shell script of the host that has to succeed, and gives its output. */
export async function sh(cwd, script, ...words) {
  const { status, stdout, stderr } = await run(["sh", "-ec", script, ...words], { cwd });
  if (status !== 0) throw new Error(`${script}\n${stderr}`);
  return stdout;
}

/** A folder for PATH that has, of the host's programs, only these. */
export async function programsOnly(names) {
  const folder = folderWith();
  await sh(folder, 'for name; do if found=$(command -v "$name"); then ln -s "$found" .; fi; done', "-", ...names);
  return folder;
}
