import { copyFileSync, existsSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { unpackCondaFile } from "@crossbake/conda";
import { isOnPath, sha256OfFile, shellQuote, shippedPath } from "@crossbake/core";
import { fetchDebs, findMirror } from "@crossbake/debian";
import { openStore } from "@crossbake/store";
import { beforeAll, beforeEach, describe, expect, test } from "vitest";
import { apparmorProfile } from "../../packages/sandbox/src/apparmor.ts";
import { borrowingStore, build, built, HOST, recipeFolder } from "../support/builds.ts";
import { CLI, crossbake, folderWith, run, sh } from "../support/cli.ts";
import { LOCK } from "../support/debian.ts";
import { NO_PROXY, serveFolder } from "../support/server.ts";
import { inTerminal } from "../support/terminal.ts";

const LZ4 = "537512904744b35e232912055ccf8ec66d768639ff3abe5788d90d792ec5f48b";
const NO_IMAGE = {
  CROSSBAKE_DEBIAN_IMAGE: `127.0.0.1:9/debian@sha256:${"0".repeat(64)}`,
  CROSSBAKE_DEBIAN_MIRROR: "",
  ...NO_PROXY,
};
const hide = (...folders) => folders.map((folder) => `[ ! -d ${folder} ] || mount -t tmpfs none ${folder}`).join("\n");
const NO_KEYS = hide("/usr/share/keyrings", "/etc/apt/trusted.gpg.d", "/usr/share/python-apt");
const NO_APT = `${NO_KEYS}\n${hide("/etc/apt", "/usr/lib/apt")}
  for file in /usr/bin/apt* /usr/bin/dpkg* /usr/bin/gpgv*; do [ ! -f $file ] || mount --bind /dev/null $file; done`;

let mirror;
async function withUsualStore(work) {
  const store = await openStore({ emit() {} });
  return work(store).finally(() => store.close());
}
beforeAll(async () => {
  [mirror] = (await withUsualStore(findMirror)).addresses;
});

/** The words that start a command on this machine, dressed by a script as another. */
const dressed = (script) => ["unshare", "--mount", "sh", "-ec", `${script}\nexec "$@"`, "-"];
const onHost = async (script, words, env) => {
  const result = await run([...dressed(script), process.execPath, CLI, ...words, "--json"], { env });
  return { ...result, json: JSON.parse(result.stdout) };
};

describe("on a host with nothing of Debian's", () => {
  beforeEach(({ skip }) => skip(process.getuid() !== 0, "dressing the machine as another needs root"));

  const needsIndex = () =>
    recipeFolder({
      sources: [{ type: "archive", url: "apt:lz4", sha256: LZ4 }],
      hostTools: ["gperf"],
      script: "ls lz4-*/lib; gperf --version",
    });
  const emptyOfDownloads = async () => ({ ...(await borrowingStore((kind) => kind !== "file")).env, ...NO_IMAGE });

  test("Ubuntu's templates lead to a mirror past a vendor's stable main, and doctor says so", async ({ skip }) => {
    skip(!existsSync("/etc/apt"), "this machine has no apt");
    const vendor = await serveFolder(folderWith());
    const folder = folderWith({
      "sources/ubuntu.sources": "Types: deb\nURIs: http://127.0.0.1:9/ubuntu/\nSuites: noble\nComponents: main\n",
      "sources/vendor.list": `deb ${vendor.url} stable main\n`,
      "share/python-apt/templates/Debian.info": `Suite: {series}\nBaseURI: ${mirror}/\n`,
    });
    const ubuntu = `mount -t overlay none -o lowerdir=${folder}/share:/usr/share /usr/share
      ${hide("/usr/share/keyrings", "/etc/apt")}; cp -R ${folder}/sources /etc/apt/sources.list.d`;
    const env = await emptyOfDownloads();
    expect((await onHost(ubuntu, ["build", needsIndex(), HOST, "--out", folderWith()], env)).json).toMatchObject({
      ok: true,
    });
    expect((await onHost(ubuntu, ["doctor"], env)).json.mirror).toMatchObject({ address: mirror, origin: "templates" });
    expect(vendor.requests).toEqual(["/dists/trixie/InRelease"]);
  });

  test("an apt: source and a host tool need no apt, dpkg or keyring", async () => {
    const env = { ...(await emptyOfDownloads()), CROSSBAKE_DEBIAN_MIRROR: mirror };
    expect((await onHost(NO_APT, ["build", needsIndex(), HOST, "--out", folderWith()], env)).json).toMatchObject({
      ok: true,
    });
  });

  test("with no way to a mirror, a terminal gets one question and all else an error", async () => {
    const env = await emptyOfDownloads();
    const { status, json } = await onHost(NO_APT, ["build", "lz4", HOST, "--out", folderWith(), "--offline"], env);
    expect([status, json.error.code]).toEqual([1, "offline"]);
    const refused = await onHost(NO_APT, ["build", needsIndex(), HOST, "--out", folderWith()], env);
    expect([refused.status, refused.json.error.code]).toEqual([3, "no-debian-mirror"]);
    const terminal = inTerminal([...dressed(NO_APT), process.execPath, CLI, "doctor"].map(shellQuote).join(" "), {
      env: { ...env, CI: "" },
    });
    await terminal.expect(/address of a Debian mirror\?/);
    terminal.type(`${mirror}\n`);
    await terminal.expect(/by your answer/);
    expect(await terminal.ended).toBe(0);
  });

  test("an ordinary user in a root of conda-forge's Node and git gets Debian's bytes from an empty store", async () => {
    const { last } = await built("bzip2");
    const root = folderWith({ "etc/passwd": "user:x:1234:1234::/home:/bin/sh\n" });
    await withUsualStore(async (store) => {
      for (const file of LOCK.delegate) await unpackCondaFile(store, file, join(root, "usr"));
    });
    const enter = `cd "$0"; chmod 755 .; mount --bind . .; cd "$PWD"
      mkdir -p crossbake dev proc sys home old etc/ssl/certs; mkdir -m 1777 tmp; chown 1234:1234 home
      ln -s usr/bin bin; ln -sf bash usr/bin/sh; ln -s usr/*/sysroot/lib64 lib64
      cp /etc/resolv.conf /etc/hosts etc; cp /etc/ssl/certs/ca-certificates.crt etc/ssl/certs
      for name in dev proc sys; do mount --rbind /$name $name; done
      mount --bind "$1" crossbake; shift; pivot_root . old; cd /home; exec "$@"`;
    const asUser = `process.setgid(1234); process.setuid(1234); process.argv.splice(1, 0, "-"); import("/crossbake/bin/crossbake.js")`;
    const env = {
      HOME: "/home",
      PATH: "/usr/bin:/usr/sbin",
      CROSSBAKE_HOME: "/home/store",
      CROSSBAKE_DEBIAN_MIRROR: mirror,
    };
    const words = ["/usr/bin/node", "-e", asUser, "build", "bzip2", HOST, "--json"];
    const { stdout, stderr } = await run(["unshare", "--mount", "sh", "-ec", enter, root, shippedPath(), ...words], {
      env,
    });
    expect(JSON.parse(stdout || "{}"), stderr).toMatchObject({
      builds: [{ status: "built", test: "passed", sha256: last.sha256 }],
    });
  });

  test("AppArmor's restriction gets a profile and one command, and no sudo", async () => {
    const { home, env } = await borrowingStore();
    // No kernel here has the setting, so it is imitated, and namespaces are refused by a limit.
    const restricted = `echo 0 >/proc/sys/user/max_user_namespaces
      mount -t tmpfs none /proc/sys/kernel; echo 1 >/proc/sys/kernel/apparmor_restrict_unprivileged_userns; exec "$@"`;
    const spy = folderWith({ sudo: "#!/bin/sh\ntouch $0.ran\n" });
    await sh(spy, "chmod +x sudo");
    const words = [
      "unshare",
      "--user",
      "--map-root-user",
      "--mount",
      "sh",
      "-ec",
      restricted,
      "-",
      process.execPath,
      CLI,
    ];
    const { status, stdout } = await run([...words, "build", recipeFolder(), HOST, "--json", "--out", folderWith()], {
      env: { ...env, CROSSBAKE_RUNNER: "userns", PATH: `${spy}:${process.env.PATH}` },
    });
    expect([status, existsSync(join(spy, "sudo.ran"))]).toEqual([3, false]);
    expect(JSON.parse(stdout).error.hint).toContain(
      `apparmor_parser -r "$1"' ${home}/apparmor.profile /etc/apparmor.d/crossbake-`,
    );
    expect(readFileSync(join(home, "apparmor.profile"), "utf8")).toContain(`"${home}/entries/tools/*/root/`);
  });
});

test("AppArmor's own parser takes the profile, whatever the store's path", async () => {
  const files = { profile: apparmorProfile('/home/é "a" {b,c}* @{HOME} \\#').text, broken: "profile x { usernz, }" };
  const script = `cd /etc/apparmor.d; parse() { apparmor_parser --skip-kernel-load --skip-cache --debug $WORKSPACE/srcdir/$1; }
    parse profile; if parse broken; then exit 1; fi`;
  await built(recipeFolder({ hostTools: ["apparmor"], compilers: [], script }, files));
});

test("a source whose address is dead comes from Debian, with a warning", async () => {
  const { url } = await serveFolder(folderWith());
  const { env } = await borrowingStore((_kind, key) => key !== LZ4);
  const from = (sha256) =>
    recipeFolder({ sources: [{ type: "archive", url: `${url}/a.tgz`, sha256 }], script: "ls lz4-*/lib" });
  const options = { env: { ...env, ...NO_PROXY } };
  expect((await built(from(LZ4), HOST, options)).stderr).toMatch(
    /Debian's\s+lz4_1.10.0.orig.tar.gz\s+has\s+the\s+same/,
  );
  expect((await build(from("1".repeat(64)), HOST, options)).json.error.code).toBe("not-found");
});

test("other pins for a tool that is no compiler change the shards' ids, and not the tarball", async ({ skip }) => {
  skip(!isOnPath("dpkg-deb"), "there is no dpkg-deb to make another version with");
  const { last } = await built("bzip2");
  const { home, env } = await borrowingStore();
  const [cwd, sed] = [folderWith(), LOCK.root.find(({ name }) => name === "sed")];
  const newer =
    'dpkg-deb -R "$0" tree; echo newer >>tree/usr/bin/sed; touch -d 2030-01-01 tree/usr/bin/*; dpkg-deb -Zgzip -b tree new.deb';
  await withUsualStore(async (store) => sh(cwd, newer, ...(await fetchDebs(store, [sed]))));
  const sha256 = await sha256OfFile(join(cwd, "new.deb"));
  copyFileSync(join(cwd, "new.deb"), join(home, "entries/file", sha256));
  const { file } = (await crossbake(["shards", "lock", "--json"], { cwd, env })).json;
  writeFileSync(file, readFileSync(file, "utf8").replace(sed.sha256, sha256));
  const renewed = await built("bzip2", HOST, { cwd, env });
  expect(renewed.stderr).toContain("Making the shard root");
  expect([renewed.last.status, renewed.last.sha256]).toEqual(["built", last.sha256]);
});
