import type { PackageInfo } from "@crossbake/artifact";
import { CrossbakeError } from "@crossbake/core";

export function releaseTag({ name, version }: PackageInfo, buildNumber: number): string {
  return `${name}-v${version}+${buildNumber}`;
}

/** The folder of a release's files, in the repository whose page is `home`. */
export function downloadsOf(home: string, info: PackageInfo, buildNumber: number): string {
  return `${home}/releases/download/${releaseTag(info, buildNumber)}`;
}

export function checkedRepository(repository: string): string {
  if (/^[\w-]+\/(?!\.+$)[\w.-]+$/.test(repository)) return repository;
  throw new CrossbakeError("usage", `${JSON.stringify(repository)} does not name a GitHub repository.`, {
    hint: "Write it as owner/name.",
    kind: "usage",
  });
}
