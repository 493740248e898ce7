import { randomBytes } from "node:crypto";
import { mkdir, rmdir, writeFile } from "node:fs/promises";
import { join, relative } from "node:path";
import { CrossbakeError, hasErrorCode, shellQuote, shippedPath } from "@crossbake/core";
import type { Store } from "@crossbake/store";
import { attend, type Ending } from "./attend.ts";
import type { Delegate } from "./delegate.ts";
import type { Order } from "./guest.ts";
import { obtainInstallation } from "./installation.ts";
import { type Access, findAbove, isWithin, mountsFor } from "./mounts.ts";
import { toGuest } from "./paths.ts";
import { type Readings, withPaths } from "./recipes.ts";
import { guestSettings } from "./settings.ts";

/** One command line for the Linux side. Paths are the host's. `writes` are folders, and are made if absent. */
export interface Errand extends Access {
  /** `place` gives a path as the Linux side sees it. */
  words(place: (path: string) => string): string[];
  cwd: string;
  readings?: Readings;
  readsInput?: boolean;
  /** `document` collects standard output, and `quiet` standard error too. */
  output: "inherit" | "document" | "quiet";
}

export async function runDelegated(store: Store, delegate: Delegate, errand: Errand): Promise<Ending> {
  const installation = await obtainInstallation(store);
  const inCopy = (path: string): string =>
    isWithin(path, shippedPath("recipes")) ? join(installation, relative(shippedPath(), path)) : path;
  const place = (path: string): string => toGuest(inCopy(path));
  const made: string[] = [];
  const logs = join(store.home, "logs");
  await mkdir(logs, { recursive: true });
  for (const folder of errand.writes) if (await makeFolder(folder)) made.push(folder);
  try {
    return await store.withTemporaryFolder("delegate", async (session) => {
      const settings = await guestSettings(session);
      const pins = findAbove(errand.cwd, "crossbake.lock.json") ?? [];
      const mounts = mountsFor({
        reads: [installation, session, ...errand.reads.map(inCopy), ...settings.reads].concat(pins),
        writes: [...errand.writes, ...settings.writes, logs],
      });
      const readings = Object.entries(errand.readings ?? {}).flatMap(([file, reading]) =>
        [toGuest(file), place(file)].map((path) => [path, withPaths(reading, place)]),
      );
      const order: Order = {
        words: errand.words(place),
        cwd: toGuest(errand.cwd),
        readings: Object.fromEntries(readings),
      };
      // In files, since a command line shows in every list of processes, and the variables hold tokens.
      await writeFile(join(session, "order.json"), JSON.stringify(order));
      const env = { ...settings.env, CROSSBAKE_DELEGATE_HOME: toGuest(store.home) };
      const variables = Object.entries(env).map(([name, value]) => `export ${name}=${shellQuote(value)}\n`);
      await writeFile(join(session, "variables.sh"), variables.join(""));
      const written = mounts.filter(({ writable }) => writable).map(({ target }) => target);
      const [program, script] = [toGuest(installation), "packages/delegate/shell/guest.sh"];
      const command = ["/bin/sh", `${program}/${script}`, program, toGuest(session), ...written];
      const streams = [process.stdin, process.stdout, process.stderr];
      const terminal = errand.output === "inherit" && streams.every(({ isTTY }) => isTTY);
      const name = `crossbake-${randomBytes(8).toString("hex")}`;
      const input = terminal || Boolean(errand.readsInput);
      return attend(delegate, { name, mounts, terminal, input, command }, errand.output);
    });
  } finally {
    // As on Linux, a run that wrote nothing leaves no folder.
    for (const folder of made) await rmdir(folder).catch(() => {});
  }
}

/** Whether it had to be made. What the Linux side writes to a path that the host lacks would be lost. */
async function makeFolder(folder: string): Promise<boolean> {
  try {
    return (await mkdir(folder, { recursive: true })) !== undefined;
  } catch (error) {
    if (!hasErrorCode(error, "EEXIST", "ENOTDIR")) throw error;
    throw new CrossbakeError("usage", `${folder} is not a folder.`, { hint: "Name another.", kind: "usage" });
  }
}
