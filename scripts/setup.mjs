// Brings a checkout to the state where bin/crossbake.js runs. Silent and quick when nothing changed.
// It is plain JavaScript because it runs before anything is installed, and on hosts without a shell.
import { spawnSync } from "node:child_process";
import { existsSync, readdirSync, statSync, utimesSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";

const ROOT = fileURLToPath(new URL("..", import.meta.url));
const INSTALLED = "node_modules/.package-lock.json";
const BUNDLED = "node_modules/.crossbake-bundled";
const SOURCES = ["package.json", "tsconfig.json", "turbo.json", "packages", "platforms", "scripts"];
const NO_SOURCES = ["node_modules", "generated"];

/** @type {(path: string) => boolean} */
const has = (path) => existsSync(join(ROOT, path));
/** @type {(path: string) => number} */
const timeOf = (path) => statSync(join(ROOT, path), { throwIfNoEntry: false })?.mtimeMs ?? 0;

/** @type {(path: string, time: number) => boolean} */
function changedSince(path, time) {
  const status = statSync(join(ROOT, path), { throwIfNoEntry: false });
  if (!status?.isDirectory() || status.mtimeMs > time) return (status?.mtimeMs ?? 0) > time;
  return readdirSync(join(ROOT, path)).some(
    (name) => !NO_SOURCES.includes(name) && changedSince(join(path, name), time),
  );
}

/** @type {(argv: string[]) => void} */
function run([program, ...words]) {
  // Standard output belongs to the command that follows, which may print JSON.
  const { status, error } = spawnSync(program, words, { cwd: ROOT, stdio: ["ignore", 2, 2] });
  if (error) process.stderr.write(`${program} did not start: ${error.message}\n`);
  if (status !== 0) process.exit(status ?? 1);
}

if (!has("node_modules/turbo/bin/turbo") || timeOf("package-lock.json") > timeOf(INSTALLED)) {
  process.stderr.write("Installing Crossbake's dependencies...\n");
  // On Windows npm is a batch file, which only a shell starts.
  const { npm_execpath: script } = process.env;
  const npm = script?.endsWith("npm-cli.js") ? [process.execPath, script] : ["npm"];
  run([...npm, "ci", "--include=dev", "--ignore-scripts", "--no-audit", "--no-fund", "--loglevel=error"]);
}

// Turbo would find nothing to do as well, but only after starting up and restoring dist/ under other runs' feet.
if (!has("dist/index.js") || SOURCES.some((path) => changedSince(path, timeOf(BUNDLED)))) {
  // Dated before the work, so that an edit made meanwhile counts as a change.
  const start = new Date();
  run([process.execPath, "scripts/turbo.mjs", "bundle"]);
  writeFileSync(join(ROOT, BUNDLED), "");
  utimesSync(join(ROOT, BUNDLED), start, start);
}
