import { PassThrough } from "node:stream";
import { expect, test } from "vitest";
import { launch } from "./launch.ts";

async function run(script: string, merged: boolean) {
  const stdout = new PassThrough();
  const stderr = merged ? stdout : new PassThrough();
  const { status, signalled } = await launch(
    { root: [], stdin: "in\n", stdout, stderr },
    { argv: ["sh", "-c", script] },
  );
  return { status, signalled, stdout: `${stdout.read() ?? ""}`, stderr: `${stderr.read() ?? ""}` };
}

test("outputs are pipes that can be opened by name, and the status is the command's", async () => {
  const script = "cat >/dev/stdout; echo bad >/dev/stderr; exit 7";
  expect(await run(script, false)).toEqual({ status: 7, signalled: false, stdout: "in\n", stderr: "bad\n" });
  expect(await run(script, true)).toMatchObject({ status: 7, stdout: "in\nbad\n" });
});

test.for([true, false])("the launcher's own descriptors stay outside (merged: %s)", async (merged) => {
  const script = 'for n in 5 6 7 8; do [ -e "/dev/fd/$n" ] && echo "$n"; done; echo end';
  expect((await run(script, merged)).stdout).toBe("end\n");
});

test("a command that is killed counts as signalled", async () => {
  expect(await run("kill -s KILL $$", true)).toMatchObject({ status: 137, signalled: true });
});
