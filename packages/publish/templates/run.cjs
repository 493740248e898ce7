"use strict";
const { spawn } = require("node:child_process");

/** Runs an executable product in this process's place, as far as Node can. */
module.exports = function run(variable) {
  const fail = (error) => {
    console.error(error.message);
    process.exit(1);
  };
  try {
    const program = require("./index.cjs")[variable];
    if (!program) throw new Error(`${variable} is not built for this machine.`);
    const child = spawn(program, process.argv.slice(2), { stdio: "inherit" }).on("error", fail);
    for (const signal of ["SIGINT", "SIGTERM", "SIGHUP"]) process.on(signal, () => child.kill(signal));
    child.on("exit", (status, signal) => {
      process.exitCode = status ?? 1;
      if (signal) process.removeAllListeners(signal).kill(process.pid, signal);
    });
  } catch (error) {
    fail(error);
  }
};
