import { outputLines } from "@crossbake/core";
import { excerptOf, lastCheckOf } from "./excerpt.ts";
import { QUOTE } from "./failure.ts";
import { filesCalled, readEnd } from "./files.ts";
import { remedyFor } from "./remedies.ts";
import { firstError } from "./signs.ts";

/** Build tools stop soon after an error, so it lies this near the end of even a huge log. */
const SEARCHED_BYTES = 4 * 1024 ** 2;
const ENDING_CHARACTERS = 16_000;
const LONGEST_LINE = 400;
const CONFIG_LOG_DEPTH = 5;
const CONFIGURE_GAVE_UP = "configure: error: ";

export interface Diagnosis {
  /** For an error's message. */
  lines: string[];
  remedy?: string;
  isDiskFull: boolean;
}

/** Reads what a failed script left: its log and, where configure gave up, the config.log below `sourceFolder`. */
export async function diagnose(
  logFile: string,
  sourceFolder: string,
  compilers: readonly string[],
): Promise<Diagnosis> {
  const text = await readEnd(logFile, SEARCHED_BYTES);
  const [log, ending] = [linesOf(text), text.slice(-ENDING_CHARACTERS)];
  const error = firstError(log);
  const complaint = log[error?.index ?? -1];
  const check = complaint?.startsWith(CONFIGURE_GAVE_UP)
    ? await failedCheck(sourceFolder, complaint.slice(CONFIGURE_GAVE_UP.length))
    : [];
  const deeper = firstError(check);
  const quoted = (lines: string[]): string[] => lines.map((line) => QUOTE + line);
  const own = quoted(excerptOf(log, error));
  return {
    lines: deeper ? ["  In config.log:", ...quoted(excerptOf(check, deeper)), "  In the output:", ...own] : own,
    remedy: remedyFor(deeper ?? error, ending, compilers),
    isDiskFull: /No space left on device|Disk quota exceeded/.test(ending),
  };
}

/** The script's line that failed: from the note that its shell left, or else from that shell's complaint. */
export async function failedLine(note: string, shown: readonly string[]): Promise<number> {
  return Number((await readEnd(note, 16)) || /\/meta\/\w+\.sh: line (\d+): /.exec(shown.join("\n"))?.[1]);
}

async function failedCheck(sourceFolder: string, complaint: string): Promise<string[]> {
  for (const file of await filesCalled("config.log", sourceFolder, CONFIG_LOG_DEPTH)) {
    const check = lastCheckOf(linesOf(await readEnd(file, SEARCHED_BYTES)), complaint);
    if (check.length > 0) return check;
  }
  return [];
}

function linesOf(text: string): string[] {
  return outputLines(text.trimEnd()).map((line) =>
    line.length > LONGEST_LINE ? `${line.slice(0, LONGEST_LINE)}…` : line,
  );
}
