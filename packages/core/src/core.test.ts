import { chmodSync, existsSync, readdirSync, readFileSync, symlinkSync } from "node:fs";
import { writeFile } from "node:fs/promises";
import { join } from "node:path";
import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { folderWith, sh } from "../../../test/support/cli.ts";
import {
  asCrossbakeError,
  CrossbakeError,
  decodeUserText,
  nearestSpelling,
  parseUserJson,
  printable,
  removeTree,
  replaceAtomically,
  reportTask,
  sha256OfValue,
  shellQuote,
} from "./index.ts";

describe("users' text", () => {
  test("stays one word in a shell", async () => {
    const words = [
      "",
      "a b",
      "it's",
      '"$(touch x)"',
      "`id`",
      "*",
      "~",
      "a\nb",
      "\\",
      "#",
      "é",
      ...fc.sample(fc.string(), 200),
    ];
    const printed = await sh(folderWith({ file: "" }), `printf '%s\\0' ${words.map(shellQuote).join(" ")}`);
    expect(printed.split("\0").slice(0, -1)).toEqual(words);
  });

  test("cannot drive a terminal", () => {
    expect(printable("a\x1b[2J\x9b\tb\n")).toBe("a\\x1b[2J\\x9b\tb\n");
  });

  const TEXT = "é\r\nb\r";
  const wide = (text) => Buffer.from(text, "utf16le");
  test.each([
    ["UTF-8 with a mark", Buffer.from(`\ufeff${TEXT}`)],
    ["UTF-16 with a mark", wide(`\ufeff${TEXT}`)],
    ["big-endian UTF-16", wide(`\ufeff${TEXT}`).swap16()],
    ["UTF-16 without a mark", wide(TEXT)],
  ])("is read from %s, with any line ending", (_, bytes) => {
    expect(decodeUserText(bytes, "file")).toBe("é\nb\n");
  });

  test("in another encoding is refused with its line", () => {
    expect(() => decodeUserText(Buffer.from("a\né", "latin1"), "file")).toThrow("file:2 is not valid UTF-8");
  });

  test("that is JSON may have comments and trailing commas, and is otherwise refused with its line", async () => {
    const refuse = (line) => new Error(`line ${line}`);
    expect(await parseUserJson('// a\n{"b": [1,],}', refuse)).toEqual({ b: [1] });
    await expect(parseUserJson('{\n"b" 1}', refuse)).rejects.toThrow("line 2");
  });

  test("gets the spelling that is near, or none", () => {
    expect(["host_tools", "scirpt", "xyz"].map((word) => nearestSpelling(word, ["hostTools", "script"]))).toEqual([
      "hostTools",
      "script",
      undefined,
    ]);
  });
});

describe("files", () => {
  test("a write that fails leaves the old file, and nothing beside it", async () => {
    const folder = folderWith({ file: "old" });
    const half = (temporary) => writeFile(temporary, "ne").then(() => Promise.reject(new Error("cut")));
    await expect(replaceAtomically(join(folder, "file"), half)).rejects.toThrow("cut");
    expect([readdirSync(folder), readFileSync(join(folder, "file"), "utf8")]).toEqual([["file"], "old"]);
  });

  test("a tree goes with its closed folders, and without what its links lead to", async () => {
    const [tree, outside] = [folderWith({ "a/b/c": "" }), folderWith({ mine: "" })];
    symlinkSync(outside, join(tree, "a/link"));
    chmodSync(join(tree, "a/b"), 0);
    await removeTree(tree);
    expect([existsSync(tree), readdirSync(outside)]).toEqual([false, ["mine"]]);
  });
});

test("a value's hash follows the order of its items, and not of its keys", () => {
  expect(sha256OfValue({ a: { b: 1, c: [1, 2] } })).toBe(sha256OfValue({ a: { c: [1, 2], b: 1 } }));
  expect(sha256OfValue([1, 2])).not.toBe(sha256OfValue([2, 1]));
});

test.each([
  [Object.assign(new Error("full"), { code: "ENOSPC" }), "disk-full", "host"],
  [Object.assign(new Error("closed"), { code: "EACCES" }), "permission-denied", "host"],
  [new CrossbakeError("own", "mine", { kind: "usage", hint: "Do this." }), "own", "usage"],
  ["a string", "internal", "failed"],
])("%s gets a code, a kind and a next step", (thrown, code, kind) => {
  expect(asCrossbakeError(thrown)).toMatchObject({ code, kind, hint: expect.any(String) });
});

test("a task that fails still ends", async () => {
  const events = [];
  await expect(
    reportTask(
      (event) => events.push(event),
      "task",
      () => Promise.reject(new Error("no")),
    ),
  ).rejects.toThrow("no");
  expect(events).toMatchObject([{ type: "task-start" }, { type: "task-end", ok: false }]);
});
