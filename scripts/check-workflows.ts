// Runs the locked actionlint on the repository's workflows, and on those that the manual shows.
import { readdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { type CondaFile, unpackCondaFile } from "@crossbake/conda";
import { runProgram, shippedPath } from "@crossbake/core";
import { openStore } from "@crossbake/store";
import lock from "../shards/lock.json" with { type: "json" };

const store = await openStore({ emit: () => {} });
try {
  const folder = await store.temporaryFolder("actionlint");
  for (const file of lock.groups.actionlint satisfies CondaFile[]) await unpackCondaFile(store, file, folder);
  const own = readdirSync(shippedPath(".github/workflows")).map((name) => `.github/workflows/${name}`);
  const shown = readdirSync(shippedPath("docs"))
    .filter((page) => page.endsWith(".md"))
    .flatMap((page) =>
      [...readFileSync(shippedPath("docs", page), "utf8").matchAll(/^```yaml\n(.*?)^```/gms)]
        .filter(([, text = ""]) => /^jobs:/m.test(text))
        .map(([, text = ""], index) => {
          writeFileSync(join(folder, `${page}.${index}.yml`), text);
          return join(folder, `${page}.${index}.yml`);
        }),
    );
  const { status, stdout, stderr } = await runProgram([join(folder, "bin/actionlint"), ...own, ...shown], {
    cwd: shippedPath(),
  });
  process.stderr.write(stdout + stderr);
  process.exitCode = status;
} finally {
  await store.close();
}
