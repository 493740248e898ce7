import { existsSync } from "node:fs";
import { copyFile, mkdir } from "node:fs/promises";
import { dirname, join } from "node:path";
import type { World } from "@crossbake/toolchain";
import { Log } from "./log.ts";

type Purpose = World["purpose"];

/** Where the logs of one build's script and test go. */
export class Logbook {
  /** `folder` ends with the build. `keptStem` is the start of a path that outlives it. */
  constructor(
    private readonly folder: string,
    private readonly keptStem: string,
    private readonly show?: (text: string) => void,
  ) {}

  open(purpose: Purpose): Log {
    return new Log(this.#fileOf(purpose), this.show);
  }

  /** Copies a log to where the user can read it later. Returns that path, unless there is no room. */
  async keep(purpose: Purpose): Promise<string | undefined> {
    const kept = `${this.keptStem}.${purpose}.log`;
    await mkdir(dirname(kept), { recursive: true });
    return copyFile(this.#fileOf(purpose), kept).then(
      () => kept,
      () => undefined,
    );
  }

  /** The logs that were written, by their names in the logs' tarball. */
  written(recipe: string): Record<string, string> {
    const files = { [`${recipe}.log`]: this.#fileOf("build"), "test.log": this.#fileOf("test") };
    return Object.fromEntries(Object.entries(files).filter(([, file]) => existsSync(file)));
  }

  #fileOf(purpose: Purpose): string {
    return join(this.folder, `${purpose}.log`);
  }
}
