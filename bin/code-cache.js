// Compiling is half of what a short run takes, and Node 20 has no compile cache of its own.
const { createHash } = require("node:crypto");
const { mkdirSync, readFileSync, renameSync, rmSync, writeFileSync } = require("node:fs");
const { createRequire } = require("node:module");
const { fileURLToPath } = require("node:url");
const { Script } = require("node:vm");

const SEAL_BYTES = 32;
const ES_MODULE = /^(data:|file:|zstddec\/)/;
/** Before the command line changes a flag of V8's, under which it would refuse the cache. */
const SAVE_AFTER_MS = 1500;

/**
 * Runs a CommonJS bundle and gives its exports. Where `cacheFile` can be written, it keeps what V8 has compiled.
 * @type {(bundle: URL, cacheFile: URL) => Record<string, Function>}
 */
function loadThroughCodeCache(bundle, cacheFile) {
  const source = readFileSync(bundle);
  // V8 compares only the source's length, and may crash on damage.
  const sealOf = (code) => createHash("sha256").update(source).update(code).digest();
  const stored = attempt(() => readFileSync(cacheFile));
  const code = stored?.subarray(SEAL_BYTES);
  const cachedData = code && sealOf(code).equals(stored.subarray(0, SEAL_BYTES)) ? code : undefined;
  const text = `(function (module, require, bundleUrl) {${source}\n})`;
  const script = new Script(text, { filename: fileURLToPath(bundle), cachedData });
  if (script.cachedDataRejected !== false) {
    const save = () => {
      process.off("exit", save);
      attempt(() => replace(cacheFile, () => script.createCachedData(), sealOf));
    };
    process.on("exit", save);
    setTimeout(save, SAVE_AFTER_MS).unref();
  }
  const loaded = {};
  script.runInThisContext()(loaded, requireFor(bundle), bundle.href);
  return loaded.exports;
}

/** A cached script cannot `import()`, so the bundle has `await require()` in its place. */
function requireFor(bundle) {
  const require = createRequire(bundle);
  // biome-ignore lint/suspicious/noThenProperty: It is to be awaited, and a real promise would not survive being copied.
  const importing = (name) => ({ then: (resolve, reject) => import(name).then(resolve, reject) });
  return (name) => (ES_MODULE.test(name) ? importing(name) : require(name));
}

function replace(file, makeCode, sealOf) {
  mkdirSync(new URL(".", file), { recursive: true });
  const [code, partial] = [makeCode(), new URL(`${file.href}.${process.pid}`)];
  try {
    writeFileSync(partial, Buffer.concat([sealOf(code), code]));
    renameSync(partial, file);
  } finally {
    rmSync(partial, { force: true });
  }
}

/** The cache is never a reason to fail. */
function attempt(work) {
  try {
    return work();
  } catch {
    return undefined;
  }
}

module.exports = { loadThroughCodeCache };
