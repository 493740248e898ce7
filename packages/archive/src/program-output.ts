import { spawn } from "node:child_process";
import { once } from "node:events";
import { pipeline, Readable } from "node:stream";
import { CrossbakeError, isOnPath } from "@crossbake/core";

/** The programs that decode what no library for Node does well, by Debian's package, with the names that hosts give them. */
const PROGRAMS = {
  "xz-utils": ["xz"],
  lzip: ["lzip", "plzip", "clzip"],
  "7zip": ["7zz", "7z", "7za", "7zr"],
};

export type Unpacker = keyof typeof PROGRAMS;
/** Gives the words that start a program which this machine lacks. */
export type SparePrograms = (unpacker: Unpacker) => Promise<string[]>;

export async function commandOf(unpacker: Unpacker, spare?: SparePrograms): Promise<string[]> {
  const own = PROGRAMS[unpacker].find(isOnPath);
  if (own) return [own];
  if (spare) return spare(unpacker);
  throw new CrossbakeError(
    "program-missing",
    `Unpacking this archive takes ${PROGRAMS[unpacker][0]}, which this machine lacks.`,
    {
      hint: `Install it: Debian's package is ${unpacker}.`,
      kind: "host",
    },
  );
}

/** A program's output as it comes. Such a program is never asked to write a file, so it cannot be led to write elsewhere. */
export async function* outputOf(
  [program = "", ...words]: readonly string[],
  input: Iterable<Buffer> = [],
): AsyncGenerator<Buffer, void> {
  // Nothing else is passed on: XZ_OPT, the locale and the time zone would change the output.
  const env = { PATH: process.env.PATH, LC_ALL: "C.UTF-8", TZ: "UTC" };
  const child = spawn(program, words, { env });
  const ended = once(child, "close");
  ended.catch(() => {});
  let complaint = "";
  child.stderr.setEncoding("utf8").on("data", (text) => (complaint = (complaint + text).slice(-500)));
  // A program that stops reading says why by its status.
  pipeline(Readable.from(input), child.stdin, () => {});
  try {
    yield* child.stdout;
    const [status] = await ended;
    if (status !== 0) throw new Error(`it is damaged or cut short (${complaint.trim().replace(/\s+/g, " ")})`);
  } finally {
    child.kill();
  }
}
