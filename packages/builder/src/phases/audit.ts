import {
  ambiguitiesOf,
  auditPackage,
  type Finding,
  type LocatedProduct,
  locateProducts,
  openSymbolsOf,
  Tree,
  type Waivers,
} from "@crossbake/audit";
import { asCrossbakeError } from "@crossbake/core";
import { isJuliaRuntime } from "@crossbake/toolchain";
import type { BuildSpec } from "../spec.ts";
import { splitDebugSymbols } from "./debug-symbols.ts";
import { type Planted, removeEmptyFolders, uproot } from "./dependency-files.ts";
import type { Materials } from "./materials.ts";
import { judged, type Outcome, refusalOf } from "./outcome.ts";
import { editToolsFor, shipRuntimes } from "./package-tools.ts";
import type { Site } from "./workspace.ts";

export interface Audited {
  tree: Tree;
  products: LocatedProduct[];
  runtimes: string[];
  /** Strong imports that nothing in the prefix or the system meets. Known only where libraries are to be loaded. */
  openSymbols: ReadonlySet<string>;
}

/** Completes, checks and repairs what a script has installed. */
export async function auditPrefix(
  spec: BuildSpec,
  site: Site & { planted: Planted },
  { dependencies, rootOf, executor }: Pick<Materials, "dependencies" | "rootOf" | "executor">,
  waivers: Waivers,
): Promise<Outcome<Audited>> {
  const { recipe, platform, toolchain, skipAudit, lenient } = spec;
  const { workspace, planted } = site;
  // What users will have in the same prefix.
  const beside = dependencies.runtime;
  workspace.checkPrefix();
  const changes = await uproot(
    planted,
    workspace.prefix,
    beside.map(({ name }) => name),
  );
  const found = changes.map((finding) => waivers.apply(finding));
  // Before the audit, since stripping a file that patchelf has edited can break it.
  if (recipe.split.includes("debug")) await splitDebugSymbols(site);

  const tree = new Tree(
    workspace.prefix,
    beside.map(({ folder }) => folder),
  );
  const runtimes = await shipRuntimes(executor, tree, toolchain.platform, site.config.root, beside);
  const isProvided = recipe.julia && isJuliaRuntime;
  const request = {
    tree,
    platform,
    floor: toolchain.floor,
    name: recipe.name,
    waivers,
    isProvided,
    products: spec.products,
  };
  const audit = skipAudit ? [] : await auditPackage({ ...request, tools: editToolsFor(executor, rootOf, tree.folder) });
  if (!skipAudit) removeEmptyFolders(tree);
  const findings = judged([...found, ...audit], lenient);
  const refusal = refusalOf(findings);
  try {
    const products = locateProducts(tree, platform, spec.products);
    if (!skipAudit) findings.push(...ambiguitiesOf(tree, products).map((finding) => waivers.apply(finding)));
    if (refusal) return { findings, error: refusal };
    const openSymbols = spec.trial?.loads ? openSymbolsOf(request) : new Set<string>();
    return { findings, tree, products, runtimes, openSymbols };
  } catch (missing) {
    return { findings, error: (findings.some(explainsAbsence) && refusal) || asCrossbakeError(missing) };
  }
}

/** A file for the wrong machine is no product, and the audit says why. A missing licence is the lesser news. */
function explainsAbsence({ severity, check }: Finding): boolean {
  return severity === "error" && check !== "license";
}
