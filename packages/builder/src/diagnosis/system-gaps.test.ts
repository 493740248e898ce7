import { parseConcretePlatform } from "@crossbake/platform";
import { expect, test } from "vitest";
import { systemRemedy } from "./system-gaps.ts";

const remedy = (triplet, log, floor = "2.17") => systemRemedy(log, { platform: parseConcretePlatform(triplet), floor });

test.each([
  ["x86_64-linux-gnu", "a.c:1:9: error: call to undeclared function 'gettid'; ISO C99", 'glibc: "2.30"'],
  ["armv7l-linux-gnueabihf", "ld.lld: error: undefined symbol: getrandom", 'glibc: "2.25"'],
  ["x86_64-linux-gnu", "ld.lld: error: unable to find library -lcrypt", "libxcrypt"],
  ["x86_64-linux-gnu", "a.c:1:10: fatal error: rpc/rpc.h: No such file or directory", "libtirpc"],
  ["aarch64-apple-darwin", "a.c:1:10: fatal error: 'resolv.h' file not found", "CROSSBAKE_MACOS_SDK"],
  ["x86_64-unknown-freebsd", "a.c:1:10: fatal error: 'libprocstat.h' file not found", "FreeBSD's base system"],
  ["x86_64-unknown-freebsd", "ld.lld: error: unable to find library -lfetch", "Link its archive"],
  ["x86_64-apple-darwin", "a.c:1:10: fatal error: 'net/if_arp.h' file not found", "CROSSBAKE_MACOS_SDK"],
  ["x86_64-linux-musl", "a.c:1:10: fatal error: 'sys/queue.h' file not found", "libbsd"],
  ["x86_64-linux-gnu", "a.c:1:10: fatal error: 'xlocale.h' file not found", "has left glibc"],
  ["i686-linux-musl", "ld: cannot find -lquadmath: No such file or directory", '"fortran"'],
])("on %s, %s is explained", (triplet, log, expected) => {
  expect(remedy(triplet, log)).toContain(expected);
});

test("what the floor has, or no system has, is left to the other remedies", () => {
  for (const name of ["pthread_create", "gettid", "my_own"]) {
    expect(remedy("x86_64-linux-gnu", `error: undefined symbol: ${name}`, "2.31")).toBeUndefined();
  }
});
