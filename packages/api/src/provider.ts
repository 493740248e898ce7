import { type InstallOptions, install as installWith, type Receipt } from "@crossbake/provider";
import { openQuietStore } from "./quiet-store.ts";

export {
  environmentFor,
  type InstallOptions,
  isInstalled,
  ownersOf,
  productPath,
  type Receipt,
  type UninstallOptions,
  uninstall,
} from "@crossbake/provider";

/**
 * Installs a manifest's or a tarball's package, given by path or URL, with what it needs to run: all or nothing.
 * Resolves to the receipts that were written, the package's own first.
 */
export async function install(source: string, options: InstallOptions): Promise<Receipt[]> {
  const store = await openQuietStore();
  return installWith(store, source, options).finally(() => store.close());
}
