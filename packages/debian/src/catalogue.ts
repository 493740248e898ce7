import { parseStanzas, type Stanza } from "./control.ts";
import { compareVersions } from "./version.ts";

/** One name of a field such as Depends, with its bound. */
export interface Relation {
  name: string;
  operator?: string;
  version?: string;
}

const ORDERS: Record<string, number[]> = { "<<": [-1], "<=": [-1, 0], "=": [0], ">=": [0, 1], ">>": [1] };
const PRIORITIES = ["required", "important", "standard", "optional", "extra"];

/** The binary packages of one index. A paragraph is parsed only when it is asked for. */
export class Catalogue {
  readonly #paragraphs = new Map<string, string[]>();
  readonly #providers = new Map<string, string[]>();

  add(paragraph: string): void {
    const name = /^Package: *(\S+)/m.exec(paragraph)?.[1] ?? "";
    this.#paragraphs.set(name, [...(this.#paragraphs.get(name) ?? []), paragraph]);
    for (const { name: offered } of clausesOf(/^Provides:(.*)/m.exec(paragraph)?.[1]).flat()) {
      this.#providers.set(offered, [...(this.#providers.get(offered) ?? []), name]);
    }
  }

  get names(): Iterable<string> {
    return this.#paragraphs.keys();
  }

  /** The newest version of a real package. */
  find(name: string): Stanza | undefined {
    const versions = (this.#paragraphs.get(name) ?? []).flatMap(parseStanzas);
    return versions.sort((left, right) => compareVersions(right.version ?? "", left.version ?? ""))[0];
  }

  /** Those of `names` that are real packages. */
  findAll(names: readonly string[]): Stanza[] {
    return names.map((name) => this.find(name)).filter((stanza) => stanza !== undefined);
  }

  /** The packages that fulfil a relation: the one of that name, and then its providers, the most usual first. */
  candidates(relation: Relation): Stanza[] {
    const rank = ({ priority = "optional" }: Stanza): number => PRIORITIES.indexOf(priority);
    const providers = this.findAll(this.#providers.get(relation.name) ?? []);
    const all = [...this.findAll([relation.name]), ...providers.sort((left, right) => rank(left) - rank(right))];
    return all.filter((stanza) => fulfils(stanza, relation));
  }
}

/** A field such as Depends: all of its clauses are needed, and any one relation of each. */
export function clausesOf(field: string | undefined): Relation[][] {
  const relationOf = (text: string): Relation[] => {
    const [, name, operator, version] = /^\s*([^\s:(]+)(?::\S+)?\s*(?:\(\s*([<=>]+)\s*([^\s)]+))?/.exec(text) ?? [];
    return name === undefined ? [] : [{ name, operator, version }];
  };
  return field?.trim() ? field.split(",").map((clause) => clause.split("|").flatMap(relationOf)) : [];
}

export function fulfils(stanza: Stanza, { name, operator, version = "" }: Relation): boolean {
  const offers = [{ name: stanza.package, version: stanza.version }, ...clausesOf(stanza.provides).flat()];
  const isWithin = (offered: string | undefined): boolean =>
    operator === undefined ||
    (offered !== undefined && (ORDERS[operator] ?? []).includes(Math.sign(compareVersions(offered, version))));
  return offers.some((offer) => offer.name === name && isWithin(offer.version));
}
