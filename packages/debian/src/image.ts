import { mkdir, writeFile } from "node:fs/promises";
import { dirname, join } from "node:path";
import { readTarEntries } from "@crossbake/archive";
import { type CondaFile, unpackCondaFile } from "@crossbake/conda";
import { CrossbakeError, reportTask, runProgram } from "@crossbake/core";
import { displayUrl, type Store } from "@crossbake/store";
import { aptMirrors } from "./host-sources.ts";
import { lockedGroup } from "./locked-programs.ts";
import type { Mirror } from "./mirror.ts";

/** `debian:trixie-slim` of 2026-08-03. The client knows the registry of a bare name. */
const OFFICIAL_IMAGE = "debian@sha256:3a39a0592364683e6bab97937b72cad5a8fa6dcbbee90edb3bb48c7f8e94f258";
const SOURCES_FILE = /^(?:\.?\/)?(etc\/apt\/sources\.list(\.d\/\w[\w.-]*)?)$/;

/** What the apt sources in Debian's container image say. No engine is needed, and nothing of the image is run or kept. */
export function imageMirrors(store: Store): Promise<Mirror[]> {
  const image = process.env.CROSSBAKE_DEBIAN_IMAGE?.trim() || OFFICIAL_IMAGE;
  if (!/^\w\S*@sha256:[0-9a-f]{64}$/.test(image)) {
    const message = `CROSSBAKE_DEBIAN_IMAGE is ${JSON.stringify(image)}, which names no digest.`;
    throw new CrossbakeError("bad-setting", message, { hint: "Write it as NAME@sha256:DIGEST.", kind: "usage" });
  }
  return store.withTemporaryFolder("image", async (folder) => {
    for (const file of await lockedGroup<CondaFile>("crane")) await unpackCondaFile(store, file, folder);
    const [files, root] = [join(folder, "files.tar"), join(folder, "root")];
    await reportTask(store.emit, "Reading the apt sources of Debian's container image", async () => {
      const words = ["export", "--platform", "linux/amd64", image, files];
      const { status, stderr } = await runProgram([join(folder, "bin/crane"), ...words]);
      if (status === 0) return;
      throw new CrossbakeError("download-failed", displayUrl(stderr.trim().split("\n").at(-1) ?? ""), { kind: "host" });
    });
    for await (const { path, type, content } of readTarEntries(files)) {
      const name = SOURCES_FILE.exec(path)?.[1];
      if (name === undefined || type !== "file") continue;
      await mkdir(dirname(join(root, name)), { recursive: true });
      await writeFile(join(root, name), content);
    }
    return aptMirrors(root, "image");
  });
}
