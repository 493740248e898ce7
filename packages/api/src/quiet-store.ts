import { openStore, type Store } from "@crossbake/store";

/** The library prints nothing, so its store reports to nobody. */
export function openQuietStore(offline?: boolean): Promise<Store> {
  return openStore({ offline, emit: () => {} });
}
