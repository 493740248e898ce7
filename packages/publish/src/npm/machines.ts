import type { Manifest } from "@crossbake/artifact";
import { isConcrete, isKnownTo } from "@crossbake/platform";
import { nodeNamesOf } from "@crossbake/toolchain";
import { baselineBuilds } from "../machines.ts";
import type { Chosen } from "../prefix.ts";

/** A kind of machine that npm can tell from the others, and the build for it. */
export interface NpmMachine extends Chosen {
  /** Such as `linux-x64-musl`, or `any`. */
  key: string;
  /** The fields of package.json that select it. */
  fields: { os?: string[]; cpu?: string[]; libc?: string[] };
}

/** Each kind gets the build that all of its machines can run: armv6l before armv7l. */
export function npmMachines(location: string, manifest: Manifest): NpmMachine[] {
  const known = baselineBuilds(location, manifest).filter(({ platform }) => isKnownTo("node", platform));
  const machines = known.map(({ platform, build }): NpmMachine => {
    if (!isConcrete(platform)) return { key: "any", fields: {}, platform, build };
    const [{ os, cpu }, { libc }] = [nodeNamesOf(platform), platform.tags];
    const key = `${os}-${cpu}${libc === "musl" ? "-musl" : ""}`;
    return { key, fields: { os: [os], cpu: [cpu], libc: libc ? [libc] : undefined }, platform, build };
  });
  return machines.filter(({ key }, index) => machines.findIndex((other) => other.key === key) === index);
}
