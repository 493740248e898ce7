export interface Cause {
  cause: "date" | "path" | "random" | "order" | "unknown";
  /** What the published file has, and what the new one has in its place. */
  published?: string;
  rebuilt?: string;
}

const MONTH = "(?:Jan|Feb|Mar|Apr|May|Jun|Jul|Aug|Sep|Oct|Nov|Dec)";

/** Text that gives a cause away, where each file has a piece of it that the other lacks. The first that fits counts. */
const GIVEAWAYS: [Cause["cause"], RegExp][] = [
  ["path", /(?<![\w.])\/[a-z][\w.+-]{2,80}(?:\/[\w.+-]{2,80}){1,20}/g],
  ["date", /\d{4}-\d\d-\d\d(?:[T ]\d\d:\d\d(?::\d\d(?:\.\d{1,9})?)?)?/g],
  [
    "date",
    new RegExp(`${MONTH} [ \\d]?\\d,? \\d{4}|\\d\\d? ${MONTH} \\d{4}|\\d\\d:\\d\\d:\\d\\d(?:\\.\\d{1,9})?`, "g"),
  ],
  // Seconds since 1970 or their fractions, and dates without punctuation.
  ["date", /(?<![\da-f])(?:1[5-9]\d{8}(?:\d{3}){0,3}|20\d\d[01]\d[0-3]\d(?:\d{6})?)(?![\da-f])/g],
  ["random", /(?<![\da-f])(?:[\da-f]{8}(?:-[\da-f]{4}){3}-[\da-f]{12}|[\da-f]{16,64})(?![\da-f])/g],
];

const WORD = /[A-Za-z_][\w.]{2,80}/g;
/** Machine code that has moved reads as a few other words. */
const SHARE_OF_SAME_WORDS = 0.6;
const MOST_BYTES_OF_TIMES = 256;
const EARLIEST_TIME = Date.UTC(2017, 0) / 1000;

/** Guesses why two builds made different bytes for one file. */
export function likelyCause(published: Buffer, rebuilt: Buffer): Cause {
  const [old, now] = [published.toString("latin1"), rebuilt.toString("latin1")];
  for (const [cause, pattern] of GIVEAWAYS) {
    const [before, after] = [new Set(old.match(pattern)), new Set(now.match(pattern))];
    const [gone, come] = [[...before].find((text) => !after.has(text)), [...after].find((text) => !before.has(text))];
    if (gone && come) return { cause, published: gone, rebuilt: come };
  }
  return reordering(old, now) ?? binaryTime(published, rebuilt) ?? { cause: "unknown" };
}

function reordering(old: string, now: string): Cause | undefined {
  const lines = (text: string): string[] => text.split(/\s+/);
  const [oldLines, newLines] = [lines(old), lines(now)];
  if (oldLines.toSorted().join() === newLines.toSorted().join()) return firstSwap(oldLines, newLines);
  const [before, after] = [new Set(old.match(WORD)), new Set(now.match(WORD))];
  const shared = [...before].filter((word) => after.has(word));
  if (shared.length < SHARE_OF_SAME_WORDS * before.size || Math.abs(old.length - now.length) > old.length / 50)
    return undefined;
  return firstSwap(
    shared,
    [...after].filter((word) => before.has(word)),
  );
}

function firstSwap(before: readonly string[], after: readonly string[]): Cause | undefined {
  const index = before.findIndex((word, place) => word !== after[place]);
  return index < 0
    ? undefined
    : { cause: "order", published: before[index]?.slice(0, 60), rebuilt: after[index]?.slice(0, 60) };
}

/** A time in four bytes, as gzip, PE and Python's bytecode hold one: in the new file, it is about now. */
function binaryTime(published: Buffer, rebuilt: Buffer): Cause | undefined {
  if (published.length !== rebuilt.length) return undefined;
  const [now, day] = [Date.now() / 1000, 86_400];
  const asDate = (seconds: number): string => new Date(1000 * seconds).toISOString().replace(".000", "");
  for (let index = 0, differing = 0; index + 4 <= rebuilt.length && differing < MOST_BYTES_OF_TIMES; index++) {
    if (published[index] !== rebuilt[index]) differing++;
    const [before, after] = [published.readUInt32LE(index), rebuilt.readUInt32LE(index)];
    if (before < after && before > EARLIEST_TIME && Math.abs(after - now) < day) {
      return { cause: "date", published: asDate(before), rebuilt: asDate(after) };
    }
  }
  return undefined;
}
