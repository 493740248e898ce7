import { readFile } from "node:fs/promises";
import { shippedPath } from "@crossbake/core";

/** A group of the shipped lock. These are needed to find a mirror or to renew a pin, so no renewal applies to them. */
export async function lockedGroup<File>(name: "crane" | "index-check"): Promise<File[]> {
  return JSON.parse(await readFile(shippedPath("shards", "lock.json"), "utf8")).groups[name];
}
