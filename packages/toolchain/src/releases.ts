import { compareNumerically } from "@crossbake/core";
import type { Target } from "@crossbake/platform";
import type { Recipe } from "@crossbake/recipe";
import compilers from "../../../platforms/compilers.json" with { type: "json" };
import others from "../../../platforms/releases.json" with { type: "json" };
import { unsupported } from "./offers.ts";

/** One release of a language, as it serves one target. */
export interface Release {
  version: string;
  shardKinds: string[];
  /** The oldest OS release that its output runs on, where that is its own. */
  floor?: string;
}

export type Releases = Partial<Record<"go" | "rust", Release>>;

export function chooseReleases(wishes: Pick<Recipe, "compilers" | "goVersion" | "rustVersion">, row: Target): Releases {
  return {
    go: wishes.compilers.includes("go") ? oldestFor("go", goReleases(row), wishes.goVersion) : undefined,
    rust: wishes.compilers.includes("rust") ? oldestFor("rust", rustReleases(row), wishes.rustVersion) : undefined,
  };
}

/** The first is the default. */
function goReleases({ goFloor, format }: Target): [Release, ...Release[]] {
  return [
    { version: compilers.go, shardKinds: ["go"], floor: goFloor },
    ...others.go.map(({ version, macosFloor }) => ({
      version,
      shardKinds: [`go-${seriesOf(version)}`],
      floor: format === "macho" ? macosFloor : undefined,
    })),
  ];
}

function rustReleases({ rustLibrary, rustTarget }: Target): [Release, ...Release[]] {
  const kinds = (compiler: string, library: string): string[] => [
    compiler,
    ...(rustLibrary === "host" ? [] : [library]),
    "sccache",
  ];
  const isServed = rustLibrary === "host" || others.prebuiltRustTargets.includes(rustTarget);
  return [
    { version: compilers.rust, shardKinds: kinds("rust", `rust-std-${rustLibrary}`) },
    ...(isServed ? others.rust : []).map((version) => ({
      version,
      shardKinds: kinds(`rust-${seriesOf(version)}`, `rust-std-${seriesOf(version)}`),
    })),
  ];
}

/** Both languages promise that a newer release builds what an older one did. */
function oldestFor(language: "go" | "rust", releases: [Release, ...Release[]], wanted: string | undefined): Release {
  if (wanted === undefined) return releases[0];
  const sorted = releases.toSorted((left, right) => compareNumerically(left.version, right.version));
  const found = sorted.find(({ version }) => compareNumerically(version, wanted) >= 0);
  if (found) return found;
  const offered = sorted.map(({ version }) => version).join(", ");
  throw unsupported(
    `The project asks for ${language} ${wanted}, and Crossbake has ${offered}.`,
    `If one of those will do, set \`${language}Version\` to it, and lower the project's own demand.`,
  );
}

function seriesOf(version: string): string {
  return version.split(".", 2).join(".");
}
