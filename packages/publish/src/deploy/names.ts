import type { PackageInfo } from "@crossbake/artifact";
import { CrossbakeError } from "@crossbake/core";

export function releaseTag({ name, version }: PackageInfo, buildNumber: number): string {
  return `${name}-v${version}+${buildNumber}`;
}

export function checkedRepository(repository: string): string {
  if (/^[\w-]+\/(?!\.+$)[\w.-]+$/.test(repository)) return repository;
  throw new CrossbakeError("usage", `${JSON.stringify(repository)} does not name a GitHub repository.`, {
    hint: "Write it as owner/name.",
    kind: "usage",
  });
}
