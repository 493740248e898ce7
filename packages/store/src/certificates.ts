import { readdirSync, readFileSync, statSync } from "node:fs";
import { delimiter, join } from "node:path";
import type { SecureContext } from "node:tls";

/** Where Debian, Red Hat, SUSE, and Alpine or macOS keep the authorities that the system trusts. */
const SYSTEM_BUNDLES = [
  "/etc/ssl/certs/ca-certificates.crt",
  "/etc/pki/tls/certs/ca-bundle.crt",
  "/etc/ssl/ca-bundle.pem",
  "/etc/ssl/cert.pem",
];
const CERTIFICATE = /-----BEGIN (TRUSTED )?CERTIFICATE-----[^-]+-----END \1CERTIFICATE-----/g;
const UNTRUSTED_CODES = /SELF_SIGNED|UNABLE_TO_(GET_ISSUER|VERIFY_LEAF)|CERT_UNTRUSTED/;

let latest: { places: string; context: SecureContext } | undefined;

/**
 * For every TLS connection: trusts what Node does, what the system does, and what `SSL_CERT_FILE` and `SSL_CERT_DIR`
 * name. A company's proxy signs with an authority that only the latter know.
 */
export async function trustedAuthorities(): Promise<SecureContext> {
  const { SSL_CERT_FILE, SSL_CERT_DIR = "", NODE_EXTRA_CA_CERTS } = process.env;
  const tls = await import("node:tls");
  const places = [SSL_CERT_FILE, SSL_CERT_DIR, NODE_EXTRA_CA_CERTS].join("\0");
  if (latest?.places === places) return latest.context;
  // From Node 22.15 on, this reads the stores of macOS and Windows too.
  const { getCACertificates } = tls as { getCACertificates?: (type: "system") => string[] };
  const files = [
    SSL_CERT_FILE,
    NODE_EXTRA_CA_CERTS,
    ...SSL_CERT_DIR.split(delimiter).flatMap(filesIn),
    ...SYSTEM_BUNDLES,
  ];
  const texts = [...tls.rootCertificates, ...(getCACertificates?.("system") ?? []), ...files.map(textOf)];
  // Most are named several times, and parsing is what costs.
  const unique = new Map(
    texts.flatMap((text) => text.match(CERTIFICATE) ?? []).map((pem) => [pem.replace(/\s/g, ""), pem]),
  );
  latest = { places, context: tls.createSecureContext({ ca: [...unique.values()] }) };
  return latest.context;
}

/** The next step, where a connection failed for want of a trusted authority. */
export function certificateHint(error: unknown): string | undefined {
  if (!(error instanceof Error && "code" in error && UNTRUSTED_CODES.test(String(error.code)))) return undefined;
  const named = process.env.SSL_CERT_FILE;
  if (named && !textOf(named).match(CERTIFICATE))
    return `SSL_CERT_FILE names ${named}, where no PEM certificate can be read.`;
  return "If a company's authority signed it, add that to the system's certificates, or name its PEM file in SSL_CERT_FILE.";
}

// As in OpenSSL, a place that cannot be read adds nothing: such variables are often left over from other tools.
function filesIn(folder: string): string[] {
  try {
    return readdirSync(folder).map((name) => join(folder, name));
  } catch {
    return [];
  }
}

function textOf(file: string | undefined): string {
  try {
    return file && statSync(file).isFile() ? readFileSync(file, "latin1") : "";
  } catch {
    return "";
  }
}
