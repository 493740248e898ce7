import { rmSync } from "node:fs";
import { checkoutOf } from "./contenders.ts";
import { atMost, folderWith, medians, type Row, run, seconds, under } from "./measure.ts";

const OF_THE_README = "x86_64-linux-gnu,aarch64-linux-gnu,x86_64-linux-musl";

/** `npm start` in a fresh clone with an empty store. */
function fromNothing(work: string, triplets: string[], aims: { time: number; megabytes: number }): Row[] {
  let megabytes = 0;
  const contender = (which: Parameters<typeof checkoutOf>[0]) => (): number => {
    const [cwd, home] = [checkoutOf(which), folderWith()];
    const env = { ...process.env, CROSSBAKE_HOME: home };
    // The writes of the run before are not to be paid for by this one.
    run(["sync"]);
    const time = seconds(() => run(["npm", "start", "--", "build", "bzip2", ...triplets], cwd, env));
    megabytes = Number.parseInt(run(["du", "--summarize", "--block-size=MB", home]), 10);
    for (const folder of [cwd, home]) rmSync(folder, { recursive: true });
    return time;
  };
  const [released, ours] = medians(1, contender("the last release"), contender("this commit"));
  return [
    atMost(work, ours, released, aims.time, "the last release"),
    under(`${work}: the store`, megabytes, aims.megabytes),
  ];
}

export function firstRun(): Row[] {
  return fromNothing("The README's first command", [OF_THE_README], { time: 0.7, megabytes: 1200 });
}

export function firstRunOnAll(): Row[] {
  return fromNothing("bzip2 on 18 platforms, tested, empty store", [], { time: 0.6, megabytes: 3000 });
}
