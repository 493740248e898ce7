import { writeFile } from "node:fs/promises";
import { join, posix } from "node:path";
import { Readable } from "node:stream";
import type { ArchiveEntry } from "@crossbake/archive";
import { tarBytes } from "@crossbake/artifact";
import { type CondaFile, condaEntries, placeholdersOf } from "@crossbake/conda";
import { reportTask, sha256OfValue } from "@crossbake/core";
import { shippedInputs } from "@crossbake/shards";
import type { Store } from "@crossbake/store";
import { GUEST } from "./paths.ts";

/** How the locked packages become a root. Any change makes a new image. */
const LAYOUT = {
  /** Packages that others depend on for what is never used here. */
  withoutPackages: /^(perl|kernel-headers_.*|tzdata)$/.source,
  withoutFiles: /^(info|include|man|share\/(doc|info|locale|man))\/|\.a$/.source,
  /** The compiler's sysroot is a whole glibc. Its libraries alone are taken. */
  libc: /^[^/]+\/sysroot\/(lib64\/[^/]+\.so[.\d]*)$/.source,
  links: {
    "bin/sh": `${GUEST.runtime}/bin/bash`,
    "usr/bin/env": `${GUEST.runtime}/bin/env`,
    "etc/ssl/certs/ca-certificates.crt": `${GUEST.runtime}/ssl/cacert.pem`,
  },
  files: {
    "etc/passwd": "root:x:0:0:root:/root:/bin/sh\n",
    "etc/group": "root:x:0:\n",
    "etc/nsswitch.conf": "passwd: files\ngroup: files\nhosts: files dns\n",
    "etc/wsl.conf": "[automount]\nmountFsTab=false\n[interop]\nappendWindowsPath=false\n",
  },
  folders: ["root", "tmp", "mnt", "proc", "sys", "dev", GUEST.store.slice(1), GUEST.temporary.slice(1)],
};

/** The Linux side: Node, git and a shell, from locked files of conda-forge. No registry of images is involved. */
export interface Image {
  id: string;
  /** Lends the path of its files as one tar. */
  withTar(work: (file: string) => Promise<unknown>): Promise<void>;
}

export async function describeImage(store: Store): Promise<Image> {
  const packages = (await shippedInputs("delegate"))
    .filter(({ name }) => !new RegExp(LAYOUT.withoutPackages).test(name))
    .map(({ name, conda = "", size = 0, sha256 }) => ({ name, conda, size, sha256 }));
  return {
    id: sha256OfValue([LAYOUT, packages]).slice(0, 16),
    withTar: (work) =>
      store.withTemporaryFolder("image", (folder) =>
        reportTask(store.emit, "Making the Linux side", async () => {
          // Nothing is unpacked here, since the host's disk may hold no links, execute bits or letter case.
          await writeFile(join(folder, "root.tar"), tarBytes(rootEntries(store, packages)));
          await work(join(folder, "root.tar"));
        }),
      ),
  };
}

async function* rootEntries(store: Store, packages: (CondaFile & { name: string })[]): AsyncGenerator<ArchiveEntry> {
  const [unwanted, libc] = [new RegExp(LAYOUT.withoutFiles), new RegExp(LAYOUT.libc)];
  const links: Record<string, string> = { ...LAYOUT.links };
  for (const path of LAYOUT.folders) yield entryOf(path, "directory");
  for (const [path, text] of Object.entries(LAYOUT.files)) yield entryOf(path, "file", text);
  for (const file of packages) {
    const placeOf = (path: string): string | undefined => {
      if (file.name.startsWith("sysroot_")) return libc.exec(path)?.[1];
      return unwanted.test(path) ? undefined : posix.join(GUEST.runtime, path).slice(1);
    };
    for await (const entry of condaEntries(store, file)) {
      const path = placeOf(entry.path);
      if (path === undefined || entry.type === "directory") continue;
      yield entry.type === "hardlink" ? entryOf(path, "symlink", `/${placeOf(entry.linkTarget)}`) : { ...entry, path };
    }
    // Programs look for their files where they were built. A link there saves rewriting them.
    for (const placeholder of await placeholdersOf(store, file)) links[placeholder.slice(1)] = GUEST.runtime;
  }
  for (const [path, target] of Object.entries(links)) yield entryOf(path, "symlink", target);
}

function entryOf(path: string, type: ArchiveEntry["type"], text = ""): ArchiveEntry {
  const [size, linkTarget] = type === "file" ? [text.length, ""] : [0, text];
  return { path, type, executable: false, modified: 0, size, linkTarget, content: Readable.from([Buffer.from(text)]) };
}
