"use strict";
// Finds the files for this machine. What differs between packages is in artifact.json.
const { name, override, folder, platforms } = require("./artifact.json");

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

/** `from` is the calling module, or the bundle that it has become part of. An ESM bundle has no `require` of its own. */
module.exports = function locate(createRequire, from) {
  const load = createRequire(from);
  const { existsSync } = load("node:fs");
  const path = load("node:path");

  // Seen from a bundle, the platform's package may be hidden, as it is under pnpm. The main one is not.
  function ownFolder() {
    const here = path.dirname(from.startsWith("file:") ? load("node:url").fileURLToPath(from) : from);
    if (existsSync(path.join(here, "locate.cjs"))) return here;
    try {
      return path.join(path.dirname(load.resolve(`${name}/package.json`)), folder);
    } catch {
      return here;
    }
  }

  function prefixFor(key, platform) {
    const local = process.env[override];
    if (local) {
      if (existsSync(local)) return path.resolve(local);
      throw new Error(
        `${override} is ${local}, which does not exist. Name an unpacked tarball of ${name}, or unset it.`,
      );
    }
    if (!platform) {
      const known = Object.keys(platforms).join(", ");
      throw new Error(
        `${name} has no build for ${key}. It has ${known}. To use one of your own, set ${override} to its folder.`,
      );
    }
    if (!platform.package) return path.join(ownFolder(), "prefix");
    try {
      const { resolve } = createRequire(path.join(ownFolder(), "locate.cjs"));
      return path.join(path.dirname(resolve(`${platform.package}/package.json`)), "prefix");
    } catch (cause) {
      const remedy = "Install again with optional dependencies, and with a lock file that was not made without them.";
      throw new Error(`${name} needs ${platform.package} on this machine, which is not installed. ${remedy}`, {
        cause,
      });
    }
  }

  const key = machine();
  const platform = platforms.any ?? platforms[key];
  const prefix = prefixFor(key, platform);
  const sameSystem = Object.keys(platforms).find((other) => other.startsWith(`${process.platform}-`));
  const { products = {} } = platform ?? platforms[sameSystem] ?? {};
  return {
    prefix,
    ...Object.fromEntries(Object.entries(products).map(([variable, file]) => [variable, path.join(prefix, file)])),
  };
};
