import type { ManifestJulia, PackageInfo } from "@crossbake/artifact";
import { CrossbakeError } from "@crossbake/core";
import { semverRange } from "@crossbake/julia";
import { intersects } from "semver";
import { commonRange, juliaCompat } from "./compat.ts";
import known from "./known-packages.json" with { type: "json" };
import { jllUuid } from "./uuid.ts";

const KNOWN_UUIDS: Record<string, string> = known;
/** Standard libraries have version 0.0.0 in some Julia releases. */
const ANY_STANDARD = "< 0.0.1, 1";

export interface Project {
  name: string;
  uuid: string;
  version: string;
  deps: Record<string, string>;
  compat: Record<string, string>;
}

/** `Project.toml`, which has to suit all builds at once. */
export function projectOf({ name, version }: PackageInfo, number: number, builds: readonly ManifestJulia[]): Project {
  const julia = [...new Set(builds.map(({ compat }) => compat))].join(", ");
  const standard = [
    ...["Libdl", "Artifacts"],
    // Before 1.6, JLLWrappers finds artifacts through it.
    ...(intersects(rangeOf(julia), "<1.6") ? ["Pkg"] : []),
    ...(builds.some(({ lazy }) => lazy) ? ["LazyArtifacts"] : []),
    ...(builds.some(({ augmentPlatformBlock }) => augmentPlatformBlock) ? ["TOML"] : []),
  ];
  const packages: ManifestJulia["packages"] = [
    { name: "JLLWrappers", compat: "1.7.0" },
    ...standard.map((name) => ({ name, compat: ANY_STANDARD })),
    ...builds.flatMap(({ packages }) => packages),
  ];
  const [deps, compat]: [Project["deps"], Project["compat"]] = [{}, { julia }];
  for (const other of new Set(packages.map(({ name }) => name))) {
    const mentions = packages.filter(({ name }) => name === other);
    const bounds = [...new Set(mentions.flatMap(({ compat }) => compat || []))];
    deps[other] = mentions.find(({ uuid }) => uuid)?.uuid ?? uuidOf(other);
    if (bounds[0]) compat[other] = bounds[1] ? juliaCompat(commonRange(bounds.map(rangeOf), other)) : bounds[0];
  }
  return { name: `${name}_jll`, uuid: jllUuid(name), version: `${version}+${number}`, deps, compat };
}

export function rangeOf(compat: string): string {
  try {
    return semverRange(compat);
  } catch {
    throw notAJll(`The compat entry ${JSON.stringify(compat)}`, 'Write it as Julia does, such as "1.6" or "~1.2, 2".');
  }
}

export function notAJll(subject: string, hint: string): CrossbakeError {
  return new CrossbakeError("not-a-jll", `${subject} does not suit a JLL.`, { hint, kind: "usage" });
}

/** Only a JLL's follows from its name. */
function uuidOf(name: string): string {
  if (name.endsWith("_jll")) return jllUuid(name.slice(0, -"_jll".length));
  if (Object.hasOwn(KNOWN_UUIDS, name)) return KNOWN_UUIDS[name] as string;
  throw notAJll(
    `The dependency ${name}, without a UUID,`,
    `Write PackageSpec(name="${name}", uuid="…") in the recipe.`,
  );
}
