import { CrossbakeError } from "@crossbake/core";
import { type Catalogue, clausesOf, fulfils, type Relation } from "./catalogue.ts";
import type { Stanza } from "./control.ts";

/**
 * The packages and all that they depend on, but for what `present` offers. A released suite has one version of each
 * package, so nothing is ever taken back. This is not left to apt, whose own pinned files would rot with the others.
 */
export function closureOf(catalogue: Catalogue, wanted: readonly Stanza[], present: readonly Stanza[]): Stanza[] {
  const chosen: Stanza[] = [];
  const offerers = new Map<string | undefined, Stanza[]>();
  const offer = (stanza: Stanza): void => {
    const provided = clausesOf(stanza.provides).flatMap((clause) => clause.map(({ name }) => name));
    for (const name of [stanza.package, ...provided]) offerers.set(name, [...(offerers.get(name) ?? []), stanza]);
  };
  const fulfilling = (relation: Relation): Stanza[] =>
    (offerers.get(relation.name) ?? []).filter((stanza) => fulfils(stanza, relation));
  const pending: { asker: Stanza; clause: Relation[]; candidates: Stanza[] }[] = [];
  const take = (asker: Stanza): void => {
    chosen.push(asker);
    offer(asker);
    for (const clause of [...clausesOf(asker["pre-depends"]), ...clausesOf(asker.depends)]) {
      pending.push({ asker, clause, candidates: clause.flatMap((relation) => catalogue.candidates(relation)) });
    }
  };
  present.forEach(offer);
  wanted.forEach(take);
  while (pending.length > 0) {
    // A choice waits, since what has to come anyway may settle it.
    const forced = pending.findIndex(({ candidates }) => candidates.length < 2);
    for (const { asker, clause, candidates } of pending.splice(Math.max(forced, 0), 1)) {
      if (clause.some((relation) => fulfilling(relation).length > 0)) continue;
      if (!candidates[0]) throw conflict(wanted, `${asker.package} needs ${clause[0]?.name}, which Debian 13 lacks`);
      take(candidates[0]);
    }
  }
  for (const stanza of chosen) {
    const enemies = [...clausesOf(stanza.conflicts), ...clausesOf(stanza.breaks)].flat().flatMap(fulfilling);
    const enemy = enemies.find((other) => other !== stanza && chosen.includes(other));
    if (enemy) throw conflict(wanted, `${stanza.package} conflicts with ${enemy.package}`);
  }
  return chosen;
}

function conflict(wanted: readonly Stanza[], reason: string): CrossbakeError {
  const message = `${wanted.map((stanza) => stanza.package).join(", ")} cannot be installed together: ${reason}.`;
  return new CrossbakeError("debian-conflict", message, { hint: "Leave out one of the packages that conflict." });
}
