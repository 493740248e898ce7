import { CrossbakeError } from "@crossbake/core";

/** Crossbake's own places on the Linux side. */
export const GUEST = { runtime: "/crossbake/runtime", store: "/crossbake/store", temporary: "/crossbake/tmp" };

const DRIVE = /^(?:\\\\\?\\)?([a-z]):(?:[\\/]|$)/i;

/** Where the Linux side sees an absolute path: in the same place, or for Windows where WSL puts it. */
export function toGuest(path: string, system = process.platform): string {
  if (system !== "win32") return path;
  if (DRIVE.test(path)) return wordToGuest(path, system).replace(/\/$/, "");
  throw new CrossbakeError("unreachable-path", `${path} is on no drive, so the Linux side cannot see it.`, {
    hint: "Copy it to a local drive. For files that lie in WSL, run Crossbake in WSL.",
    kind: "usage",
  });
}

/** The same for a word of a command line, which may be a relative path, a name or a URL. */
export function wordToGuest(word: string, system = process.platform): string {
  if (system !== "win32") return word;
  return word.replace(DRIVE, (_, drive: string) => `/mnt/${drive.toLowerCase()}/`).replaceAll("\\", "/");
}

/** Text that is no path of the host stays as it is. */
export function toHost(text: string, system = process.platform): string {
  const [, drive, rest = "/"] = (system === "win32" && /^\/mnt\/([a-z])(\/.*)?$/.exec(text)) || [];
  return drive ? `${drive.toUpperCase()}:${rest.replaceAll("/", "\\")}` : text;
}
