import { packageKey } from "@crossbake/artifact";
import { CrossbakeError } from "@crossbake/core";
import { describeChain, type Edge, type PackageNode, type Requirement } from "./graph.ts";
import { satisfies } from "./versions.ts";

interface Use {
  node: PackageNode;
  requirement: Requirement;
  /** The use by which its asker came in. */
  via?: Use;
}

/** The packages behind `edges` and all that they need to run, one of each name, the nearest first. */
export async function closureOf(owner: { name: string }, edges: readonly Edge[]): Promise<PackageNode[]> {
  const usesOf = (list: readonly Edge[], via?: Use): Use[] =>
    list.flatMap(({ node, requirement }) => (node ? { node, requirement, via } : []));
  const chosen = new Map<string, Use>();
  const pending = usesOf(edges);
  for (const use of pending) {
    const key = packageKey(use.node.offer.name);
    const earlier = chosen.get(key);
    if (!earlier) {
      chosen.set(key, use);
      pending.push(
        ...usesOf(
          use.node.edges.filter(({ requirement }) => isNeededToRun(requirement)),
          use,
        ),
      );
    } else if (!(await canStandIn(earlier.node, use))) throw conflict(owner, earlier, use);
  }
  return [...chosen.values()].map(({ node }) => node);
}

export function isNeededToRun({ type }: Requirement): boolean {
  return type === "link" || type === "runtime";
}

/** Another version will do only where the asker has said so with `compat`. */
async function canStandIn({ offer }: PackageNode, { node, requirement }: Use): Promise<boolean> {
  if (offer.origin === node.offer.origin && offer.version === node.offer.version) return true;
  return requirement.compat !== undefined && satisfies(offer.version, requirement);
}

function conflict(owner: { name: string }, ...uses: Use[]): CrossbakeError {
  const chainOf = (use: Use | undefined): { name: string }[] => (use ? [...chainOf(use.via), use.node.offer] : [owner]);
  const lines = uses.map((use) => {
    const { version, origin } = use.node.offer;
    return `  ${describeChain(chainOf(use))} ${version}, from ${origin}`;
  });
  const message = [`Two copies of ${uses[0]?.node.offer.name} conflict in one prefix:`, ...lines].join("\n");
  return new CrossbakeError("dependency-conflict", message, {
    hint: "Make both use one, or widen the second's compat to allow the first.",
    kind: "usage",
  });
}
