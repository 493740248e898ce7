import { type Field, shown } from "./problem.ts";

const NUMBER = String.raw`(0|[1-9]\d{0,14})`;
const PRERELEASE_WORD = String.raw`(0|[1-9]\d*|\d*[A-Za-z-][0-9A-Za-z-]*)`;
const SEMANTIC = new RegExp(
  String.raw`^${NUMBER}(\.${NUMBER}){2}(-${PRERELEASE_WORD}(\.${PRERELEASE_WORD})*)?(\+[0-9A-Za-z-]+(\.[0-9A-Za-z-]+)*)?$`,
);
/** What a tag puts before its numbers: `v`, `go`, `curl-`, `R_`, `release/v`. */
const LEAD = /^(?:(?![vnr]\d)[a-z][a-z\d+]*[-_/@ ])*(?:v\.?|n|r|go)?(?=\d)/i;
const LOOSE = /^(\d{1,15})(?:[._](\d{1,15}))?(?:[._](\d{1,15}))?(?:[-._]?((?:alpha|beta|rc|pre|dev)\.?\d*))?$/i;

/** A fourth number or a patch letter is refused: without it, two releases would have one version. */
export function semanticVersion(written: string, field: Field): string {
  const bare = written.trim().replace(LEAD, "");
  const [, major, minor = 0, patch = 0, prerelease] = LOOSE.exec(bare) ?? [];
  const version = major ? [major, minor, patch].map(Number).join(".") + (prerelease ? `-${prerelease}` : "") : bare;
  if (SEMANTIC.test(version)) return version;
  throw field.error(
    `is ${shown(written)}, but must be a semantic version such as "1.2.0", or a tag such as "v1.2"`,
    "Choose three numbers, and keep this spelling as upstreamVersion: see docs/recipes.md.",
  );
}
