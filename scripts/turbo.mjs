// Runs tasks of turbo.json without telemetry, and shows their output only if they fail.
import { spawnSync } from "node:child_process";
import { fileURLToPath } from "node:url";

const { status, stdout, stderr, error } = spawnSync(
  process.execPath,
  ["node_modules/turbo/bin/turbo", "run", ...process.argv.slice(2)],
  {
    cwd: fileURLToPath(new URL("..", import.meta.url)),
    env: { ...process.env, TURBO_TELEMETRY_DISABLED: "1", TURBO_NO_UPDATE_NOTIFIER: "1" },
    encoding: "utf8",
  },
);
if (status !== 0) {
  process.stderr.write(error ? `${error.message}\n` : stdout + stderr);
  process.exitCode = 1;
}
