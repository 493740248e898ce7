/** Orders two versions as Debian's policy does: by epoch, upstream version and revision. */
export function compareVersions(left: string, right: string): number {
  const [ours, theirs] = [partsOf(left), partsOf(right)];
  return ours.reduce((order, part, index) => order || comparePart(part, theirs[index] ?? ""), 0);
}

function partsOf(version: string): string[] {
  const [, epoch = "0", upstream = "", revision = ""] = /^(?:(\d+):)?(.*?)(?:-([^-]*))?$/.exec(version) ?? [];
  return [epoch, upstream, revision];
}

/** Runs of text and of digits take turns. */
function comparePart(left: string, right: string): number {
  const [ours, theirs] = [left.split(/(\d+)/), right.split(/(\d+)/)];
  for (let index = 0; index < Math.max(ours.length, theirs.length); index++) {
    const [one, other] = [ours[index] ?? "", theirs[index] ?? ""];
    const order = index % 2 === 1 ? Number(BigInt(one) - BigInt(other)) : compareText(one, other);
    if (order !== 0) return order;
  }
  return 0;
}

function compareText(left: string, right: string): number {
  for (let index = 0; index < Math.max(left.length, right.length); index++) {
    const order = weightOf(left[index]) - weightOf(right[index]);
    if (order !== 0) return order;
  }
  return 0;
}

/** A tilde comes before the end, and letters before other signs. */
function weightOf(character: string | undefined): number {
  if (character === undefined) return 0;
  return character === "~" ? -1 : character.charCodeAt(0) + (/[a-z]/i.test(character) ? 0 : 256);
}
