import { readFileSync } from "node:fs";
import { zigLibc } from "./packages.ts";
import type { Export } from "./table.ts";

/** The header leaves it out, and the specification has it. */
const UNDECLARED = ["proc_raise"];
/** Named, since the audit takes a list for whole only up to the newest release in it. */
const RELEASE = "0.1";

export function wasiExports(): Export[] {
  const header = readFileSync(zigLibc("include/wasm-wasi-musl/wasi/api.h"), "utf8");
  const declared = header.match(/(?<=^(?:__wasi_errno_t|_Noreturn void) __wasi_)\w+(?=\()/gm) ?? [];
  return [...declared, ...UNDECLARED].map((name) => ({
    arch: "wasm32",
    library: "wasi_snapshot_preview1",
    name,
    release: RELEASE,
  }));
}
