import { existsSync } from "node:fs";
import { mkdir, writeFile } from "node:fs/promises";
import { delimiter, join } from "node:path";
import { type ProgramResult, runProgram } from "@crossbake/core";
import { displayUrl, type Store } from "@crossbake/store";

export const APT_HELPER = "/usr/lib/apt/apt-helper";

/** Of the host's configuration only the way to the mirror is kept: not its hooks, pins or extra indexes. */
const INHERITED_SETTINGS = /^Acquire::(https?::|ForceIPv[46] |Check-Valid-Until |Check-Date |Retries )/i;

const FIXED_SETTINGS = {
  "Acquire::Languages": "none",
  "Acquire::PDiffs": "false",
  "APT::Install-Recommends": "false",
  "APT::Cmd::Pattern-Only": "true",
  // The account that apt would switch to cannot enter the store's private folders.
  "APT::Sandbox::User": "root",
  // The store's lock guards these folders, and is taken over from a dead run.
  "Debug::NoLocking": "true",
  "Dir::Cache::srcpkgcache": "",
};

export interface Apt {
  /** Private to this use of apt; it holds `sources.list` and dpkg's `status`, both empty at first. */
  folder: string;
  run(argv: readonly string[]): Promise<ProgramResult>;
}

export function hostHasApt(): boolean {
  const folders = process.env.PATH?.split(delimiter) ?? [];
  return existsSync(APT_HELPER) && folders.some((folder) => existsSync(join(folder, "apt-get")));
}

/** Lends an apt that neither reads nor changes the host's state. Paths go in `options`, which need no quoting. */
export function withApt<T>(store: Store, options: Record<string, string>, work: (apt: Apt) => Promise<T>): Promise<T> {
  return store.withTemporaryFolder("apt", async (folder) => {
    for (const name of ["empty", "archives/partial"]) await mkdir(join(folder, name), { recursive: true });
    for (const name of ["sources.list", "status"]) await writeFile(join(folder, name), "");
    const { stdout } = await runProgram(["apt-config", "dump"]);
    const inherited = stdout.split("\n").filter((line) => INHERITED_SETTINGS.test(line));
    // These two must be set before apt reads its configuration, which is before it reads its arguments.
    const isolation = ['Dir::Etc::main "/dev/null";', 'Dir::Etc::parts "/dev/null";'];
    await writeFile(join(folder, "apt.conf"), [...isolation, 'Acquire::Retries "3";', ...inherited, ""].join("\n"));
    const settings = {
      ...FIXED_SETTINGS,
      "Dir::Etc::sourcelist": join(folder, "sources.list"),
      "Dir::Etc::sourceparts": join(folder, "empty"),
      "Dir::Etc::preferences": join(folder, "preferences"),
      "Dir::Etc::preferencesparts": join(folder, "empty"),
      "Dir::State": folder,
      "Dir::State::status": join(folder, "status"),
      "Dir::Cache": folder,
      "Dir::Log": folder,
      ...options,
    };
    const flags = Object.entries(settings).flatMap(([name, value]) => ["-o", `${name}=${value}`]);
    const env = { ...process.env, APT_CONFIG: join(folder, "apt.conf"), LC_ALL: "C", LANGUAGE: "" };
    return work({
      folder,
      run: ([program = "", ...rest]) => runProgram([program, ...flags, ...rest], { env, cwd: folder }),
    });
  });
}

/** The end of what apt said, for an error message. */
export function complaintOf(text: string): string {
  return displayUrl(text.trim().split("\n").slice(-12).join("\n"));
}
