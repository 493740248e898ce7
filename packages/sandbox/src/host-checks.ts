import { constants } from "node:fs";
import { access, readFile, realpath, statfs } from "node:fs/promises";
import { release } from "node:os";
import { compareNumerically, unlessMissing } from "@crossbake/core";
import { APPARMOR_SETTING as APPARMOR, offerApparmorProfile } from "./apparmor.ts";

const GIGABYTE = 1e9;
/** The shards of all 18 platforms, with room to build. */
const WANTED_FREE_BYTES = 5 * GIGABYTE;

/** What the checks look at. */
export interface HostFacts {
  /** Node's names, such as `linux x64`. */
  system: string;
  kernel: string;
  /** Kernel settings by their `sysctl` name; absent where this kernel has none. */
  settings: Record<string, string | undefined>;
  canOpenFuse: boolean;
  /** The mount that holds the store. */
  fileSystem: string;
  mountOptions: string[];
  freeBytes: number;
}

export interface HostCheck {
  name: string;
  /** A `note` limits something that builds do not need. */
  status: "ok" | "note" | "problem";
  detail: string;
  remedy?: string;
}

type Outcome = Omit<HostCheck, "name">;

const NAMESPACE_SWITCHES = { "user.max_user_namespaces": "15000", "kernel.unprivileged_userns_clone": "1" };
const OTHER_RUNNER = "or install Docker or Podman.";
const MOVE_STORE = "Point CROSSBAKE_HOME at a folder on another disk.";

const ok = (detail: string): Outcome => ({ status: "ok", detail });
const problem = (detail: string, remedy: string): Outcome => ({ status: "problem", detail, remedy });

const CHECKS: Record<string, (facts: HostFacts) => Outcome> = {
  system: ({ system }) =>
    system === "linux x64"
      ? ok("Linux on x86_64.")
      : problem(`The compilers run on x86_64 Linux, and this is ${system}.`, "Use such a machine, or a virtual one."),
  kernel: ({ kernel }) =>
    compareNumerically(kernel, "5.11") >= 0
      ? ok(`${kernel}.`)
      : problem(`Linux ${kernel} has no overlays in user namespaces.`, `Upgrade to 5.11 or later, ${OTHER_RUNNER}`),
  namespaces: ({ settings }) => {
    const [name, value] = Object.entries(NAMESPACE_SWITCHES).find(([name]) => settings[name] === "0") ?? [];
    return name === undefined
      ? ok("No setting turns user namespaces off.")
      : problem(`${name} is 0.`, `Have an administrator run sysctl -w ${name}=${value}, ${OTHER_RUNNER}`);
  },
  apparmor: ({ settings }) =>
    settings[APPARMOR] === "1"
      ? problem(
          `${APPARMOR} is 1, so only programs with an AppArmor profile get user namespaces.`,
          `Without a profile, have an administrator run sysctl -w ${APPARMOR}=0 for all programs, ${OTHER_RUNNER}`,
        )
      : ok("AppArmor does not restrict user namespaces."),
  fuse: ({ canOpenFuse }) =>
    canOpenFuse
      ? ok("/dev/fuse can be opened.")
      : { status: "note", detail: "/dev/fuse cannot be opened.", remedy: "Only CROSSBAKE_MOUNT=fuse needs it." },
  ecryptfs: ({ fileSystem }) =>
    fileSystem === "ecryptfs"
      ? problem("The store is on ecryptfs, on which overlays fail.", MOVE_STORE)
      : ok(`The store is on ${fileSystem}.`),
  noexec: ({ mountOptions }) =>
    mountOptions.includes("noexec")
      ? problem("The store's disk is mounted noexec, so no compiler can start from it.", MOVE_STORE)
      : ok("Programs can run from the store."),
  disk: ({ freeBytes }) => {
    const detail = `The store's disk has ${(freeBytes / GIGABYTE).toFixed(1)} GB free.`;
    return freeBytes >= WANTED_FREE_BYTES
      ? ok(detail)
      : problem(detail, `Free ${WANTED_FREE_BYTES / GIGABYTE} GB, perhaps with crossbake cache prune. ${MOVE_STORE}`);
  },
};

export function checkHost(facts: HostFacts): HostCheck[] {
  return Object.entries(CHECKS).map(([name, check]) => ({ name, ...check(facts) }));
}

export async function hostProblems(folder: string): Promise<HostCheck[]> {
  return checkHost(await readHostFacts(folder)).filter(({ status }) => status === "problem");
}

/** The checks as a user gets to read them. Where AppArmor is in the way, the store's profile is written for that. */
export async function diagnoseHost(home: string): Promise<HostCheck[]> {
  const checks = checkHost(await readHostFacts(home));
  const blocked = checks.find(({ name, status }) => name === "apparmor" && status === "problem");
  if (!blocked) return checks;
  const command = await offerApparmorProfile(home);
  const remedy = `An administrator gives Crossbake's bubblewrap a profile with:\n  ${command}\n${blocked.remedy}`;
  return checks.map((check) => (check === blocked ? { ...check, remedy } : check));
}

/** `folder` is the store, or lies in it. */
export async function readHostFacts(folder: string): Promise<HostFacts> {
  const settings: HostFacts["settings"] = {};
  for (const name of [APPARMOR, ...Object.keys(NAMESPACE_SWITCHES)]) {
    settings[name] = (await readFile(`/proc/sys/${name.replace(".", "/")}`, "utf8").catch(() => undefined))?.trim();
  }
  const { bavail, bsize } = await statfs(folder);
  return {
    system: `${process.platform} ${process.arch}`,
    kernel: release(),
    settings,
    canOpenFuse: await access("/dev/fuse", constants.R_OK | constants.W_OK).then(
      () => true,
      () => false,
    ),
    ...(await mountOf(await realpath(folder))),
    freeBytes: bavail * bsize,
  };
}

async function mountOf(path: string): Promise<Pick<HostFacts, "fileSystem" | "mountOptions">> {
  const table = (await unlessMissing(readFile("/proc/self/mounts", "utf8"))) ?? "";
  let found = { point: "", fileSystem: "an unknown file system", mountOptions: [] as string[] };
  for (const line of table.split("\n")) {
    const [, escaped = "", fileSystem = "", options = ""] = line.split(" ");
    const point = escaped.replace(/\\([0-7]{3})/g, (_, octal) => String.fromCharCode(Number.parseInt(octal, 8)));
    const holdsPath = point === "/" || (point !== "" && `${path}/`.startsWith(`${point}/`));
    if (holdsPath && point.length >= found.point.length)
      found = { point, fileSystem, mountOptions: options.split(",") };
  }
  return { fileSystem: found.fileSystem, mountOptions: found.mountOptions };
}
