export { type ShardRequest, type ShardTarget, shardRequest } from "./catalog.ts";
export { hostToolsRequest } from "./host-tools.ts";
export { type MountedShards, ShardManager } from "./manager.ts";
