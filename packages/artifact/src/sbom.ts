import { posix } from "node:path";
import type {
  ManifestBuild,
  ManifestDependency,
  ManifestPackage,
  ManifestSource,
  PackageInfo,
} from "./manifest-types.ts";

interface Component {
  type: "library" | "application" | "file" | "container";
  "bom-ref": string;
  name: string;
  version?: string;
  description?: string;
  /** `excluded` is CycloneDX's word for what served the build and is not needed to run. */
  scope?: "required" | "excluded";
  hashes?: { alg: "SHA-1" | "SHA-256"; content: string }[];
  licenses?: { expression: string }[] | { license: { name: string } }[];
  purl?: string;
  externalReferences?: { type: string; url: string }[];
  properties: { name: string; value: string }[];
}

/** Words joined by SPDX's operators. Anything else is a licence's name in prose. */
const LICENSE_EXPRESSION = /^\(*[\w.+-]+(\)* (AND|OR|WITH) \(*[\w.+-]+)*\)*$/;

/** A CycloneDX 1.6 bill of materials. It has no time and no serial number, so that it is as reproducible as the tarball. */
export function sbomOf(info: PackageInfo, triplet: string, build: ManifestBuild): object {
  const subject = subjectOf(info, triplet, build);
  const listed = [
    ...build.sources.map(sourceComponent),
    ...(build.packages ?? []).map(packageComponent),
    ...build.dependencies.map(dependencyComponent),
    ...build.runtimes.map((path) => runtimeComponent(path, build)),
    ...Object.entries(build.shards).sort().map(shardComponent),
  ];
  const components = [...new Map(listed.map((component) => [component["bom-ref"], component])).values()];
  const needed = components.filter(({ scope }) => scope === "required").map((component) => component["bom-ref"]);
  return {
    bomFormat: "CycloneDX",
    specVersion: "1.6",
    version: 1,
    metadata: {
      lifecycles: [{ phase: "build" }],
      tools: { components: [{ type: "application", name: "crossbake" }] },
      component: subject,
    },
    components,
    dependencies: [{ ref: subject["bom-ref"], dependsOn: needed }],
  };
}

function subjectOf(info: PackageInfo, triplet: string, build: ManifestBuild): Component {
  const { name, version, description, homepage, license, upstreamVersion } = info;
  const hasLibrary = Object.values(build.products).some(({ type }) => type === "library" || type === "framework");
  const hasProgram = Object.values(build.products).some(({ type }) => type === "executable");
  return {
    type: hasProgram && !hasLibrary ? "application" : "library",
    "bom-ref": build.tarball,
    name,
    version,
    description,
    hashes: [{ alg: "SHA-256", content: build.sha256 }],
    licenses: licensesOf(license),
    purl: `pkg:generic/${encodeURIComponent(name)}@${encodeURIComponent(upstreamVersion ?? version)}`,
    externalReferences: referenceTo("website", homepage),
    properties: propertiesOf({
      triplet,
      "tree-hash": build.treeHash,
      compiler: build.toolchain && `${build.toolchain.compiler} ${build.toolchain.version}`,
      floor: build.toolchain?.floor,
      "dev-sha256": build.parts?.dev?.sha256,
      "debug-sha256": build.parts?.debug?.sha256,
    }),
  };
}

function sourceComponent(source: ManifestSource, index: number): Component {
  const url = source.type === "directory" ? undefined : source.url;
  const hash = source.type === "directory" ? source.treeHash : source.type === "git" ? source.commit : source.sha256;
  return {
    type: "file",
    "bom-ref": `source:${index}`,
    name: url ? posix.basename(url) : `local ${source.type}`,
    scope: "required",
    hashes: [{ alg: hash.length === 64 ? "SHA-256" : "SHA-1", content: hash }],
    externalReferences: referenceTo(source.type === "git" ? "vcs" : "source-distribution", url),
    properties: propertiesOf({ role: "source", "source-type": source.type }),
  };
}

function packageComponent({ type, name, version, hash, license }: ManifestPackage): Component {
  const purl = `pkg:${type}/${name.split("/").map(encodeURIComponent).join("/")}@${encodeURIComponent(version)}`;
  // Go's h1: is a hash of a list of files, and a commit is no file's hash either.
  const isFileHash = hash !== undefined && /^[0-9a-f]{64}$/.test(hash);
  return {
    type: "library",
    "bom-ref": purl,
    name,
    version,
    scope: "required",
    hashes: isFileHash ? [{ alg: "SHA-256", content: hash }] : undefined,
    licenses: licensesOf(license),
    purl,
    properties: propertiesOf({ role: "locked-package", "locked-hash": isFileHash ? undefined : hash }),
  };
}

function dependencyComponent({ type, name, version, compat, treeHash }: ManifestDependency): Component {
  return {
    type: "library",
    "bom-ref": `dependency:${type}:${name}`,
    name,
    version,
    scope: type === "link" || type === "runtime" ? "required" : "excluded",
    properties: propertiesOf({ role: `${type}-dependency`, compat, "tree-hash": treeHash }),
  };
}

function runtimeComponent(path: string, { toolchain }: ManifestBuild): Component {
  return {
    type: "library",
    "bom-ref": `runtime:${path}`,
    name: posix.basename(path),
    scope: "required",
    properties: propertiesOf({
      role: "bundled-runtime",
      path,
      compiler: toolchain && `${toolchain.compiler} ${toolchain.version}`,
    }),
  };
}

function shardComponent([name, id]: [string, string]): Component {
  const properties = propertiesOf({ role: "shard" });
  return { type: "container", "bom-ref": `shard:${name}`, name, version: id, scope: "excluded", properties };
}

function licensesOf(license: string | undefined): Component["licenses"] {
  if (!license) return undefined;
  return LICENSE_EXPRESSION.test(license) ? [{ expression: license }] : [{ license: { name: license } }];
}

function referenceTo(type: string, address: string | undefined): Component["externalReferences"] {
  // git's `user@host:path` is no URL.
  const url = address?.replace(/^([\w.-]+@[\w.-]+):\/?/, "ssh://$1/");
  if (url === undefined || !URL.canParse(url)) return undefined;
  return [{ type, url: new URL(url).href.replace(/[|^`{}\\ ]/g, encodeURIComponent) }];
}

function propertiesOf(values: Record<string, string | undefined>): Component["properties"] {
  return Object.entries(values).flatMap(([key, value]) => (value ? [{ name: `crossbake:${key}`, value }] : []));
}
