import { appendFileSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { built, HOST, MUSL, recipe, recipeFolder } from "../support/builds.ts";
import { crossbake, folderWith } from "../support/cli.ts";
import { NO_PROXY, serveFolder } from "../support/server.ts";

const MANIFEST = "products/Demo.v1.0.0.json";
const buildIn = (cwd, triplets = HOST) => built(".", triplets, { cwd, out: "products" });
const verifyIn = (cwd, ...words) => crossbake(["verify", MANIFEST, ...words], { cwd });

test("a sound build is built again and found identical, also where its outputs lie among its sources", async () => {
  const fields = { script: "mkdir $bindir; cc -g a.c -o $bindir/a; ls >$prefix/seen", split: ["debug"] };
  const cwd = folderWith({
    "build_tarballs.json": recipe({ ...fields, sources: [{ type: "directory", path: "." }] }),
    "a.c": "int main(void) { return 0; }",
  });
  const { last } = await buildIn(cwd, `${HOST},${MUSL}`);
  const { status, stdout, stderr } = await verifyIn(cwd);
  expect([status, stdout.match(/ identical /g)?.length, stdout.split("\n").at(-2)]).toEqual([
    0,
    2,
    "2 of 2 builds reproduced.",
  ]);
  expect(stderr).toContain(`Demo ${HOST}: script`);

  appendFileSync(last.tarball, "more");
  const { url } = await serveFolder(cwd);
  const served = await crossbake(["verify", `${url}/${MANIFEST}`], { cwd, env: NO_PROXY });
  expect([served.status, served.stdout.match(/identical|different/g)]).toEqual([1, ["identical", "different"]]);
  const altered = await crossbake(["verify", last.tarball, "--json"], { cwd });
  expect([altered.status, altered.json.builds]).toMatchObject([
    1,
    [{ status: "different", notes: [expect.stringContaining("SHA-256")] }],
  ]);
});

test("files that differ are named with their causes, and neither the outputs nor the cache change", async () => {
  const script = `cd $prefix; echo same >same; mktemp >path; seq 50 | shuf >order; touch "only$RANDOM$RANDOM"
    echo "const char *built = \\"$(date -Ins)\\";" | cc -xc -shared - -o libdated.so
    echo page >/tmp/page; gzip </tmp/page >page.gz; sleep 1`;
  const cwd = recipeFolder({ script });
  const { last } = await buildIn(cwd);
  const manifest = readFileSync(join(cwd, MANIFEST), "utf8");
  const { status, json } = await verifyIn(cwd, "--json");
  expect([status, json.ok]).toEqual([1, false]);
  expect(json.builds[0].differences.map(({ path, cause }) => `${path.replace(/\d+/, "")} ${cause}`).sort()).toEqual([
    "libdated.so date",
    "only extra",
    "only missing",
    "order order",
    "page.gz date",
    "path path",
  ]);
  expect(readFileSync(join(cwd, MANIFEST), "utf8")).toBe(manifest);
  expect((await buildIn(cwd)).last).toMatchObject({ status: "cached", sha256: last.sha256 });
  expect((await verifyIn(cwd)).stdout).toMatch(
    /libdated\.so: probably a date.*\n {2}\| published: 20.*\n {2}\| rebuilt: .*\$SOURCE_DATE_EPOCH/s,
  );
});

test("other sources, an absent tarball, a failed build and the wrong recipe are each told", async () => {
  const cwd = recipeFolder({ script: "cp note $prefix" }, { note: `${Math.random()}` });
  rmSync((await buildIn(cwd)).last.tarball);
  writeFileSync(join(cwd, "src/note"), "another");
  expect((await verifyIn(cwd)).stdout).toMatch(
    /The sources are not those of the manifest\.\n {2}The files cannot be compared/,
  );
  rmSync(join(cwd, "src/note"));
  expect((await verifyIn(cwd, "--json")).json).toMatchObject({
    ok: false,
    builds: [{ status: "failed", error: { code: "script-failed" } }],
  });
  expect((await verifyIn(cwd, MUSL, "--json")).json.error.code).toBe("no-platform-matches");
  expect((await crossbake(["verify", "build_tarballs.json"], { cwd })).stderr).toContain("is a recipe");
  const wrong = await verifyIn(cwd, "--recipe", "bzip2");
  expect([wrong.status, wrong.stderr]).toEqual([2, expect.stringContaining("is for Bzip2 1.0.8")]);
});
