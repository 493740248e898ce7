import { readFileSync } from "node:fs";
import { join } from "node:path";
import { isOnPath, sha256 } from "@crossbake/core";
import { expect, test } from "vitest";
import { built, HOST, recipeFolder, unpacked } from "../support/builds.ts";
import { folderWith, sh } from "../support/cli.ts";

const MAKERS = {
  "7z": "7zz a -t7z made süß",
  lz: "tar -c süß | lzip >made",
  xz: "tar -c süß | xz --x86 --lzma2 >made",
};

test.runIf(["7zz", "lzip", "xz"].every(isOnPath))(
  "a machine without 7-Zip, lzip or xz unpacks with Debian's",
  async () => {
    const sources = [];
    for (const [kind, script] of Object.entries(MAKERS)) {
      const cwd = folderWith({ süß: kind });
      await sh(cwd, `export LC_ALL=C.UTF-8; ${script}; mv made* a`);
      sources.push({
        type: "archive",
        url: join(cwd, "a"),
        sha256: sha256(readFileSync(join(cwd, "a"))),
        unpackTarget: kind,
      });
    }
    const PATH = folderWith();
    await sh(PATH, "ln -s /usr/bin/* .; rm -f 7z* *lzip xz");
    const { last } = await built(recipeFolder({ sources, script: "cat */süß >$prefix/all" }), HOST, { env: { PATH } });
    expect(readFileSync(join(await unpacked(last.tarball), "all"), "utf8")).toBe("7zlzxz");
  },
);
