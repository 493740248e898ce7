import type { LockedInput } from "./inputs.ts";
import { readLockFile } from "./lock-file.ts";
import { shippedLockPath } from "./pins.ts";

/** A group's files as the package's own lock has them. For conda-forge's, which are never renewed. */
export async function shippedInputs(name: string): Promise<readonly LockedInput[]> {
  return (await readLockFile(shippedLockPath()))[name] ?? [];
}
