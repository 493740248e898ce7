import { readFileSync } from "node:fs";
import { join } from "node:path";
import { gzipSync } from "node:zlib";
import { sha256, shippedPath } from "@crossbake/core";
import { fetchDebs } from "@crossbake/debian";
import { openStore } from "@crossbake/store";
import { folderWith, sh } from "./cli.ts";
import { serve } from "./server.ts";

export const LOCK = JSON.parse(readFileSync(shippedPath("shards/lock.json"), "utf8")).groups;

/** The bytes of a group's pinned files, by their path below a mirror. */
export async function lockedFiles(group) {
  const store = await openStore({ emit() {} });
  const paths = await fetchDebs(store, LOCK[group]).finally(() => store.close());
  return Object.fromEntries(LOCK[group].map(({ filename }, index) => [filename, readFileSync(paths[index])]));
}

/** A new key, which signs as Debian does. */
export async function signer() {
  const home = folderWith();
  const gpg = "gpg --homedir . --batch --quiet --passphrase '' --pinentry-mode loopback";
  const inHome = (script, ...words) =>
    sh(home, `trap 'gpgconf --homedir . --kill gpg-agent' EXIT; ${script}`, ...words);
  await inHome(`${gpg} --quick-generate-key archive ed25519 sign; ${gpg} --armor --export >keyring.asc`);
  return { keyring: join(home, "keyring.asc"), sign: (text) => inHome(`printf %s "$0" | ${gpg} --clearsign`, text) };
}

/** The files of a small archive. `packages` are their control fields by name, and `sources` their bytes by file name. */
export async function archiveOf({ sign }, { packages = {}, sources = {}, suite = "trixie" } = {}) {
  const files = {};
  const binaries = Object.entries(packages).map(([name, fields]) => {
    const filename = `pool/main/${name}.deb`;
    files[filename] = name;
    const all = { Package: name, Version: "1", Filename: filename, Size: name.length, SHA256: sha256(name), ...fields };
    return Object.entries(all)
      .map(([field, value]) => `${field}: ${value}\n`)
      .join("");
  });
  const tarballs = Object.entries(sources).map(([name, bytes]) => {
    files[`pool/main/${name}`] = bytes;
    const [source, version] = name.split(/_|\.orig/);
    return `Package: ${source}\nVersion: ${version}\nDirectory: pool/main\nChecksums-Sha256:\n ${sha256(bytes)} ${bytes.length} ${name}\n`;
  });
  const indexes = { "main/binary-amd64/Packages.gz": binaries, "main/source/Sources.gz": tarballs };
  const lines = Object.entries(indexes).map(([path, paragraphs]) => {
    const bytes = gzipSync(paragraphs.join("\n"));
    files[`dists/${suite}/${path}`] = bytes;
    return ` ${sha256(bytes)} ${bytes.length} ${path}\n`;
  });
  const fields = `Origin: Debian\nCodename: ${suite}\nDate: Sat, 21 Nov 2026 09:15:44 UTC\nSHA256:\n${lines.join("")}`;
  return { ...files, [`dists/${suite}/InRelease`]: await sign(fields) };
}

/** Serves `files`, which the test may go on changing. */
export function serveFiles(files) {
  return serve((request, response) => {
    const bytes = files[decodeURIComponent(request.url).slice(1)];
    response.writeHead(bytes === undefined ? 404 : 200).end(bytes);
  });
}

/** An OCI registry with one image, of these files. Returns the image's name with its digest. */
export async function serveImage(files) {
  const folder = folderWith(files);
  await sh(folder, "tar -cf layer.tar etc");
  const tar = readFileSync(join(folder, "layer.tar"));
  const rootfs = { type: "layers", diff_ids: [`sha256:${sha256(tar)}`] };
  const [layer, config] = [gzipSync(tar), JSON.stringify({ architecture: "amd64", os: "linux", rootfs })];
  const describe = (kind, bytes) => ({
    mediaType: `application/vnd.oci.image.${kind}`,
    digest: `sha256:${sha256(bytes)}`,
    size: bytes.length,
  });
  const mediaType = "application/vnd.oci.image.manifest.v1+json";
  const manifest = JSON.stringify({
    schemaVersion: 2,
    mediaType,
    config: describe("config.v1+json", config),
    layers: [describe("layer.v1.tar+gzip", layer)],
  });
  const blobs = Object.fromEntries([layer, config, manifest].map((bytes) => [sha256(bytes), bytes]));
  const { port, requests } = await serve((request, response) => {
    const bytes = request.url === "/v2/" ? "{}" : blobs[request.url.split(":").at(-1)];
    response.writeHead(bytes ? 200 : 404, { "content-type": mediaType }).end(bytes);
  });
  return { image: `127.0.0.1:${port}/debian@sha256:${sha256(manifest)}`, requests, blobs };
}
