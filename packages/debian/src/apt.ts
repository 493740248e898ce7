import { existsSync } from "node:fs";
import { writeFile } from "node:fs/promises";
import { join } from "node:path";
import { CrossbakeError, isOnPath, runProgram } from "@crossbake/core";
import { displayUrl } from "@crossbake/store";

const APT_HELPER = "/usr/lib/apt/apt-helper";

/** Of the host's configuration only the way to the mirror is kept: not its hooks, pins or extra indexes. */
const INHERITED_SETTINGS = /^Acquire::(https?::|ForceIPv[46] |Retries )/i;

/** Where there is an apt, it does the downloads, since it may know a proxy, a login or a protocol that nothing else does. */
export function goesThroughApt(address: string): boolean {
  return !address.startsWith("file:") && existsSync(APT_HELPER) && isOnPath("apt-config");
}

export interface AptDownload {
  url: string;
  /** Within the folder. */
  name: string;
  sha256?: string;
}

/** Fetches what it can into `folder`, and changes nothing of the host. Returns how many files the server says it lacks. */
export async function downloadWithApt(
  folder: string,
  files: readonly AptDownload[],
  retries: number,
): Promise<{ absent: number; failure: CrossbakeError }> {
  const { stdout } = await runProgram(["apt-config", "dump"]);
  const settings = [
    'Dir::Etc::main "/dev/null";',
    'Dir::Etc::parts "/dev/null";',
    // The account that apt would switch to cannot enter the store's private folders.
    'APT::Sandbox::User "root";',
    `Acquire::Retries "${retries}";`,
    ...stdout.split("\n").filter((line) => INHERITED_SETTINGS.test(line)),
  ];
  await writeFile(join(folder, "apt.conf"), `${settings.join("\n")}\n`);
  const env = { ...process.env, APT_CONFIG: join(folder, "apt.conf"), LC_ALL: "C", LANGUAGE: "" };
  const triples = files.flatMap(({ url, name, sha256 }) => [url, name, sha256 ? `SHA256:${sha256}` : ""]);
  const { stderr } = await runProgram([APT_HELPER, "download-file", ...triples], { env, cwd: folder });
  const complaint = displayUrl(stderr.trim().split("\n").slice(-12).join("\n"));
  return {
    absent: stderr.match(/^E: Failed to fetch \S+\s+(404|410)\b/gm)?.length ?? 0,
    failure: new CrossbakeError("download-failed", `Debian's files could not be fetched:\n${complaint}`, {
      hint: "Check the network, or set CROSSBAKE_DEBIAN_MIRROR to another mirror.",
      kind: "host",
    }),
  };
}
