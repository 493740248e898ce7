import { expect, test } from "vitest";
import { sysrootInUse, withoutSysroot } from "./sysroot-paths.ts";

const ROOT = "/opt/x86_64-linux-gnu/x86_64-linux-gnu/sys-root";

test.each([
  ["flags", `Cflags: --sysroot=${ROOT} -isystem ${ROOT}/usr/include/ -DA\r\n`, "Cflags:   -DA\r\n"],
  ["flags", "Libs: -L/usr/lib/gcc/x86_64-w64-mingw32/14-posix -lgfortran", "Libs:  -lgfortran"],
  ["flags", "Libs: /opt/macos-sdk/usr/lib/libSystem.B.tbd", "Libs: -lSystem"],
  ["cmake", '"/opt/macos-sdk/System/Library/Frameworks/Security.framework;a"', '"-framework Security;a"'],
  ["cmake", `"\\$<LINK_ONLY:${ROOT}/usr/lib/librt.so>"`, '"\\$<LINK_ONLY:rt>"'],
  ["cmake", `set(A_INCLUDE_DIRS "a;${ROOT}/usr/include")`, 'set(A_INCLUDE_DIRS "a")'],
])("%s: %j loses the sysroot", (syntax, text, mended) => {
  expect([withoutSysroot(text, syntax), sysrootInUse(mended)]).toEqual([mended, undefined]);
});

test.each([
  [`  IMPORTED_LOCATION_RELEASE "${ROOT}/usr/lib/libm.so"`, `${ROOT}/usr/lib/libm.so`],
  [`includedir=${ROOT}/usr/include\r\n`, `${ROOT}/usr/include`],
  [`Libs: -L${ROOT}/usr/local/lib`, undefined],
])("%j stays, and uses %s", (text, used) => {
  expect([withoutSysroot(text, "cmake"), sysrootInUse(text)]).toEqual([text, used]);
});
