export { COMPILED_TIME } from "./build-outputs.ts";
export { checkedView } from "./directory.ts";
export { type FetchedSource, fetchSources } from "./fetch.ts";
export { git, gitOnline } from "./git.ts";
export { checkoutTarget } from "./git-address.ts";
export { type SourceIdentity, sourceIdentities } from "./identity.ts";
export { sourceRecords } from "./record.ts";
export { unpackSources } from "./unpack.ts";
