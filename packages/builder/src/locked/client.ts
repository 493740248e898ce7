import { existsSync } from "node:fs";
import { mkdir, readFile, writeFile } from "node:fs/promises";
import { join } from "node:path";
import { rootCertificates } from "node:tls";
import type { ManifestPackage } from "@crossbake/artifact";
import { CrossbakeError } from "@crossbake/core";
import { type Executor, runCaptured } from "@crossbake/sandbox";
import { displayUrl } from "@crossbake/store";
import { PATHS } from "@crossbake/toolchain";

/** In the client's sandbox: its own settings and caches, and what is kept. */
export const HOME = "/tmp";
export const KEPT = "/kept";

/** A sandbox with the network, in which only cargo or go runs, and none of the project's code. */
export interface Client {
  executor: Executor;
  layers: readonly string[];
  /** The host's side of the sources, of `HOME` and of `KEPT`. */
  sources: string;
  home: string;
  kept: string;
}

/** A package, and the host's folder that holds its files. */
export interface Fetched extends ManifestPackage {
  folder: string;
}

/** A language's way to fetch what its lock files name. */
export interface Ecosystem {
  lockFile: string;
  /** The files beside a lock file that decide what is fetched too. */
  alsoReads: string[];
  fetch(client: Client, lockFiles: readonly string[]): Promise<Fetched[]>;
}

interface Call {
  command: string[];
  cwd: string;
  env: Record<string, string>;
  /** The user's own variables that the client gets. */
  passes: RegExp;
  /** Folders of the host that the user's settings name. */
  folders: string[];
  hint: string;
}

const PROXY = /^(https?|all|no)_proxy$/i;
const CERTIFICATES = `${HOME}/certificates.pem`;
const SYSTEM_CERTIFICATES = ["/etc/ssl/certs/ca-certificates.crt", "/etc/pki/tls/certs/ca-bundle.crt"];

/** Returns the command's standard output. */
export async function runClient({ executor, layers, sources, home, kept }: Client, call: Call): Promise<string> {
  await mkdir(home, { recursive: true });
  await writeFile(join(home, "certificates.pem"), await trustedCertificates());
  const passed = Object.entries(process.env).filter(([name]) => call.passes.test(name) || PROXY.test(name));
  const config = {
    root: layers,
    readOnly: Object.fromEntries(call.folders.filter(existsSync).map((folder) => [folder, folder])),
    readWrite: { [PATHS.sources]: sources, [HOME]: home, [KEPT]: kept },
    cwd: call.cwd,
    network: true,
    env: {
      ...Object.fromEntries(passed.map(([name, value = ""]) => [name, value])),
      ...{ PATH: "/usr/bin", HOME, GIT_TERMINAL_PROMPT: "0" },
      ...{ SSL_CERT_FILE: CERTIFICATES, GIT_SSL_CAINFO: CERTIFICATES, CARGO_HTTP_CAINFO: CERTIFICATES },
      ...call.env,
    },
  };
  const { status, output } = await runCaptured(executor, config, [
    "/bin/sh",
    "-c",
    `"$@" >${HOME}/output`,
    "-",
    ...call.command,
  ]);
  const printed = await readFile(join(home, "output"), "utf8").catch(() => "");
  if (status === 0) return printed;
  // Go puts a module's failure into its JSON.
  const reasons = [...printed.matchAll(/^\t"Error": (".*"),?$/gm)].map(([, text = ""]) => JSON.parse(text));
  const lines = [output.trim(), ...reasons].join("\n").trim().split("\n").slice(-20);
  const message = `The locked packages could not be fetched:\n${lines.map((line) => `  | ${displayUrl(line)}`).join("\n")}`;
  throw new CrossbakeError("packages-failed", message, { hint: call.hint });
}

/** The root has none. */
async function trustedCertificates(): Promise<string> {
  const { SSL_CERT_FILE, CARGO_HTTP_CAINFO, NODE_EXTRA_CA_CERTS } = process.env;
  const files = [SSL_CERT_FILE, CARGO_HTTP_CAINFO, NODE_EXTRA_CA_CERTS, ...SYSTEM_CERTIFICATES];
  const texts = await Promise.all(files.map((file) => (file ? readFile(file, "utf8").catch(() => "") : "")));
  return [...texts, ...rootCertificates].join("\n");
}
