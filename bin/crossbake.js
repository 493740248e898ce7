#!/usr/bin/env node
import { loadThroughCodeCache } from "./code-cache.js";

const words = process.argv.slice(2);
// Each command runs other code.
const cacheName = /^[a-z]{1,12}$/.exec(words[0] ?? "")?.[0] ?? "other";
const at = (path) => new URL(path, import.meta.url);
await loadThroughCodeCache(at("../dist/cli.cjs"), at(`../.code-cache/${cacheName}`)).runCommandLine(words);
