interface Named {
  name: string;
  version: string;
}

export function tarballName({ name, version }: Named, triplet: string): string {
  return `${name}.v${version}.${triplet}.tar.gz`;
}

export function logTarballName({ name, version }: Named, triplet: string): string {
  return tarballName({ name: `${name}-logs`, version }, triplet);
}

export function manifestName({ name, version }: Named): string {
  return `${name}.v${version}.json`;
}

export function sbomName({ name, version }: Named, triplet: string): string {
  return `${name}.v${version}.${triplet}.cdx.json`;
}
