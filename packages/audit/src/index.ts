export { auditPackage, findingOf, openSymbolsOf } from "./audit.ts";
export type { Finding } from "./check.ts";
export { CHECKS, OTHER_CHECKS } from "./checks/index.ts";
export { guessPlatform } from "./guess-platform.ts";
export { binariesIn } from "./machine.ts";
export { ambiguitiesOf, type LocatedProduct, locateProducts } from "./products.ts";
export type { EditTools } from "./repair-binaries.ts";
export { Tree } from "./tree.ts";
export { Waivers } from "./waivers.ts";
