import { readDeclarations } from "./declarations.ts";
import { zigLibc } from "./packages.ts";
import type { Export } from "./table.ts";

/** Those that declare anything for Windows 11 alone. */
const HEADERS = ["winsock2.h", "windows.h", "appmodel.h", "bcrypt.h", "ioringapi.h", "tbs.h"];
const NEWEST_WINDOWS_10 = "NTDDI_WIN10_VB";
const NEWEST_WINDOWS_11 = "NTDDI_WIN11_GE";

/** No list of Windows 10's exports can be had. These are the functions that MinGW's headers declare only after it. */
export function windowsExports(): Export[] {
  const declared = (version: string): Map<string, unknown> =>
    readDeclarations(zigLibc("include/any-windows-any"), HEADERS, [
      "--target=x86_64-w64-windows-gnu",
      "-D_WIN32_WINNT=0x0A00",
      `-DNTDDI_VERSION=${version}`,
    ]);
  const older = declared(NEWEST_WINDOWS_10);
  return [...declared(NEWEST_WINDOWS_11).keys()]
    .filter((name) => !older.has(name))
    .flatMap((name) => ["aarch64", "i686", "x86_64"].map((arch) => ({ arch, library: "*", name, release: "11" })));
}
