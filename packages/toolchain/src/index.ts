export { chooseToolchain, DEFAULT_ABI } from "./choose.ts";
export { emulationOf } from "./emulation.ts";
export { environmentOf } from "./environment.ts";
export { toolchainFiles } from "./files.ts";
export { nodeNamesOf } from "./node.ts";
export { builtLanguages } from "./offers.ts";
export { PATHS, prefixOf, realPrefixOf, type World } from "./paths.ts";
export { runtimeNamed } from "./runtimes.ts";
export type { Toolchain, ToolchainWishes } from "./types.ts";
