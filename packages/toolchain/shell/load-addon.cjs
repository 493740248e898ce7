// load-addon.cjs PATH
// Binding every symbol at once shows those that the first call would otherwise die of.
try {
  const { RTLD_NOW = 2 } = require("node:os").constants.dlopen;
  process.dlopen({ exports: {} }, require("node:path").resolve(process.argv[2]), RTLD_NOW);
  process.exit(0);
} catch (error) {
  console.error(error.message);
  process.exit(1);
}
