// run-wasi.cjs PROGRAM ARGUMENT...
const { readFileSync } = require("node:fs");
const { WASI } = require("node:wasi");

const args = process.argv.slice(2);
// WASI has no current folder: its C library takes a relative path from the root, so the root has to be this folder.
const preopens = { "/": process.cwd(), "/workspace": "/workspace", "/tmp": "/tmp", "/dev": "/dev" };
// This one is set for Go's compiler. A Go program would try to start that many threads.
const { GOMAXPROCS: _, ...env } = process.env;
const wasi = new WASI({ version: "preview1", args, env, preopens });
const program = new WebAssembly.Module(readFileSync(args[0]));
process.exitCode = wasi.start(new WebAssembly.Instance(program, wasi.getImportObject()));
