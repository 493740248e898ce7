import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { atMost, folderWith, peakMegabytes, type Row, run, seconds, under } from "./measure.ts";

/** Writes the recipe's fields for a load of `tenths` tenths, and what they need into `folder`. */
type Load = (tenths: number, folder: string) => object;

function archived(folder: string, fill: string): object[] {
  run(["sh", "-ec", `mkdir tree; (cd tree; ${fill}); tar -c tree | gzip -1 >source.tar.gz; rm -r tree`], folder);
  return [{ type: "archive", url: "source.tar.gz", sha256: run(["sha256sum", "source.tar.gz"], folder).slice(0, 64) }];
}

const LOADS: Record<string, Load> = {
  "A source of 2 GB": (tenths, folder) => {
    run(["sh", "-ec", `head -c ${tenths * 200}MB /dev/urandom >noise; tar -cf source.tar noise; rm noise`], folder);
    const sha256 = run(["sha256sum", "source.tar"], folder).slice(0, 64);
    return { sources: [{ type: "archive", url: "source.tar", sha256 }], script: "test -s noise" };
  },
  "200,000 files, from source to tarball": (tenths, folder) => ({
    sources: archived(folder, `for n in $(seq ${tenths * 20}); do mkdir $n; seq 1000 | split -l 1 -a 3 - $n/; done`),
    script: 'mv tree "$prefix/"',
  }),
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
