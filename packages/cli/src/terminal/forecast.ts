import { formatSize } from "@crossbake/archive";
import { counted, type MissingShard } from "@crossbake/core";
import { type Screen, widthOf } from "./screen.ts";
import { tableLines } from "./table.ts";
import { wrap } from "./text.ts";

/** What a run is about to fetch and make before it can build. */
export function describeForecast(screen: Screen, shards: readonly MissingShard[], mayBeReady: boolean): string {
  const total = {
    downloadBytes: shards.reduce((sum, { downloadBytes }) => sum + downloadBytes, 0),
    unsizedFiles: shards.reduce((sum, { unsizedFiles }) => sum + unsizedFiles, 0),
  };
  const title = [
    `The store lacks ${counted(shards.length, "shard")} (compilers, sysroots and tools), to be made once and kept.`,
    mayBeReady ? "What the mirror or the remote cache has is taken from there instead." : "",
    `To download: ${amountOf(total) ?? "nothing"}.`,
  ];
  const rows = shards.map((shard) => [`  ${shard.name}`, amountOf(shard) ?? "-"]);
  const table = tableLines(screen, rows, { alignRight: [1] });
  return [...wrap(title.filter(Boolean).join(" "), widthOf(screen), ""), ...table].join("\n");
}

function amountOf({ downloadBytes, unsizedFiles }: Omit<MissingShard, "name">): string | undefined {
  if (downloadBytes > 0) return `${unsizedFiles > 0 ? "over " : ""}${formatSize(downloadBytes)}`;
  return unsizedFiles > 0 ? counted(unsizedFiles, "file") : undefined;
}
