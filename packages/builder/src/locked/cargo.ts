import { mkdir, writeFile } from "node:fs/promises";
import { homedir } from "node:os";
import { dirname, join, posix, resolve } from "node:path";
import { readToml, type TomlTable, tableOf, textOf } from "@crossbake/recipe";
import { PATHS } from "@crossbake/toolchain";
import { stringify } from "smol-toml";
import { type Client, type Ecosystem, HOME, KEPT, runClient } from "./client.ts";

const FOLDER_KEYS = ["directory", "local-registry"];

export const cargo: Ecosystem = {
  lockFile: "Cargo.lock",
  alsoReads: [],
  async fetch(client, lockFiles) {
    const [first = "", ...others] = lockFiles.map((path) => posix.join(PATHS.sources, path, "../Cargo.toml"));
    const options = ["--locked", "--versioned-dirs", "--respect-source-config", "--manifest-path", first];
    const replacements = await runClient(client, {
      command: ["cargo", "vendor", ...options, ...others.flatMap((path) => ["--sync", path]), `${KEPT}/vendor`],
      // Outside the project, whose settings could name programs to run.
      cwd: "/",
      env: { CARGO_HOME: `${HOME}/.cargo` },
      passes: /^CARGO_(REGISTRIES_\w+|REGISTRY_TOKEN|HTTP_\w+|NET_RETRY)$/,
      folders: await writeSettings(client, lockFiles),
      hint: "Check that cargo fetch --locked works in the project. Registries are set in cargo's own config.toml.",
    });
    // A name that the project's own settings do not have, since the two would be merged.
    const settings = replacements.replaceAll("vendored-sources", "crossbake-locked");
    await writeFile(join(client.kept, "config.toml"), settings.replace(`"${KEPT}/`, `"${PATHS.locked}/cargo/`));

    const locks = await Promise.all(lockFiles.map((path) => readToml(join(client.sources, path), path)));
    const locked = locks.flatMap((lock) => [lock?.package ?? []].flat().map(tableOf)).filter(({ source }) => source);
    return Promise.all(
      locked.map(async ({ name, version, source, checksum }) => {
        const folder = join(client.kept, "vendor", `${name}-${version}`);
        const license = textOf(tableOf((await readToml(join(folder, "Cargo.toml")))?.package).license);
        const hash = textOf(checksum) ?? /#([0-9a-f]{40,})$/.exec(`${source}`)?.[1];
        const names = { name: `${name}`, version: `${version}` };
        return { type: "cargo", ...names, hash, license: license?.replace(/\s*\/\s*/g, " OR "), folder };
      }),
    );
  },
};

/** Gives cargo the user's registries and logins, and the project's registries. Returns the folders that they name. */
async function writeSettings({ sources, home }: Client, lockFiles: readonly string[]): Promise<string[]> {
  const userHome = resolve(process.env.CARGO_HOME || join(homedir(), ".cargo"));
  const read = async (folder: string, stem: string): Promise<TomlTable> =>
    (await readToml(join(folder, stem))) ?? (await readToml(join(folder, `${stem}.toml`))) ?? {};
  const { source, registries, http, net } = await read(userHome, "config");
  const settings = { source: tableOf(source), registries: tableOf(registries), http: tableOf(http), net: tableOf(net) };
  const folders: string[] = [];
  for (const place of Object.values(settings.source).map(tableOf)) {
    for (const key of FOLDER_KEYS.filter((key) => key in place)) {
      folders.push(resolve(dirname(userHome), `${place[key]}`));
      place[key] = folders.at(-1);
    }
  }
  for (const lockFile of lockFiles) {
    const project = await read(join(sources, dirname(lockFile), ".cargo"), "config");
    const isRemote = Object.values(tableOf(project.source)).every(
      (place) => !FOLDER_KEYS.some((key) => key in tableOf(place)),
    );
    if (isRemote) settings.source = { ...tableOf(project.source), ...settings.source };
    for (const [name, registry] of Object.entries(tableOf(project.registries))) {
      settings.registries[name] ??= { index: tableOf(registry).index };
    }
  }
  await mkdir(join(home, ".cargo"), { recursive: true });
  await writeFile(join(home, ".cargo/config.toml"), stringify(settings), { mode: 0o600 });
  await writeFile(join(home, ".cargo/credentials.toml"), stringify(await read(userHome, "credentials")), {
    mode: 0o600,
  });
  return folders;
}
