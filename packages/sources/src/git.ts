import { CrossbakeError, messageOf, runProgram } from "@crossbake/core";
import { displayUrl } from "@crossbake/store";

/** The variables through which a user tells git how to reach a server. Others, such as a hook's GIT_DIR, are dropped. */
const ACCESS_VARIABLES = /^GIT_(SSH|SSL_|ASKPASS|PROXY_|HTTP_|CONFIG_|EXEC_PATH)/;

const SETTINGS = [
  "gc.auto=0",
  "maintenance.auto=false",
  "core.hooksPath=/dev/null",
  "core.attributesFile=/dev/null",
  "core.logAllRefUpdates=false",
  "fetch.recurseSubmodules=false",
  "fetch.unpackLimit=1",
  "http.lowSpeedLimit=1",
  "http.lowSpeedTime=120",
].flatMap((setting) => ["-c", setting]);

/** Runs git blind to the user's configuration, whose line endings and filters would change what is checked out. */
export function git(gitDir: string, args: readonly string[], input?: string): Promise<string> {
  const env = { ...environment(/^GIT_EXEC_PATH/), GIT_CONFIG_GLOBAL: "/dev/null", GIT_CONFIG_NOSYSTEM: "1" };
  return run(gitDir, args, env, input);
}

/** Runs git with the user's credentials, proxies and address rewriting. */
export async function gitOnline(gitDir: string, args: readonly string[], input?: string): Promise<string> {
  const env = environment(ACCESS_VARIABLES);
  try {
    return await run(gitDir, args, env, input);
  } catch (error) {
    // Git that is built with GnuTLS passes over this variable. It comes second, since it replaces git's own list.
    if (!env.SSL_CERT_FILE || !/certificate/i.test(messageOf(error))) throw error;
    return run(gitDir, args, { ...env, GIT_SSL_CAINFO: env.SSL_CERT_FILE }, input);
  }
}

export function objectFormatOf(commit: string): string {
  return `--object-format=${commit.length === 64 ? "sha256" : "sha1"}`;
}

export function environment(kept: RegExp): NodeJS.ProcessEnv {
  const inherited = Object.entries(process.env).filter(([name]) => !name.startsWith("GIT_") || kept.test(name));
  return {
    ...Object.fromEntries(inherited),
    GIT_ALLOW_PROTOCOL: "file:git:http:https:ssh",
    GIT_ATTR_NOSYSTEM: "1",
    GIT_TERMINAL_PROMPT: "0",
    LC_ALL: "C",
  };
}

async function run(gitDir: string, args: readonly string[], env: NodeJS.ProcessEnv, input?: string): Promise<string> {
  const { status, stdout, stderr } = await runProgram(["git", `--git-dir=${gitDir}`, ...SETTINGS, ...args], {
    env,
    input,
  });
  if (status === 0) return stdout;
  const complaint = displayUrl(stderr.trim().split("\n").slice(-8).join("\n"));
  throw new CrossbakeError(
    "git-failed",
    `git ${args.find((word) => /^[a-z][a-z-]*$/.test(word))} failed:\n${complaint}`,
    {
      hint: "Check the repository's address, the network, and that git can clone it without asking for a password.",
    },
  );
}
