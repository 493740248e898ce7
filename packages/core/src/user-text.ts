import { readFile } from "node:fs/promises";
import { CrossbakeError } from "./error.ts";

/** Reads a file that a person saved: UTF-8 or UTF-16, with or without a byte-order mark, with any line ending. */
export async function readUserText(path: string): Promise<string> {
  return decodeUserText(await readFile(path), path);
}

export function decodeUserText(bytes: Uint8Array, name: string): string {
  const encoding = encodingOf(bytes);
  try {
    return new TextDecoder(encoding, { fatal: true }).decode(bytes).replace(/\r\n?/g, "\n");
  } catch (cause) {
    const lines = new TextDecoder(encoding).decode(bytes).split("\n");
    const line = lines.findIndex((text) => text.includes("\uFFFD")) + 1;
    throw new CrossbakeError("bad-encoding", `${name}:${line} is not valid ${encoding.toUpperCase()}.`, {
      hint: "Save the file as UTF-8.",
      kind: "usage",
      cause,
    });
  }
}

/** Parses JSON in which an editor may have left comments or trailing commas. */
export async function parseUserJson(text: string, refuse: (line: number, fault: string) => Error): Promise<unknown> {
  try {
    return JSON.parse(text);
  } catch {
    const { parse, printParseErrorCode } = await import("jsonc-parser");
    const errors: Parameters<typeof parse>[1] = [];
    const value: unknown = parse(text, errors, { allowTrailingComma: true });
    if (errors[0] === undefined) return value;
    throw refuse(text.slice(0, errors[0].offset).split("\n").length, printParseErrorCode(errors[0].error));
  }
}

function encodingOf([first, second]: Uint8Array): string {
  // Without a mark, UTF-16 shows by the zero byte beside the first ASCII character.
  if ((first === 0xff && second === 0xfe) || (first && second === 0)) return "utf-16le";
  if ((first === 0xfe && second === 0xff) || (first === 0 && second)) return "utf-16be";
  return "utf-8";
}
