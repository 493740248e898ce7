import { readFileSync } from "node:fs";
import type { Destination } from "@crossbake/artifact";
import { type ConcretePlatform, hostPlatform, microarchitecturesFor } from "@crossbake/platform";

export function hostDestination(): Destination {
  const platform = hostPlatform();
  const cpuinfo = platform.os === "linux" ? readFileSync("/proc/cpuinfo", "utf8") : "";
  const { header } = process.report.getReport() as { header: { glibcVersionRuntime?: string } };
  return { platform: withBestMicroarchitecture(platform, cpuinfo), glibc: header.glibcVersionRuntime };
}

/** Each level has to hold, since a choice may fall back on any level below the best. */
export function withBestMicroarchitecture(platform: ConcretePlatform, cpuinfo: string): ConcretePlatform {
  const listed = /^(?:flags|Features)\s*:(.*)/m.exec(cpuinfo)?.[1]?.split(/\s+/) ?? [];
  const levels = microarchitecturesFor(platform);
  const lacking = levels.findIndex(({ features }) => !features.every((feature) => listed.includes(feature)));
  const best = levels.at(lacking < 0 ? -1 : lacking - 1);
  return { ...platform, tags: { ...platform.tags, ...(best && { march: best.name }) } };
}
