import { readdir } from "node:fs/promises";
import { join } from "node:path";
import { readUserText } from "@crossbake/core";
import { parseStanzas, wordsOf } from "./control.ts";
import { type Mirror, mirrorAt } from "./mirror.ts";

/** A mirror that serves one of these suites may serve Debian 13 as well. */
const DEBIAN_SUITES = /^(bullseye|bookworm|trixie|forky|duke|sid|(old){0,2}stable|testing|unstable)$/;
/** Debian's container images name the snapshot that they were made from in a comment. */
const SNAPSHOT = /^#\s*(?:deb\s+)?(https?:\/\/\S+\/debian\/\d{8}T\d{6}Z)\b/m;
const TEMPLATES = "usr/share/python-apt/templates/Debian.info";

interface AptSource {
  uri: string;
  suites: string[];
  components: string[];
  signedBy: string | undefined;
}

/** What the apt sources of the system at `root` say that may be Debian, the likeliest first. */
export async function aptMirrors(root: string, origin: "apt" | "image"): Promise<Mirror[]> {
  const parts = join(root, "etc/apt/sources.list.d");
  const names = (await readdir(parts).catch(() => [])).filter((name) => /\.(list|sources)$/.test(name)).sort();
  const sources: AptSource[] = [];
  let archive: string | undefined;
  for (const file of [join(root, "etc/apt/sources.list"), ...names.map((name) => join(parts, name))]) {
    const text = await textIfAny(file);
    sources.push(...(file.endsWith(".sources") ? parseDeb822(text) : parseOneLine(text)));
    archive ??= SNAPSHOT.exec(text)?.[1];
  }
  const likely = sources.filter(mayBeDebian).sort((left, right) => likelihood(right) - likelihood(left));
  const mirrors: Mirror[] = [];
  for (const uri of new Set(likely.map(({ uri }) => uri))) {
    // Debian's cloud images keep the addresses in a file of their own.
    const list = /^mirror\+file:(.*)/.exec(uri)?.[1];
    const addresses = list === undefined ? [uri] : ((await textIfAny(join(root, list))).match(/^[a-z]\S+/gm) ?? []);
    mirrors.push(...mirrorAt(addresses, origin, archive));
  }
  return mirrors;
}

/** Ubuntu installs a description of each distribution that apt is used on. Debian's starts with its main archive. */
export async function templateMirrors(root: string): Promise<Mirror[]> {
  const address = /^BaseURI:\s*(https?:\S+)/m.exec(await textIfAny(join(root, TEMPLATES)))?.[1];
  return mirrorAt(address ? [address] : [], "templates");
}

/** A file that is absent or private to root simply offers no mirror. */
function textIfAny(file: string): Promise<string> {
  return readUserText(file).catch(() => "");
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
