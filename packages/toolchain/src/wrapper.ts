import { shellQuote } from "@crossbake/core";
import { PATHS } from "./paths.ts";

/** The text of each wrapper, by its bare name. */
export type Wrappers = Record<string, string>;

type Settings = Record<string, string | boolean | readonly string[]>;

/** A wrapper that sets variables and hands over to a file of the shell folder, which says what they mean. */
export function sourcing(file: string, settings: Settings): string {
  const lines = Object.entries(settings).map(([name, value]) =>
    typeof value === "object" ? `${name}=(${words(value)})` : `${name}=${shellQuote(String(value))}`,
  );
  return ["#!/bin/bash", ...lines, `source ${PATHS.shell}/${file}`, ""].join("\n");
}

/**
 * The same for a file that is written for dash, which starts in half the time and has no arrays.
 * Its lists are split at spaces, so they may hold only the sandbox's own paths and flags.
 */
export function sourcingQuickly(file: string, settings: Settings): string {
  const lines = Object.entries(settings).map(([name, value]) => `${name}=${shellQuote([value].flat().join(" "))}`);
  return ["#!/bin/sh", ...lines, `. ${PATHS.shell}/${file}`, ""].join("\n");
}

/** A wrapper that only puts words before its arguments. */
export function forwarding(...command: string[]): string {
  return `#!/bin/sh\nexec ${words(command)} "$@"\n`;
}

/** Stands where a tool is not on offer, so that the root's own is not taken for it. */
export function refusing(reason: string): string {
  return sourcing("refuse.sh", { reason });
}

export function sameFor(names: readonly string[], text: string): Wrappers {
  return Object.fromEntries(names.map((name) => [name, text]));
}

function words(list: readonly string[]): string {
  return list.map(shellQuote).join(" ");
}
