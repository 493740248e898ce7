import { existsSync } from "node:fs";
import { resolve } from "node:path";
import { packageKey } from "@crossbake/artifact";
import { CrossbakeError } from "@crossbake/core";
import { type Receipt, readReceipts, receiptPath } from "./receipts.ts";
import { Transaction, typeAt } from "./transaction.ts";

export interface UninstallOptions {
  prefix: string;
  /** Removes it although another package needs it. */
  force?: boolean;
}

/** Removes what a package's receipt lists, apart from files that another package has too. Returns that receipt. */
export async function uninstall(name: string, { prefix: given, force }: UninstallOptions): Promise<Receipt> {
  const prefix = resolve(given);
  if (!existsSync(prefix)) throw notInstalled(name, prefix, []);
  return Transaction.run(prefix, async (transaction) => {
    const receipts = await readReceipts(prefix);
    const receipt = receipts.get(packageKey(name));
    const staying = [...receipts.values()].filter((other) => other !== receipt);
    if (!receipt) throw notInstalled(name, prefix, staying);
    const user = staying.find(({ dependencies }) =>
      dependencies.some((needed) => packageKey(needed.name) === packageKey(name)),
    );
    if (user && !force) {
      throw new CrossbakeError("still-needed", `${user.name} needs ${receipt.name}.`, {
        hint: `Uninstall ${user.name} first, or give --force.`,
      });
    }
    planRemoval(transaction, [receipt], staying);
    return receipt;
  });
}

/** Returns the files that will go. */
export function planRemoval(
  transaction: Transaction,
  leaving: readonly Receipt[],
  staying: readonly Receipt[],
): Set<string> {
  const kept = new Set(staying.flatMap(({ files }) => Object.keys(files)));
  const listed = leaving.flatMap(({ name, files }) => [...Object.keys(files), receiptPath(name)]);
  const going = new Set(listed.filter((path) => !kept.has(path) && typeAt(transaction.prefix, path) === "file"));
  for (const path of going) transaction.remove(path);
  transaction.removeIfEmpty(leaving.flatMap(({ folders }) => folders));
  return going;
}

function notInstalled(name: string, prefix: string, others: readonly Receipt[]): CrossbakeError {
  return new CrossbakeError("not-installed", `${name} is not installed in ${prefix}.`, {
    hint: others.length > 0 ? `It has ${others.map((other) => other.name).join(", ")}.` : "Check the prefix.",
  });
}
