import { auditPackage, type Finding, type LocatedProduct, locateProducts, Tree, type Waivers } from "@crossbake/audit";
import { CrossbakeError } from "@crossbake/core";
import { removeEmptyFolders, type Unpacked } from "./dependency-files.ts";
import type { Job } from "./job.ts";
import { editToolsFor, shipRuntimes } from "./package-tools.ts";
import type { Workspace } from "./workspace.ts";

const SHOWN_ERRORS = 20;

export interface Audited {
  tree: Tree;
  products: LocatedProduct[];
  runtimes: string[];
}

/** Completes, checks and repairs what a script has installed. `beside` is what users will have in the same prefix. */
export async function auditPrefix(
  job: Job,
  workspace: Workspace,
  beside: Unpacked[],
  waivers: Waivers,
): Promise<Audited> {
  const { recipe, platform, toolchain, skipAudit } = job.spec;
  const tree = new Tree(
    workspace.prefix,
    beside.map(({ folder }) => folder),
  );
  const runtimes = await shipRuntimes(job, tree, workspace.layers);
  if (!skipAudit) {
    const tools = editToolsFor(job, tree.folder);
    record(job, await auditPackage({ tree, platform, floor: toolchain.floor, name: recipe.name, waivers, tools }));
    removeEmptyFolders(tree);
  }
  let products: LocatedProduct[];
  try {
    products = locateProducts(tree, platform, job.spec.products);
  } catch (error) {
    // A file for the wrong machine is no product, and the audit says why. A missing licence is the lesser news.
    if (job.progress.findings.some(({ severity, check }) => severity === "error" && check !== "license"))
      refuseErrors(job);
    throw error;
  }
  refuseErrors(job);
  return { tree, products, runtimes };
}

export function record({ progress, spec }: Job, findings: readonly Finding[]): void {
  for (const finding of findings) {
    progress.findings.push(
      spec.lenient && finding.severity === "error" ? { ...finding, severity: "warning" } : finding,
    );
  }
}

export function refuseErrors({ progress }: Job): void {
  const errors = progress.findings.filter(({ severity }) => severity === "error");
  if (errors.length === 0) return;
  const lines = errors.slice(0, SHOWN_ERRORS).map(({ check, path, message }) => `  [${check}] ${path}: ${message}`);
  const title = `The audit found ${errors.length === 1 ? "an error" : `${errors.length} errors`}:`;
  const remedies = new Set(errors.map(({ check, hint }) => `[${check}] ${hint}`));
  throw new CrossbakeError("audit-failed", [title, ...lines].join("\n"), { hint: [...remedies].join("\n") });
}
