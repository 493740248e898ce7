import { closeSync, openSync, writeSync } from "node:fs";
import { Writable } from "node:stream";
import { type Limit, limitExceeded, readLimit } from "@crossbake/archive";

/** A longer line is shown in pieces. */
const LONGEST_LINE = 16_000;
const LOG_LIMIT: Limit = { setting: "CROSSBAKE_MAX_LOG_SIZE", fallback: 4 * 1024 ** 3, unit: "bytes" };

/** A script's output, on its way into a file. */
export class Log extends Writable {
  readonly #descriptor: number;
  readonly #decoder = new TextDecoder();
  #room = readLimit(LOG_LIMIT);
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
    if (this.show) {
      const pending = this.#unshown + this.#decoder.decode(chunk, { stream: true });
      const end = pending.length > LONGEST_LINE ? pending.length : pending.lastIndexOf("\n") + 1;
      if (end > 0) this.show(pending.slice(0, end));
      this.#unshown = pending.slice(end);
    }
    done();
  }

  close(): void {
    if (this.#unshown) this.show?.(this.#unshown);
    closeSync(this.#descriptor);
  }
}
