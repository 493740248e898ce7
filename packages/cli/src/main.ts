import { asCrossbakeError, hasErrorCode } from "@crossbake/core";
import { adoptBinaryBuilderSettings } from "./binarybuilder-settings.ts";
import { errorAsJson, exitStatusOf, printError, printJson } from "./output.ts";
import { emptyJsonFor, runProgram } from "./program.ts";

const words = process.argv.slice(2);
adoptBinaryBuilderSettings(process.env);

// A reader that has seen enough, such as `head`, is no failure.
for (const stream of [process.stdout, process.stderr]) {
  stream.on("error", (error) => {
    if (!hasErrorCode(error, "EPIPE")) throw error;
  });
}

try {
  await runProgram(words);
} catch (thrown) {
  const error = asCrossbakeError(thrown);
  const options = words.includes("--") ? words.slice(0, words.indexOf("--")) : words;
  if (options.includes("--json")) printJson({ ok: false, ...emptyJsonFor(words), error: errorAsJson(error) });
  printError(error);
  process.exitCode = exitStatusOf(error);
}
