import { chmodSync, chownSync, copyFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { shippedPath } from "@crossbake/core";
import { beforeAll, describe, expect, test } from "vitest";
import { built, HOST } from "../support/builds.ts";
import { folderWith, run } from "../support/cli.ts";

const NOBODY = 65534;
let first;

beforeAll(async () => {
  first = await built("bzip2", HOST);
});

describe("installed into another project", () => {
  const install = async (specifier) => {
    const cwd = folderWith({ "package.json": { private: true, type: "module" } });
    const { status, stderr } = await run(["npm", "install", "--no-audit", "--no-fund", "--prefer-offline", specifier], {
      cwd,
    });
    expect(status, stderr).toBe(0);
    return cwd;
  };

  test("from npm pack, an unprivileged user with an empty store gets the same bytes, and the types are there", async () => {
    // From a copy, since npm pack rebuilds dist/ under the other tests' feet.
    const copy = await checkoutCopy();
    await run(["npm", "ci", "--no-audit", "--no-fund", "--prefer-offline"], { cwd: copy });
    expect((await run([join(copy, "bin/crossbake.js"), "platforms"])).stdout).toContain(HOST);
    const name = (await run(["npm", "pack", "--silent"], { cwd: copy })).stdout.trim().split("\n").at(-1);
    const cwd = await install(join(copy, name));

    const home = folderWith();
    copyFileSync(process.execPath, join(home, "node"));
    const user = process.getuid() === 0 ? { uid: NOBODY, gid: NOBODY } : {};
    chmodSync(cwd, 0o755);
    if (user.uid) {
      await run(["chown", "-R", `${NOBODY}:${NOBODY}`, home]);
      chownSync(cwd, NOBODY, NOBODY);
    }
    const env = {
      HOME: home,
      CROSSBAKE_HOME: join(home, "store"),
      PATH: `${home}:/usr/bin:/bin`,
      TZ: "Asia/Tokyo",
      CROSSBAKE_NPROC: "3",
    };
    const command = `umask 077; node_modules/.bin/crossbake build bzip2 ${HOST} --json`;
    const { stdout, stderr } = await run(["sh", "-c", command], { cwd, env, ...user });
    expect(stderr).toContain("Making the shard root");
    expect(JSON.parse(stdout).builds[0]).toMatchObject({ status: "built", sha256: first.builds[0].sha256 });

    const imports = 'import { defineRecipe } from "crossbake";\nimport { openSandbox } from "crossbake/sandbox";\n';
    writeFileSync(join(cwd, "check.ts"), `${imports}await openSandbox();\ndefineRecipe({ name: "A", version: 1 });\n`);
    const options = ["--noEmit", "--strict", "--module", "nodenext", "--target", "es2023", "check.ts"];
    const checked = await run([shippedPath("node_modules/.bin/tsc"), ...options], { cwd });
    expect(checked.stdout.trim()).toMatch(
      /^check\.ts\(4,\d+\): error .*(\n +.*)*Type 'number' is not assignable to type 'string'\.$/,
    );
  });

  test("from a git URL, npx builds and the library does too", async () => {
    const copy = await checkoutCopy();
    await run(["sh", "-c", "git init -q && git add -A && git -c user.name=t -c user.email=t@t.invalid commit -qm t"], {
      cwd: copy,
    });
    const cwd = await install(`git+file://${copy}`);
    const { stdout } = await run(["npx", "--no", "crossbake", "build", "bzip2", HOST, "--json"], { cwd });
    expect(JSON.parse(stdout).builds[0].sha256).toBe(first.builds[0].sha256);
    const program =
      'import { buildTarballs } from "crossbake"; console.log(JSON.stringify(await buildTarballs("bzip2", { platforms: ["host"] })))';
    const report = JSON.parse((await run([process.execPath, "--input-type=module", "-e", program], { cwd })).stdout);
    expect(report).toMatchObject({ ok: true, builds: [{ status: "cached", sha256: first.builds[0].sha256 }] });
  });
});

async function checkoutCopy() {
  const copy = folderWith();
  const script =
    'git ls-files -z --cached --others --exclude-standard | tar -c --null --ignore-failed-read -T - | tar -x -C "$0"';
  await run(["sh", "-c", script, copy], { cwd: shippedPath() });
  return copy;
}
