// `npm start -- ARGS`: sets the checkout up, then runs `crossbake ARGS` in the folder where npm was called.
import "./setup.mjs";

process.chdir(process.env.INIT_CWD || ".");
await import("../bin/crossbake.js");
