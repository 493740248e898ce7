import { expect, test } from "vitest";
import { rawPathOf } from "./entry.ts";
import { windowsNameFault } from "./windows-disk.ts";

test.for([
  ["..\\x", "backslash"],
  ["C:x", "colon"],
  ["file:stream", "colon"],
  ["a?", "character"],
  ["a\tb", "character"],
  ["x.", "dot"],
  [".. ", "space"],
  ["NUL", "device"],
  ["aux.tar.gz", "device"],
  ["con .txt", "device"],
  ["COM1", "device"],
  ["lpt²", "device"],
  ["CONOUT$", "device"],
  ["CROSSB~1", "short name"],
])("Windows cannot have %j", ([name, reason]) => {
  expect(windowsNameFault(rawPathOf(name))).toContain(reason);
});

test("nor bytes that are no text", () => {
  expect(windowsNameFault("caf\xe9")).toContain("UTF-8");
});

test.for(["console.h", "null.c", "com10", ".hidden", "a b", "libstdc++-6.dll", "größe", "notes.txt~"])(
  "it can have %j",
  (name) => expect(windowsNameFault(rawPathOf(name))).toBeUndefined(),
);
