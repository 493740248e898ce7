import { readdirSync, readFileSync } from "node:fs";
import { dirname, join, relative, resolve, sep } from "node:path";

/** Package names, floor by floor from the lowest. */
export type Floors = readonly (readonly string[])[];

const SPECIFIER = /(?:\bfrom|^import|\bimport\()\s*"([^"\n]+)"/gm;
const TEST_CODE = /\.test\.ts$|(^|\/)test-support\//;

/** Describes each import under `packagesFolder` that does not point down, or that goes round a package's index. */
export function importViolations(packagesFolder: string, floors: Floors): string[] {
  const floorOf = (name: string): number => floors.findIndex((names) => names.includes(name));

  function problemWith(specifier: string, file: string, owner: string): string | undefined {
    if (specifier.startsWith(".")) {
      const [reached] = relative(packagesFolder, resolve(dirname(file), specifier)).split(sep);
      return reached === owner || reached === ".." ? undefined : `must be written as @crossbake/${reached}`;
    }
    const [scope, name = "", ...subpath] = specifier.split("/");
    if (scope !== "@crossbake") return undefined;
    // A second entry keeps rarely used code out of what every command loads.
    if (subpath.length > 1 || subpath[0]?.includes(".")) return `must be written as @crossbake/${name}`;
    if (floorOf(name) === -1) return "has no floor";
    return floorOf(name) < floorOf(owner) ? undefined : `is on floor ${floorOf(name)}, not below ${floorOf(owner)}`;
  }

  return readdirSync(packagesFolder).flatMap((owner) => {
    if (floorOf(owner) === -1) return [`${owner}: the package has no floor`];
    return sourcesOf(join(packagesFolder, owner)).flatMap((file) =>
      [...readFileSync(file, "utf8").matchAll(SPECIFIER)].flatMap(([, specifier = ""]) => {
        const problem = problemWith(specifier, file, owner);
        return problem ? [`${relative(packagesFolder, file)}: ${specifier} ${problem}`] : [];
      }),
    );
  });
}

function sourcesOf(packageFolder: string): string[] {
  return readdirSync(packageFolder, { recursive: true, encoding: "utf8" })
    .filter((path) => path.startsWith("src/") && path.endsWith(".ts") && !TEST_CODE.test(path))
    .sort()
    .map((path) => join(packageFolder, path));
}
