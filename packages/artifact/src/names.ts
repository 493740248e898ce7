import { type Platform, parsePlatform } from "@crossbake/platform";

interface Named {
  name: string;
  version: string;
}

/** Letter case and a `_jll` suffix make no other package. */
export function packageKey(name: string): string {
  return name.replace(/_jll$/i, "").toLowerCase();
}

export function tarballName({ name, version }: Named, triplet: string): string {
  return `${name}.v${version}.${triplet}.tar.gz`;
}

/** For `logs`, `dev` or `debug`. */
export function partTarballName({ name, version }: Named, part: string, triplet: string): string {
  return tarballName({ name: `${name}-${part}`, version }, triplet);
}

export function manifestName({ name, version }: Named): string {
  return `${name}.v${version}.json`;
}

export function sbomName({ name, version }: Named, triplet: string): string {
  return `${name}.v${version}.${triplet}.cdx.json`;
}

/** Reads a name of the form that `tarballName` gives. A version can hold dots and dashes too, so each split is tried. */
export function parseTarballName(fileName: string): (Named & { platform: Platform }) | undefined {
  const [, name, start, rest = ""] = /^(.+?)\.v(\d+\.\d+\.\d+)(.*)\.tar\.\w+$/s.exec(fileName) ?? [];
  if (name === undefined) return undefined;
  for (const { index } of rest.matchAll(/\./g)) {
    try {
      return { name, version: start + rest.slice(0, index), platform: parsePlatform(rest.slice(index + 1)) };
    } catch {
      // The version goes on.
    }
  }
  return undefined;
}
