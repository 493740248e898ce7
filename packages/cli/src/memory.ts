const PATIENCE_MS = 2000;

/**
 * On a large machine V8 lets garbage grow to several times what is alive before it collects.
 * Changing that makes Node's own modules slower to load, so a short run is spared.
 */
export function keepHeapSmall(): void {
  const limit = (): void => process.getBuiltinModule("node:v8").setFlagsFromString("--heap-growing-percent=20");
  setTimeout(limit, PATIENCE_MS).unref();
}
