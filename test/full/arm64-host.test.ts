import { readFileSync } from "node:fs";
import { release } from "node:os";
import { join } from "node:path";
import { sha256 } from "@crossbake/core";
import { expect, test } from "vitest";
import { binfmtLauncher } from "../../packages/sandbox/src/binfmt.ts";
import { built, inShell, recipeFolder } from "../support/builds.ts";
import { CLI, folderWith, run, sh } from "../support/cli.ts";

const ARM = "aarch64-linux-gnu";
const FILES = {
  "a.c": `#ifdef _WIN32
    #include <WinSock2.h>
    #endif
    const char *name = "é"; long double third(char c) { return c / 3.0L + (c < 0); }`,
  "b.cpp": 'template <class T> T twice(T t) { return t + t; } extern "C" int four() { return twice(2); }',
  Makefile: "$(libdir)/libit.$(dlext): a.o b.o\n\t$(CC) -shared $^ -o $@\n",
};
const SCRIPT = `echo "bash is for $HOSTTYPE"; mkdir -p $libdir
  # GCC takes its converter from a module of libc's.
  if [[ $target == *mingw* ]]; then charset=-fexec-charset=CP1252; fi
  make CFLAGS="-O2 $charset"
  { echo $MACHTYPE; /usr/bin/uname -m; test ! -e /lib/ld-linux-aarch64.so.1; } >$prefix/machine
  for program in /opt/clang/bin/clang /usr/lib/gcc/$target/*-posix/cc1plus; do
    [ ! -e $program ] || file -L $program
  done`;

const logOf = ({ tarball }) => sh("/", 'tar -xOzf "$0" | gunzip', tarball.replace(/\.v(?=\d[^/]*$)/, "-logs.v"));

// QEMU stands in for the processor, so here it is the ARM64 programs that are emulated.
test.for([ARM, "x86_64-w64-mingw32"])(
  "an ARM host's programs build the same bytes for %s",
  async (triplet, { skip }) => {
    skip(release().localeCompare("6.7", "en", { numeric: true }) < 0, "a binfmt_misc of its own needs Linux 6.7");
    const cwd = folderWith();
    await inShell(ARM, cwd, "cp /opt/qemu/qemu-aarch64 .", ["--compilers", "c", "--emulate"]);
    const folder = recipeFolder({ compilers: ["c", "c++"], script: SCRIPT }, FILES);
    const { last } = await built(folder, triplet);

    const launcher = binfmtLauncher({ emulators: { aarch64: join(cwd, "qemu-aarch64") } });
    const words = ["build", folder, triplet, "--force", "--json", "--out", folderWith()];
    const { stdout } = await run([...launcher, process.execPath, CLI, ...words], {
      env: { CROSSBAKE_COMPILER_ARCH: "arm64" },
    });
    const { error, builds } = JSON.parse(stdout);
    expect(error).toBeUndefined();
    expect(await logOf(last)).toMatch(/bash is for x86_64.*: ELF [^\n]* x86-64/s);
    expect(await logOf(builds[0])).toMatch(/bash is for aarch64.*: ELF [^\n]* ARM aarch64/s);
    expect(await logOf(builds[0])).not.toContain("cannot be preloaded");
    expect(sha256(readFileSync(builds[0].tarball))).toBe(sha256(readFileSync(last.tarball)));
  },
);
