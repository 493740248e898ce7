import { packageKey } from "@crossbake/artifact";
import { CrossbakeError } from "@crossbake/core";
import { describeChain, type Edge, followsJulia, type Offer, type PackageNode, type Requirement } from "./graph.ts";
import { satisfies } from "./versions.ts";

interface Use {
  node: PackageNode;
  requirement: Requirement;
  asker: Offer;
  /** The use by which its asker came in. */
  via?: Use;
}

/** The packages behind `edges` and all that they need to run, one of each name, the nearest first. */
export async function closureOf(
  owner: Offer,
  edges: readonly Edge[],
  /** Copies that turned out to suit more askers than the nearest. */
  promoted: readonly PackageNode[] = [],
): Promise<PackageNode[]> {
  const usesOf = (list: readonly Edge[], asker: Offer, via?: Use): Use[] =>
    list.flatMap(({ node, requirement }) => (node ? { node, requirement, asker, via } : []));
  const keyOf = ({ offer }: PackageNode): string => packageKey(offer.name);
  const chosen = new Map<string, Use>();
  const pending = usesOf(edges, owner);
  for (const use of pending) {
    const key = keyOf(use.node);
    let first = chosen.get(key);
    if (!first) {
      first = { ...use, node: promoted.findLast((node) => keyOf(node) === key) ?? use.node };
      chosen.set(key, first);
      const needed = first.node.edges.filter(({ requirement }) => isNeededToRun(requirement));
      pending.push(...usesOf(needed, first.node.offer, first));
    }
    if (await canStandIn(first.node, use)) continue;
    const mayYield = followsJulia(first.asker) && !promoted.includes(use.node) && (await canStandIn(use.node, first));
    if (mayYield) return closureOf(owner, edges, [...promoted, use.node]);
    throw conflict(owner, first, use);
  }
  return [...chosen.values()].map(({ node }) => node);
}

export function isNeededToRun({ type }: Requirement): boolean {
  return type === "link" || type === "runtime";
}

/** Another version will do where the asker has said so with `compat`. In Julia, one who says nothing takes any. */
async function canStandIn({ offer }: PackageNode, { node, requirement, asker, via }: Use): Promise<boolean> {
  if (offer.origin === node.offer.origin && offer.version === node.offer.version) return true;
  if (!followsJulia(asker)) return requirement.compat !== undefined && satisfies(offer.version, requirement);
  // The version that a JLL was built against does not bind its users.
  return satisfies(offer.version, via ? { ...requirement, buildVersion: undefined } : requirement);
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
