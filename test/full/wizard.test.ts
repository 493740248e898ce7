import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { sha256 } from "@crossbake/core";
import { expect, test } from "vitest";
import { built, HOST } from "../support/builds.ts";
import { crossbake, folderWith, sh } from "../support/cli.ts";
import { NO_PROXY, serveFolder } from "../support/server.ts";
import { onTerminal } from "../support/terminal.ts";

const [ENTER, DOWN] = ["\r", "\x1b[B"];
const FILES = {
  LICENSE: "Permission is hereby granted, free of\ncharge, to any person",
  "tiny.c": "#ifndef __x86_64__\n#error Not ported\n#endif\nint tiny(void) { return 0; }",
  "main.c": "int tiny(void); int main(void) { return tiny(); }",
  "CMakeLists.txt": `cmake_minimum_required(VERSION 3.20)\nproject(tiny VERSION 2.5 LANGUAGES C)\noption(TINY_BUILD_TESTS "" ON)
if(TINY_BUILD_TESTS)\nadd_subdirectory(absent)\nendif()
add_library(tiny tiny.c)\nadd_executable(tiny-tool main.c)\ntarget_link_libraries(tiny-tool tiny)\ninstall(TARGETS tiny tiny-tool)`,
};

test("--yes turns a tarball's URL into a recipe that builds, without the platforms that fail", async () => {
  const served = folderWith(
    Object.fromEntries(Object.entries(FILES).map(([name, text]) => [`tiny-2.5/${name}`, text])),
  );
  await sh(served, "tar -czf tiny.tgz tiny-2.5");
  const [{ url }, out] = [await serveFolder(served), folderWith()];
  const { status } = await crossbake(
    ["init", `${url}/tiny.tgz`, "--yes", "--out", out, "--platforms", "aarch64-linux-gnu"],
    { env: NO_PROXY },
  );
  expect([status, readdirSync(out)]).toEqual([0, ["build.sh", "build_tarballs.ts"]]);
  const text = readFileSync(join(out, "build_tarballs.ts"), "utf8");
  for (const part of [
    'version: "2.5.0"',
    'license: "MIT"',
    sha256(readFileSync(join(served, "tiny.tgz"))),
    '!["aarch64-linux-gnu"]',
  ])
    expect(text).toContain(part);
  expect((await built(out, HOST)).last.products).toEqual({ libtiny: "lib/libtiny.so", tiny_tool: "bin/tiny-tool" });
  expect((await crossbake(["init", served, "--yes", "--out", out, "--json"])).json.error.code).toBe("file-exists");
});

test("on a terminal it asks, resumes after Ctrl-C, and offers a shell where a platform fails", async () => {
  const [source, out] = [folderWith(FILES), folderWith()];
  const answer = async (terminal, question, keys) => {
    await terminal.expect(question);
    terminal.type(keys);
  };
  const first = onTerminal(["init", "--out", out], { env: { EDITOR: "sed -i '$ a touch $prefix/edited'" } });
  await answer(first, /Where is the source/, source + ENTER);
  await answer(first, /Name[\s\S]*tiny/, `2${ENTER}`);
  await answer(first, /Version[\s\S]*2\.5\.0/, ENTER);
  await answer(first, /SPDX[\s\S]*MIT/, ENTER);
  await answer(first, /cmake --install[\s\S]*Edit it first/, DOWN + ENTER);
  await answer(first, /prefix\/edited[\s\S]*Edit it first/, ENTER);
  await answer(first, /Which products[\s\S]*library libtiny/, "\x03");
  expect(await first.ended).toBe(1);

  const second = onTerminal(["init", "--out", out]);
  await answer(second, /Which products[\s\S]*library libtiny/, ` ${ENTER}`);
  await answer(second, /Which other platforms[\s\S]*aarch64-linux-gnu/, `${DOWN} ${ENTER}`);
  await answer(second, /Not ported[\s\S]*Open a shell/, DOWN + DOWN + ENTER);
  await answer(second, /crossbake:aarch64-linux-gnu:\S+ # /, `exit${ENTER}`);
  await answer(second, /Leave this platform out/, ENTER);
  expect(await second.ended).toBe(0);
  expect(second.raw()).not.toContain("SPDX");
  const { last } = await built(out, HOST);
  expect([last.recipe, last.products]).toEqual(["tiny2", { libtiny: "lib/libtiny.so" }]);
});
