import { openStore } from "@crossbake/store";
import { onTestFinished } from "vitest";
import { folderWith } from "./cli.ts";

/** An open store that lasts until the test ends. `events` lists what it has reported. */
export async function storeForTest({ home = folderWith(), ...options } = {}) {
  const events = [];
  const store = await openStore({ home, emit: (event) => events.push(event), ...options });
  onTestFinished(() => store.close());
  return Object.assign(store, { events });
}
