import { isAbsolute, posix } from "node:path";
import { CrossbakeError } from "@crossbake/core";
import type { GitSource } from "@crossbake/recipe";
import { displayUrl } from "@crossbake/store";

/** Where a git source goes in the source folder: under the last part of its address, as with `git clone`. */
export function checkoutTarget({ url, unpackTarget }: GitSource): string {
  const last =
    url
      .replace(/\/*(\.git)?\/*$/, "")
      .split(/[/:]/)
      .at(-1) ?? "";
  return posix.join(unpackTarget, last);
}

export function isLocal(url: string): boolean {
  return isAbsolute(url) || /^file:/i.test(url);
}

/** Resolves an address of `.gitmodules`, which may be relative to the parent's. */
export function submoduleUrl(parent: string, written: string): string {
  if (/^\.\.?\//.test(written)) {
    const [, host = "", path = ""] = /^(\w+:\/\/[^/]*|[^/:]+:)?(.*)$/s.exec(parent) ?? [];
    return host + posix.join(path || "/", written);
  }
  const isRemote = /^((https?|git|ssh):\/\/|\w[\w.-]*@\w[\w.-]*:)/.test(written);
  // Somebody else's repository may not pull this machine's repositories into a build.
  if (isRemote || (isLocal(written) && isLocal(parent))) return written;
  const message = `${displayUrl(parent)} has a submodule at ${JSON.stringify(written)}, which is no remote address.`;
  throw new CrossbakeError("bad-submodule", message, {
    hint: "Leave submodules off, and add those that you need as sources of their own.",
  });
}
