import { readdir } from "node:fs/promises";
import { isAbsolute, join } from "node:path";
import { pathToFileURL } from "node:url";
import { CrossbakeError, readUserText, unlessMissing } from "@crossbake/core";
import { parseStanzas, wordsOf } from "./control.ts";

/** A mirror that serves one of these suites is taken to serve Debian 13 as well. */
const DEBIAN_SUITES = /^(bullseye|bookworm|trixie|forky|sid|(old){0,2}stable|testing|unstable)$/;

interface AptSource {
  uri: string;
  suites: string[];
  components: string[];
  signedBy: string | undefined;
}

/** Where Debian's files are sought, in order. The first also gives the index. */
export async function debianMirrors(aptFolder = "/etc/apt"): Promise<[string, ...string[]]> {
  const configured = wordsOf(process.env.CROSSBAKE_DEBIAN_MIRROR).map(checkedMirror);
  const mirrors = configured.length > 0 ? configured : await hostMirrors(aptFolder);
  const [first, ...others] = mirrors.map((uri) => uri.replace(/\/+$/, ""));
  if (first !== undefined) return [first, ...others];
  throw new CrossbakeError("no-debian-mirror", `No Debian mirror is configured, and ${aptFolder} names none.`, {
    hint: "Set CROSSBAKE_DEBIAN_MIRROR to the address of a Debian mirror: the folder that holds dists/ and pool/.",
    kind: "host",
  });
}

/** The address of a file in the pool. Some servers read a bare `+` as a space. */
export function poolUrl(mirror: string, filename: string): string {
  return `${mirror}/${filename.split("/").map(encodeURIComponent).join("/")}`;
}

function checkedMirror(mirror: string): string {
  if (isAbsolute(mirror)) return pathToFileURL(mirror).href;
  if (/^(https?|file):/.test(mirror) && URL.canParse(mirror)) return mirror;
  throw new CrossbakeError(
    "bad-setting",
    `CROSSBAKE_DEBIAN_MIRROR holds ${JSON.stringify(mirror)}, which is no address.`,
    {
      hint: "Give https:, http: or file: URLs, separated by spaces.",
      kind: "usage",
    },
  );
}

async function hostMirrors(aptFolder: string): Promise<string[]> {
  const parts = join(aptFolder, "sources.list.d");
  const names = ((await unlessMissing(readdir(parts))) ?? []).filter((name) => /\.(list|sources)$/.test(name)).sort();
  const sources: AptSource[] = [];
  for (const file of [join(aptFolder, "sources.list"), ...names.map((name) => join(parts, name))]) {
    // A list that is absent or private to root simply offers no mirror.
    const text = await readUserText(file).catch(() => "");
    sources.push(...(file.endsWith(".sources") ? parseDeb822(text) : parseOneLine(text)));
  }
  const candidates = sources.filter(mayBeDebian).sort((left, right) => likelihood(right) - likelihood(left));
  const uri = candidates[0]?.uri;
  if (uri === undefined) return [];
  // Debian's cloud images keep the addresses in a file of their own.
  const list = /^mirror\+file:(.*)/.exec(uri)?.[1];
  return list === undefined ? [uri] : ((await readUserText(list)).match(/^[a-z]\S+/gm) ?? []);
}

function mayBeDebian({ uri, suites, components, signedBy }: AptSource): boolean {
  if (uri.startsWith("cdrom:") || (signedBy !== undefined && !signedBy.includes("debian-archive-"))) return false;
  return components.includes("main") && suites.some((suite) => DEBIAN_SUITES.test(suite));
}

function likelihood({ uri, signedBy }: AptSource): number {
  return (signedBy === undefined ? 0 : 2) + (/\/debian\/?$/.test(uri) ? 1 : 0);
}

function parseDeb822(text: string): AptSource[] {
  return parseStanzas(text)
    .filter((stanza) => wordsOf(stanza.types).includes("deb") && !/^(no|false)$/i.test(stanza.enabled ?? ""))
    .flatMap((stanza) =>
      wordsOf(stanza.uris).map((uri) => ({
        uri,
        suites: wordsOf(stanza.suites),
        components: wordsOf(stanza.components),
        signedBy: stanza["signed-by"],
      })),
    );
}

function parseOneLine(text: string): AptSource[] {
  return [...text.matchAll(/^[ \t]*deb[ \t]+(?:\[([^\]]*)\])?([^#\n]*)/gm)].map(([, options = "", rest]) => {
    const [uri = "", suite = "", ...components] = wordsOf(rest);
    return { uri, suites: [suite], components, signedBy: /signed-by=(\S+)/.exec(options)?.[1] };
  });
}
