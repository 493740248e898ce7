import { asCrossbakeError, hasErrorCode } from "@crossbake/core";
import { adoptBinaryBuilderSettings } from "./binarybuilder-settings.ts";
import { errorAsJson, exitStatusOf, printError, printJson } from "./output.ts";
import { emptyJsonFor, runProgram } from "./program.ts";

export async function runCommandLine(given: readonly string[]): Promise<void> {
  // What a delegate starts on the Linux side.
  const isGuest = given[0] === "--delegated-order";
  const words = isGuest ? (await import("@crossbake/delegate/guest")).takeOrder(given[1] ?? "") : given;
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
}
