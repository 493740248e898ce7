export { type InstallOptions, install } from "./install.ts";
export { environmentFor, isInstalled, ownersOf, productPath } from "./queries.ts";
export type { Receipt } from "./receipts.ts";
export { type UninstallOptions, uninstall } from "./uninstall.ts";
