export { normaliseSha256 } from "./checksum.ts";
export { type Download, download, type Origin, offlineError } from "./download.ts";
export { evict, freeBytes, isLimited, keepWithinLimits, readStoreLimits, removeIdle } from "./eviction.ts";
export { displayUrl, fetchToFile, type Progress } from "./http.ts";
export { listEntries, type StoreEntry } from "./inventory.ts";
export { withLockAt } from "./lock.ts";
export { fetchNpmTarball, type LockedNpmTarball, npmOrigin } from "./npm.ts";
export { openStore, type Store, type StoreOptions } from "./store.ts";
export { verifyStore } from "./verify.ts";
