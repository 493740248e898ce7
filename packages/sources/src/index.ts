export { type FetchedSource, fetchSources } from "./fetch.ts";
export { checkoutTarget } from "./git-address.ts";
export { type SourceIdentity, sourceIdentities } from "./identity.ts";
export { type SourceRecord, sourceRecords } from "./record.ts";
export { type SourceMount, unpackSources } from "./unpack.ts";
