// run-wasi.cjs PROGRAM ARGUMENT...
const { readFileSync } = require("node:fs");
const { WASI } = require("node:wasi");

const args = process.argv.slice(2);
// WASI has no current folder: its C library takes a relative path from the root, so the root has to be this folder.
const preopens = { "/": process.cwd(), "/workspace": "/workspace", "/tmp": "/tmp", "/dev": "/dev" };
const wasi = new WASI({ version: "preview1", args, env: process.env, preopens });
const program = new WebAssembly.Module(readFileSync(args[0]));
process.exitCode = wasi.start(new WebAssembly.Instance(program, wasi.getImportObject()));
