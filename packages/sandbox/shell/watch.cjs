// node watch.cjs COMMANDS
// Outlives the Crossbake that started it. If its input closes before the word "done", it kills the process that was
// named there and runs COMMANDS, a JSON list of lists of words.
const { spawnSync } = require("node:child_process");

/** An engine may make a container a moment after its client has died. */
const SECOND_LOOK_MS = 1500;

function cleanUp() {
  for (const [program, ...words] of JSON.parse(process.argv[2])) spawnSync(program, words, { windowsHide: true });
}

let input = "";
process.stdin.on("data", (chunk) => {
  input += chunk;
});
process.stdin.on("error", () => {});
process.stdin.on("close", () => {
  if (input.includes("done")) return;
  const client = Number.parseInt(input, 10);
  try {
    if (client > 0 && !input.includes("ended")) process.kill(client, "SIGKILL");
  } catch {
    // It has ended by itself.
  }
  cleanUp();
  setTimeout(cleanUp, SECOND_LOOK_MS);
});
