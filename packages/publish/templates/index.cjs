"use strict";
// Finds the files for this machine. What differs between packages is in artifact.json.
const { existsSync } = require("node:fs");
const path = require("node:path");
const { name, override, platforms } = require("./artifact.json");

function machine() {
  const key = `${process.platform}-${process.arch}`;
  if (process.platform !== "linux") return key;
  // The report would otherwise look up the name of every open socket's peer.
  const { excludeNetwork } = process.report;
  process.report.excludeNetwork = true;
  const { header } = process.report.getReport();
  process.report.excludeNetwork = excludeNetwork;
  return header.glibcVersionRuntime ? key : `${key}-musl`;
}

function locate(key, platform) {
  const folder = process.env[override];
  if (folder) {
    if (existsSync(folder)) return path.resolve(folder);
    throw new Error(
      `${override} is ${folder}, which does not exist. Name an unpacked tarball of ${name}, or unset it.`,
    );
  }
  if (!platform) {
    const known = Object.keys(platforms).join(", ");
    throw new Error(
      `${name} has no build for ${key}. It has ${known}. To use one of your own, set ${override} to its folder.`,
    );
  }
  if (!platform.package) return path.join(__dirname, "prefix");
  try {
    return path.join(path.dirname(require.resolve(`${platform.package}/package.json`)), "prefix");
  } catch (cause) {
    const remedy = "Install again with optional dependencies, and with a lock file that was not made without them.";
    throw new Error(`${name} needs ${platform.package} on this machine, which is not installed. ${remedy}`, { cause });
  }
}

const key = machine();
const platform = platforms.any ?? platforms[key];
const prefix = locate(key, platform);
const sameSystem = Object.keys(platforms).find((other) => other.startsWith(`${process.platform}-`));
const { products = {} } = platform ?? platforms[sameSystem] ?? {};

module.exports = {
  prefix,
  ...Object.fromEntries(Object.entries(products).map(([variable, file]) => [variable, path.join(prefix, file)])),
};
