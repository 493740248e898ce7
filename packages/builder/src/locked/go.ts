import { copyFile, cp, mkdir, readFile } from "node:fs/promises";
import { homedir } from "node:os";
import { join, posix } from "node:path";
import { unlessMissing } from "@crossbake/core";
import { PATHS } from "@crossbake/toolchain";
import { type Client, type Ecosystem, type Fetched, HOME, runClient } from "./client.ts";

/** What `go mod download -json` says of a module. */
interface Module {
  Path: string;
  Version: string;
  Sum?: string;
  Dir?: string;
}

export const go: Ecosystem = {
  lockFile: "go.sum",
  alsoReads: ["go.mod"],
  async fetch(client, lockFiles) {
    const settings = await copySettings(client);
    const fetched: Fetched[] = [];
    for (const lockFile of lockFiles) {
      // Before go adds to it what it lacks. The build goes by the project's own, and so refuses such modules.
      const sums = await readFile(join(client.sources, lockFile), "utf8");
      const printed = await runClient(client, {
        command: [`${PATHS.go}/bin/go`, "mod", "download", "-json"],
        cwd: posix.join(PATHS.sources, lockFile, ".."),
        env: {
          GOMODCACHE: `${HOME}/modules`,
          GOFLAGS: "-modcacherw",
          GOTOOLCHAIN: "local",
          GOSUMDB: "off",
          GOWORK: "off",
        },
        passes: /^GO(PROXY|NOPROXY|PRIVATE|INSECURE|VCS)$/,
        folders: [...`${process.env.GOPROXY ?? settings}`.matchAll(/file:\/\/(\/[^,|\n]*)/g)].map(([, path = ""]) =>
          decodeURI(path),
        ),
        hint: "Check that go mod download works in the project. GOPROXY names the place to fetch from.",
      });
      const modules: Module[] = JSON.parse(`[${printed.replaceAll("}\n{", "},{")}]`);
      for (const { Path: name, Version: version, Sum: hash, Dir } of modules) {
        if (!hash || !Dir || !sums.includes(hash)) continue;
        fetched.push({ type: "golang", name, version, hash, folder: join(client.home, posix.relative(HOME, Dir)) });
      }
    }
    // This folder has a proxy's form, so each build checks the modules against go.sum again.
    await unlessMissing(
      cp(join(client.home, "modules/cache/download"), join(client.kept, "proxy"), { recursive: true }),
    );
    return fetched;
  },
};

/** Gives go what `go env -w` has set, which is returned, and the user's logins. */
async function copySettings({ home }: Client): Promise<string> {
  const { GOENV, NETRC, XDG_CONFIG_HOME } = process.env;
  const copy = join(home, ".config/go/env");
  await mkdir(join(copy, ".."), { recursive: true });
  await unlessMissing(copyFile(GOENV || join(XDG_CONFIG_HOME || join(homedir(), ".config"), "go/env"), copy));
  await unlessMissing(copyFile(NETRC || join(homedir(), ".netrc"), join(home, ".netrc")));
  return (await unlessMissing(readFile(copy, "utf8"))) ?? "";
}
