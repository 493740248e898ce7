"use strict";
// Inside an ESM bundle there is neither __filename nor a `require` that reaches Node's own modules.
const builtin = (name) => process.getBuiltinModule?.(name);
const { createRequire } = builtin("node:module") ?? require("node:module");
const program = () => (process.argv[1] ? builtin("node:fs").realpathSync(process.argv[1]) : `${process.cwd()}/-`);

module.exports = require("./locate.cjs")(createRequire, typeof __filename === "string" ? __filename : program());
