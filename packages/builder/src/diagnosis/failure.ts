import type { Failure } from "@crossbake/core";
import { firstError } from "./signs.ts";

/** What starts each line of a log in an error's message. */
export const QUOTE = "  | ";

/** Works from the message alone, which is all that comes back from a worker. */
export function failureOf(
  { code, message, hint }: { code: string; message: string; hint?: string },
  triplet: string,
): Failure {
  const [title = "", ...rest] = message.split("\n");
  const quoted = rest.filter((line) => line.startsWith(QUOTE)).map((line) => line.slice(QUOTE.length));
  // A script that was stopped did not end by any error in its output.
  const error = /^The \w+ failed/.test(title) ? firstError(quoted) : undefined;
  if (error) {
    const causeId = `${code} ${error.kind} ${error.subject.replaceAll(triplet, "")}`;
    return { message, hint, summary: quoted[error.index]?.trim() ?? title, causeId };
  }
  const summary = title.endsWith(":") ? `${title} ${rest[0]?.trim()}` : title;
  // The commands that make echoes differ between platforms, and its last words do not.
  const telling = quoted.length > 0 ? [title, ...quoted.slice(-2)].join("\n") : message;
  return { message, hint, summary, causeId: `${code} ${telling.replaceAll(triplet, "")}` };
}
