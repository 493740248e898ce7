import { closeSync, openSync, writeSync } from "node:fs";
import { Writable } from "node:stream";
import { type Limit, limitExceeded, readLimit } from "@crossbake/archive";

const KEPT_CHARACTERS = 16_000;
const TAIL_LINES = 25;
const LONGEST_LINE = 400;
const LOG_LIMIT: Limit = { setting: "CROSSBAKE_MAX_LOG_SIZE", fallback: 4 * 1024 ** 3, unit: "bytes" };

/** A script's output: all of it in a file, and its end in memory. */
export class Log extends Writable {
  readonly #descriptor: number;
  readonly #decoder = new TextDecoder();
  #room = readLimit(LOG_LIMIT);
  #recent = "";
  #unshown = "";

  /** `show` gets whole lines. */
  constructor(
    readonly file: string,
    private readonly show?: (text: string) => void,
  ) {
    super();
    this.#descriptor = openSync(file, "w");
  }

  override _write(chunk: Buffer, _encoding: string, done: (error?: Error) => void): void {
    try {
      this.#room -= chunk.length;
      if (this.#room < 0) throw limitExceeded("The script's output", LOG_LIMIT);
      for (let written = 0; written < chunk.length; ) written += writeSync(this.#descriptor, chunk, written);
    } catch (error) {
      done(error as Error);
      return;
    }
    const text = this.#decoder.decode(chunk, { stream: true });
    this.#recent = (this.#recent + text).slice(-KEPT_CHARACTERS);
    if (this.show) {
      const pending = this.#unshown + text;
      const end = pending.length > KEPT_CHARACTERS ? pending.length : pending.lastIndexOf("\n") + 1;
      if (end > 0) this.show(pending.slice(0, end));
      this.#unshown = pending.slice(end);
    }
    done();
  }

  close(): void {
    if (this.#unshown) this.show?.(this.#unshown);
    closeSync(this.#descriptor);
  }

  get recent(): string {
    return this.#recent;
  }

  get tail(): string[] {
    const lines = this.#recent.trimEnd().split(/\r*\n/).slice(-TAIL_LINES);
    return this.#recent.trim()
      ? lines.map((line) => (line.length > LONGEST_LINE ? `${line.slice(0, LONGEST_LINE)}…` : line))
      : [];
  }
}
