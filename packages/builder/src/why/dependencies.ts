import type { ManifestDependency } from "@crossbake/artifact";

/** Sentences on what differs between two builds' dependencies. */
export function dependencyChanges(
  before: readonly ManifestDependency[],
  after: readonly ManifestDependency[],
): string[] {
  const twinIn = (
    list: readonly ManifestDependency[],
    { name, type }: ManifestDependency,
  ): ManifestDependency | undefined => list.find((other) => other.name === name && other.type === type);
  const gone = before.filter((old) => !twinIn(after, old)).map(({ name }) => `The dependency ${name} is gone.`);
  const changed = after.flatMap((now) => {
    const [old, subject] = [twinIn(before, now), `The dependency ${now.name}`];
    if (!old) return `${subject} is new.`;
    if (old.version !== now.version)
      return `${subject} was ${old.version ?? "absent"}, and is ${now.version ?? "absent"}.`;
    if (old.treeHash !== now.treeHash) return `${subject} has other files.`;
    return old.compat === now.compat ? [] : `${subject} has another \`compat\`.`;
  });
  return [...gone, ...changed];
}
