import { rmSync } from "node:fs";
import { checkoutOf } from "./contenders.ts";
import { atMost, folderWith, medians, type Row, run, seconds, under } from "./measure.ts";

type Checkout = Parameters<typeof checkoutOf>[0];

const OF_THE_README = "x86_64-linux-gnu,aarch64-linux-gnu,x86_64-linux-musl";

/** `npm start -- build WORDS` in a fresh clone with an empty store. Without aims, the last release's figures are the aims. */
function fromNothing(work: string, words: string[], aims?: { time: number; megabytes: number }): Row[] {
  const megabytes: Record<Checkout, number> = { "the last release": 0, "this commit": 0 };
  const contender = (which: Checkout) => (): number => {
    const [cwd, home] = [checkoutOf(which), folderWith()];
    const env = { ...process.env, CROSSBAKE_HOME: home };
    // The writes of the run before are not to be paid for by this one.
    run(["sync"]);
    const time = seconds(() => run(["npm", "start", "--", "build", ...words], cwd, env));
    megabytes[which] = Number.parseInt(run(["du", "--summarize", "--block-size=MB", home]), 10);
    for (const folder of [cwd, home]) rmSync(folder, { recursive: true });
    return time;
  };
  const [released, ours] = medians(1, contender("the last release"), contender("this commit"));
  return [
    atMost(work, ours, released, aims?.time ?? 1, "the last release"),
    under(`${work}: the store`, megabytes["this commit"], aims?.megabytes ?? megabytes["the last release"]),
  ];
}

export function firstRun(): Row[] {
  return fromNothing("The README's first command", ["bzip2", OF_THE_README], { time: 0.7, megabytes: 1200 });
}

export function firstRunOnOne(): Row[] {
  return [
    ...fromNothing("bzip2 on x86_64 glibc, tested, empty store", ["bzip2", "x86_64-linux-gnu"]),
    ...fromNothing("inih (C++) on x86_64 glibc, tested, empty store", ["inih", "x86_64-linux-gnu"]),
    ...fromNothing("inih (C++) on x86_64 musl, tested, empty store", ["inih", "x86_64-linux-musl"]),
  ];
}

export function firstRunOnAll(): Row[] {
  return fromNothing("bzip2 on 18 platforms, tested, empty store", ["bzip2"], { time: 0.6, megabytes: 3000 });
}

export function firstCxxOnAll(): Row[] {
  return fromNothing("inih (C++) on 18 platforms, tested, empty store", ["inih"]);
}
