export { type ShardRequest, shardRequest } from "./catalog.ts";
export { hostToolsRequest, lacksToolPins } from "./host-tools.ts";
export { ShardManager } from "./manager.ts";
export { lockedGroup, lockFileOf, pinnedGroup } from "./recipe-lock.ts";
export { shippedInputs } from "./shipped-inputs.ts";
export { debianUnpackers } from "./unpackers.ts";
