// Writes platforms/symbols anew. Needs readelf and dpkg-deb.
import { writeFileSync } from "node:fs";
import { shippedPath } from "@crossbake/core";
import { openQuietStore } from "../../packages/api/src/quiet-store.ts";
import { freebsdExports, glibcExports, muslExports } from "./elf.ts";
import { macosExports } from "./macos.ts";
import { unpackPackages } from "./packages.ts";
import { type Export, formatTable } from "./table.ts";
import { wasiExports } from "./wasi.ts";
import { windowsExports } from "./windows.ts";

function write(system: string, credit: string, exports: Export[]): void {
  writeFileSync(shippedPath("platforms", "symbols", `${system}.txt`), formatTable(credit, exports));
}

const store = await openQuietStore();
try {
  await unpackPackages(store);
  write("musl", "From musl's libc.so, as Debian builds it, less Debian's additions.", await muslExports(store));
} finally {
  await store.close();
}
write("glibc", "From conda-forge's sysroots of glibc 2.17, and glibc's ABI lists as Zig packs them.", glibcExports());
write("freebsd", "From FreeBSD's ABI lists, as Zig packs them.", freebsdExports());
write("macos", "From Apple's lists of libSystem's exports and its headers' marks, as Zig ships them.", macosExports());
write("windows", "From the version guards of MinGW-w64's headers, as Zig ships them.", windowsExports());
write("wasi", "From wasi-libc's header of WASI 0.1, as Zig ships it.", wasiExports());
