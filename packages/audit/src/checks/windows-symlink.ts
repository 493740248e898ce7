import type { Check } from "../check.ts";
import type { Entry, Tree } from "../tree.ts";

/** Links to folders that hold links to folders could otherwise multiply without bound. */
const MOST_COPIES = 100_000;

export const windowsSymlink: Check = {
  name: "windows-symlink",
  severity: "error",
  finds: "A link in a package for Windows, where making one takes special rights",
  mends: "Replaces it by a copy",
  remedy: "Install a copy in its place, or remove it.",
  *run({ tree, platform }) {
    if (platform?.os !== "windows") return;
    const budget = { left: MOST_COPIES };
    for (const { path, type, linkTarget } of tree.entries) {
      const target = type === "symlink" ? tree.resolve(path) : undefined;
      if (!target) continue;
      const files = copiesOf(tree, target, path, [], budget);
      const message = `It is a link to ${linkTarget}, which Windows cannot unpack.`;
      yield { path, message, repair: files && { type: "copy", files } };
    }
  },
};

/** Undefined where the target holds the link itself, or belongs to a dependency, whose files must not ship. */
function copiesOf(
  tree: Tree,
  target: Entry,
  path: string,
  within: readonly Entry[],
  budget: { left: number },
): [string, Entry][] | undefined {
  if (tree.own(target.path) !== target || within.includes(target) || budget.left-- <= 0) return undefined;
  if (target.type !== "directory") return target.type === "file" ? [[path, target]] : [];
  const copies: [string, Entry][] = [];
  for (const child of tree.entries.filter(({ folder }) => folder === target.path)) {
    const real = tree.resolve(child.path);
    const below = real ? copiesOf(tree, real, `${path}/${child.name}`, [...within, target], budget) : [];
    if (!below) return undefined;
    copies.push(...below);
  }
  return copies;
}
