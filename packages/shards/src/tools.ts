import { execFile } from "node:child_process";
import { existsSync } from "node:fs";
import { mkdir, symlink } from "node:fs/promises";
import { join } from "node:path";
import { unpackDeb } from "@crossbake/archive";
import { CrossbakeError, type ProgramResult, removeTree, reportTask } from "@crossbake/core";
import type { Store } from "@crossbake/store";
import type { FetchedInput } from "./inputs.ts";

const X86 = { libraries: "x86_64-linux-gnu", loader: "ld-linux-x86-64.so.2" };
const ARM = { libraries: "aarch64-linux-gnu", loader: "ld-linux-aarch64.so.1" };
const UNUSED = [
  "usr/share/doc",
  "usr/share/info",
  "usr/share/locale",
  "usr/share/man",
  ...[X86, ARM].map(({ libraries }) => `usr/lib/${libraries}/gconv`),
];

/** A few locked Debian programs that run on any Linux host of their architecture: the seed from which every shard grows. */
export class Tools {
  readonly #system: typeof X86;

  constructor(readonly root: string) {
    this.#system = existsSync(join(root, "usr/lib", ARM.libraries)) ? ARM : X86;
  }

  /** The words that start one of the programs outside a sandbox, on its own loader and libraries. */
  command(program: string): string[] {
    const loader = join(this.root, "usr/lib", this.#system.libraries, this.#system.loader);
    // The loader expands $ORIGIN to the program's folder. The store's own path could hold a colon.
    const search = `$ORIGIN/../lib/${this.#system.libraries}`;
    return [loader, "--inhibit-cache", "--library-path", search, join(this.root, "usr/bin", program)];
  }

  async run(program: string, words: readonly string[]): Promise<string> {
    const { status, stdout, stderr } = await this.#attempt(program, words);
    if (status === 0) return stdout;
    const isFull = /No space left on device|Disk quota exceeded/.test(stderr);
    throw new CrossbakeError(isFull ? "disk-full" : "tool-failed", `${program} failed: ${stderr.trim()}`, {
      hint: isFull ? "Free some space, or point CROSSBAKE_HOME at a larger disk." : "Run crossbake doctor.",
      kind: "host",
    });
  }

  /** Dates a whole tree to 1970, so that any later change shows by its time. */
  async seal(tree: string): Promise<void> {
    await this.run("find", [tree, "-exec", ...this.command("touch"), "--no-dereference", "--date=@0", "{}", "+"]);
  }

  async isSealed(tree: string): Promise<boolean> {
    const { status, stdout } = await this.#attempt("find", [tree, "-newermt", "@1", "-print", "-quit"]);
    return status === 0 && stdout === "";
  }

  /** Not through zx, whose loading would be a fifth of a small build's overhead. */
  #attempt(program: string, words: readonly string[]): Promise<ProgramResult> {
    const [loader = "", ...rest] = this.command(program);
    return new Promise((resolve) => {
      execFile(loader, [...rest, ...words], { env: {} }, (error, stdout, stderr) =>
        resolve({ status: error ? 1 : 0, stdout, stderr: stderr || (error?.message ?? "") }),
      );
    });
  }
}

/** The tools from the store, made anew if they are absent or damaged. */
export async function obtainTools(store: Store, key: string, fetch: () => Promise<FetchedInput[]>): Promise<Tools> {
  const found = await store.find("tools", key);
  if (found) {
    const tools = new Tools(join(found, "root"));
    if (await tools.isSealed(tools.root)) return tools;
    store.emit({ type: "warning", message: `The tools in ${found} were damaged, and will be unpacked again.` });
    await store.remove("tools", key);
  }
  const entry = await store.obtain("tools", key, async (staging) => {
    const [debs, root] = [await fetch(), join(staging, "root")];
    await reportTask(store.emit, "Unpacking the tools", async () => {
      await mkdir(root);
      for (const { path } of debs) await unpackDeb(path, root);
      for (const folder of UNUSED) await removeTree(join(root, folder));
      await symlink("bash", join(root, "usr/bin/sh"));
      await new Tools(root).seal(root);
    });
  });
  return new Tools(join(entry, "root"));
}
