import { CrossbakeError } from "@crossbake/core";
import { displayUrl, offlineError, type Store } from "@crossbake/store";
import { aptMirrors, templateMirrors } from "./host-sources.ts";
import { recall, remember } from "./memory.ts";
import { addressesIn, MIRROR_HINT, MIRROR_ORIGINS, type Mirror, mirrorAt } from "./mirror.ts";
import { type Release, releaseAt } from "./release.ts";

const QUESTION = "Crossbake makes its compilers from Debian's packages. What is the address of a Debian mirror?";

const found = new WeakMap<Store, Promise<Mirror>>();

/** The mirror of this run. One that was not set by the user counts only once Debian's signed index is found there. */
export function findMirror(store: Store, root = "/"): Promise<Mirror> {
  const mirror = found.get(store) ?? Promise.resolve(mirrorSetting() ?? discover(store, root));
  found.set(store, mirror);
  return mirror;
}

export function mirrorSetting(): Mirror | undefined {
  return mirrorAt(addressesIn(process.env.CROSSBAKE_DEBIAN_MIRROR, MIRROR_ORIGINS.setting), "setting")[0];
}

/** Checks a mirror's index, and then keeps the mirror in mind for later runs. */
export async function confirm(store: Store, mirror: Mirror): Promise<Release> {
  const release = await releaseAt(store, mirror);
  const hasPassword = mirror.addresses.some((address) => address !== displayUrl(address));
  if (!hasPassword) await remember(store, "mirror", mirror);
  return release;
}

async function discover(store: Store, root: string): Promise<Mirror> {
  if (store.offline) throw offlineError("Debian's index");
  const earlier = await recall<Mirror>(store, "mirror");
  const known = mirrorAt(earlier?.addresses ?? [], earlier?.origin ?? "answer", earlier?.archive);
  // A setting that has been taken away again should not outrank what the host says.
  const wasSet = earlier?.origin === "setting";
  const sources: (() => Promise<Mirror[]>)[] = [
    async () => (wasSet ? [] : known),
    () => aptMirrors(root, "apt"),
    () => templateMirrors(root),
    async () => (wasSet ? known : []),
    async () => (await import("./image.ts")).imageMirrors(store),
    async () => mirrorAt(addressesIn(await store.ask?.(QUESTION), "The answer"), "answer"),
  ];
  const complaints = new Map<string, string>();
  const noting =
    (subject: string) =>
    (error: unknown): undefined => {
      if (!(error instanceof CrossbakeError) || error.kind === "usage") throw error;
      complaints.set(subject, error.message);
    };
  for (const source of sources) {
    for (const mirror of (await source().catch(noting(MIRROR_ORIGINS.image))) ?? []) {
      const subject = `${displayUrl(mirror.addresses[0])}, from ${MIRROR_ORIGINS[mirror.origin]}`;
      if (!complaints.has(subject) && (await confirm(store, mirror).catch(noting(subject)))) return mirror;
    }
  }
  const tried = [...complaints].map(([subject, text]) => `  ${subject}: ${text.replaceAll("\n", "\n    ")}`);
  const message = ["No Debian mirror is configured, and none was found. These were tried:", ...tried].join("\n");
  throw new CrossbakeError("no-debian-mirror", message, { hint: MIRROR_HINT, kind: "host" });
}
