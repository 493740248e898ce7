import { mkdirSync, readFileSync } from "node:fs";
import { readRecipesThrough } from "@crossbake/builder";
import { CrossbakeError } from "@crossbake/core";
import type { Readings } from "./recipes.ts";

/** Paths are the Linux side's. Both sides are one installation, so it needs no version. */
export interface Order {
  words: string[];
  cwd: string;
  readings: Readings;
}

/** Readies the Linux side, with the host's readings in place of recipe files. Returns the command line's words. */
export function takeOrder(orderFile: string): string[] {
  const order: Order = JSON.parse(readFileSync(orderFile, "utf8"));
  readRecipesThrough("every store", async (file) => {
    const reading = order.readings[file];
    if (Array.isArray(reading)) return reading;
    if (reading) throw new CrossbakeError(reading.code, reading.message, reading);
    throw new CrossbakeError("recipe-not-found", `The recipe ${file} was not read on the host.`, {
      hint: "If it is new, run the command again.",
    });
  });
  mkdirSync(order.cwd, { recursive: true });
  process.chdir(order.cwd);
  return order.words;
}
