import type { Downloads } from "../downloads.ts";
import { Unsupported } from "../errors.ts";
import { withinSize } from "../library/define.ts";
import type { Repository } from "../repository.ts";
import { at, type Node } from "../syntax/parse.ts";
import type { Value } from "../values.ts";
import type { Scope } from "./scope.ts";

export type Rule = (node: Node, scope: Scope, evaluator: Evaluator) => Value;

const MOST_STEPS = 5_000_000;
const DEEPEST = 600;

/** Walks a tree by a table of rules, within bounds on steps, depth and size. */
export class Evaluator {
  #steps = 0;
  #depth = 0;

  constructor(
    private readonly rules: Readonly<Record<string, Rule>>,
    readonly repository: Repository,
    readonly downloads: Downloads,
  ) {}

  evaluate(node: Node, scope: Scope): Value {
    this.#depth++;
    try {
      if (++this.#steps > MOST_STEPS) throw new Unsupported("this many steps", `over ${MOST_STEPS}`);
      if (this.#depth > DEEPEST) throw new Unsupported("calls nested this deep");
      const rule = this.rules[node.type];
      if (!rule) throw new Unsupported(`a ${node.type}`, node.text.split("\n")[0]?.slice(0, 40));
      const value = rule(node, scope, this);
      if (typeof value === "string" || Array.isArray(value)) withinSize(value.length);
      // Work on a long list counts by its length.
      if (Array.isArray(value)) this.#steps += value.length >> 4;
      return value;
    } catch (error) {
      // A value that holds itself overflows the stack.
      const failure = error instanceof RangeError ? new Unsupported("a value this large or deep") : error;
      throw failure instanceof Unsupported ? at(node, failure) : failure;
    } finally {
      this.#depth--;
    }
  }

  /** The value of the last node. */
  block(nodes: readonly Node[], scope: Scope): Value {
    let value: Value = null;
    for (const node of nodes) value = this.evaluate(node, scope);
    return value;
  }
}

/** Leaves a function or a loop. It is no `Error`, which would cost a stack trace each time. */
export class Jump {
  constructor(
    readonly kind: "return" | "break" | "continue",
    readonly value: Value = null,
  ) {}
}
