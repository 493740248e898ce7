#!/usr/bin/env node
// This folder is CommonJS, since starting Node's loader of ES modules would be a twentieth of a small build.
const { pathToFileURL } = require("node:url");
const { loadThroughCodeCache } = require("./code-cache.js");

/** Node's own status for a program that ends while it awaits something. */
const UNFINISHED = 13;

const words = process.argv.slice(2);
// Each command runs other code.
const cacheName = /^[a-z]{1,12}$/.exec(words[0] ?? "")?.[0] ?? "other";
const at = (path) => new URL(path, pathToFileURL(__filename));
const failUnfinished = () => {
  process.exitCode = UNFINISHED;
};
process.once("beforeExit", failUnfinished);
loadThroughCodeCache(at("../dist/cli.cjs"), at(`../.code-cache/${cacheName}`))
  .runCommandLine(words)
  .then(() => process.off("beforeExit", failUnfinished));
