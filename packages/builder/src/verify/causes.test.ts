import { gzipSync } from "node:zlib";
import { expect, test } from "vitest";
import { likelyCause } from "./causes.ts";

const between = (text) => Buffer.from(`\x7fELF\0/usr/lib/libc.so\0made 2020-01-01\0${text}\0`, "latin1");

test.each([
  ["date", "2024-05-06T07:08:09", "2024-05-06T07:08:10"],
  ["date", "May  6 2024", "May 16 2024"],
  ["date", "07:08:09", "07:08:10"],
  ["date", "1714979289", "1714979290"],
  ["date", "20240506", "20240507"],
  ["path", "/tmp/tmp.Xq3vR9/a.c", "/tmp/tmp.b7Lk2P/a.c"],
  ["random", "0f8fad5b-d9cb-469f-a165-70867728950e", "7c9e6679-7425-40de-944b-e07fc1f90ae7"],
])("%s: %s and %s", (cause, published, rebuilt) => {
  expect(likelyCause(between(published), between(rebuilt))).toEqual({ cause, published, rebuilt });
});

test("lines or symbols that changed places are an order", () => {
  expect(likelyCause(Buffer.from("a\nb\n"), Buffer.from("b\na\n"))).toEqual({
    cause: "order",
    published: "a",
    rebuilt: "b",
  });
  expect(likelyCause(between("one\0\x01two"), between("two\0\x02one"))).toMatchObject({
    cause: "order",
    rebuilt: "two",
  });
});

test("a time in gzip's header is a date", () => {
  const [old, now] = [1714979289, Math.floor(Date.now() / 1000)].map((seconds) => {
    const file = gzipSync("page");
    file.writeUInt32LE(seconds, 4);
    return file;
  });
  expect(likelyCause(old, now)).toMatchObject({ cause: "date", published: "2024-05-06T07:08:09Z" });
});

test("other content gets no cause", () => {
  expect(likelyCause(between("hello"), between("world"))).toEqual({ cause: "unknown" });
});
