import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { atMost, folderWith, peakMegabytes, type Row, run, seconds, under } from "./measure.ts";

/** Writes the recipe's fields for a load of `tenths` tenths, and what they need into `folder`. */
type Load = (tenths: number, folder: string) => object;

/** The source that `script` writes to the file `url`. */
function archiveFrom(folder: string, url: string, script: string): object[] {
  run(["sh", "-ec", script], folder);
  return [{ type: "archive", url, sha256: run(["sha256sum", url], folder).slice(0, 64) }];
}

const LOADS: Record<string, Load> = {
  "A source of 2 GB": (tenths, folder) => {
    const pack = `head -c ${tenths * 200}MB /dev/urandom >noise; tar -cf source.tar noise; rm noise`;
    return { sources: archiveFrom(folder, "source.tar", pack), script: "test -s noise" };
  },
  "200,000 files, from source to tarball": (tenths, folder) => {
    const pack = `for n in $(seq ${tenths * 20}); do mkdir -p tree/$n; seq 1000 | split -l 1 -a 3 - tree/$n/; done
      tar -c tree | gzip -1 >source.tar.gz; rm -r tree`;
    return { sources: archiveFrom(folder, "source.tar.gz", pack), script: 'mv tree "$prefix/"' };
  },
  "A log of 1 GB": (tenths) => ({ script: `head -c ${tenths * 100}MB <(yes "cc -O2 -c one/file.c -o one/file.o")` }),
};

export function limits(): Row[] {
  return Object.entries(LOADS).flatMap(([name, load]) => {
    const [tenth, whole] = [measure(load, 1), measure(load, 10)];
    return [under(`${name}: memory`, whole.megabytes, 300), atMost(name, whole.time, tenth.time, 12, "a tenth of it")];
  });
}

function measure(load: Load, tenths: number): { time: number; megabytes: number } {
  const folder = folderWith();
  const audit = { allow: [{ check: "license", reason: "It is never shipped." }] };
  const recipe = { name: "Large", version: "1.0.0", compilers: [], audit, ...load(tenths, folder) };
  writeFileSync(join(folder, "build_tarballs.json"), JSON.stringify(recipe));
  let megabytes = 0;
  const time = seconds(() => {
    megabytes = peakMegabytes(["build", folder, "host", "--force"], folder);
  });
  return { time, megabytes };
}
