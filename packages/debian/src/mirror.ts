import { isAbsolute } from "node:path";
import { pathToFileURL } from "node:url";
import { CrossbakeError } from "@crossbake/core";
import { wordsOf } from "./control.ts";

/** What can know a mirror, as `doctor` names it. */
export const MIRROR_ORIGINS = {
  setting: "CROSSBAKE_DEBIAN_MIRROR",
  apt: "the host's apt sources",
  templates: "python-apt-common's templates",
  image: "Debian's container image",
  answer: "your answer",
} as const;

/** Where Debian's files are. */
export interface Mirror {
  /** Tried in order. The first also gives the index. */
  addresses: readonly [string, ...string[]];
  /** An archive of superseded files: one of its snapshots, whose address ends in a time. */
  archive?: string;
  origin: keyof typeof MIRROR_ORIGINS;
}

export const MIRROR_HINT =
  "Set CROSSBAKE_DEBIAN_MIRROR to the address of a Debian mirror: the folder that holds dists/ and pool/.";

export function mirrorAt(addresses: readonly string[], origin: Mirror["origin"], archive?: string): Mirror[] {
  const [first, ...others] = addresses.map((address) => address.replace(/\/+$/, ""));
  return first === undefined ? [] : [{ addresses: [first, ...others], archive, origin }];
}

/** The addresses in a text that a user gave. `origin` names it in an error. */
export function addressesIn(text: string | undefined, origin: string): string[] {
  return wordsOf(text).map((address) => {
    if (isAbsolute(address)) return pathToFileURL(address).href;
    if (/^(https?|file):/.test(address) && URL.canParse(address)) return address;
    throw new CrossbakeError("bad-setting", `${origin} holds ${JSON.stringify(address)}, which is no address.`, {
      hint: "Give https:, http: or file: URLs, separated by spaces.",
      kind: "usage",
    });
  });
}

/** The address of a file below a mirror's. Some servers read a bare `+` as a space. */
export function urlBelow(address: string, filename: string): string {
  return `${address}/${filename.split("/").map(encodeURIComponent).join("/")}`;
}
