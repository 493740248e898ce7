import { execFileSync } from "node:child_process";
import { tmpdir } from "node:os";
import { expect, test } from "vitest";
import { runProgram } from "./process.ts";

const ECHO = [process.execPath, "-e", "console.log(JSON.stringify(process.argv.slice(1)))", "--"];

test("words reach the program as they are", async () => {
  const words = ["", "a b", "$HOME", "`id`", "it's", '"', "\\", "\n", "*", "é"];
  expect(JSON.parse((await runProgram([...ECHO, ...words])).stdout)).toEqual(words);
});

test("input, both outputs and the status are kept apart", async () => {
  const result = await runProgram(["sh", "-c", "cat; echo bad >&2; exit 127"], { input: "text" });
  expect(result).toEqual({ status: 127, stdout: "text", stderr: "bad\n" });
});

test("a program that is absent is named, and one that cannot start says why", async () => {
  await expect(runProgram(["no-such-program"])).rejects.toThrow("This machine has no no-such-program.");
  expect(await runProgram([tmpdir()])).toMatchObject({ status: 126, stderr: expect.stringContaining("EACCES") });
});

test("no shell is needed", () => {
  const module = JSON.stringify(new URL("./process.ts", import.meta.url).href);
  const program = `const { runProgram } = await import(${module});
    process.stdout.write((await runProgram(${JSON.stringify([...ECHO, "a b"])})).stdout);`;
  const words = ["--import", "tsx", "--input-type=module", "-e", program];
  expect(execFileSync(process.execPath, words, { env: { PATH: "/nowhere" }, encoding: "utf8" })).toBe('["a b"]\n');
});
