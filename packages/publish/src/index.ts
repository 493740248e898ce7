export { checkDeployment, deploy } from "./deploy/index.ts";
export { type JllOptions, writeJllPackage } from "./jll/index.ts";
export { metaJsonOf } from "./jll/meta-json.ts";
export { type WrittenPackage, writeNpmPackages } from "./npm/index.ts";
