import { Unsupported } from "../errors.ts";
import { getField, getIndex, setIndex } from "../library/access.ts";
import { at, child, type Node } from "../syntax/parse.ts";
import { itemsOf, Struct, type Value } from "../values.ts";
import type { Evaluator } from "./evaluator.ts";
import { Scope } from "./scope.ts";

/** `x::T` without its type. */
export function untyped(node: Node): Node {
  const isAnnotated = node.type === "BinaryExpression" && ["::", "where"].includes(child(node, 1).text);
  return isAnnotated ? untyped(child(node, 0)) : node;
}

/** Gives `value` to a name, a pattern of names, an index or a field. With `declare`, names are new in `scope`. */
export function bind(written: Node, value: Value, scope: Scope, evaluator: Evaluator, declare = false): void {
  const target = untyped(written);
  const { type, text, children } = target;
  if (type === "Escaped") bind(child(target, 0), value, scope.caller ?? scope, evaluator, declare);
  else if (type === "Identifier") {
    if (declare) scope.variables.set(text, value);
    else scope.assign(text, value);
  } else if (children[0]?.type === "KeywordArguments") {
    for (const name of children[0].children) bind(name, getField(value, name.text), scope, evaluator, declare);
  } else if (type === "TupleExpression" || type === "OpenTuple") {
    for (const [index, part] of children.entries()) {
      const isRest = part.type === "SplatExpression";
      bind(
        isRest ? child(part, 0) : part,
        isRest ? itemsOf(value).slice(index) : getIndex([...itemsOf(value)], index + 1),
        scope,
        evaluator,
        declare,
      );
    }
  } else if (type === "IndexExpression") {
    const collection = evaluator.evaluate(child(target, 0), scope);
    setIndex(collection, indexOf(target, collection, scope, evaluator), value);
  } else {
    const owner = type === "FieldExpression" && evaluator.evaluate(child(target, 0), scope);
    if (!(owner instanceof Struct) || owner.type === "Module")
      throw at(target, new Unsupported(`assigning to a ${type}`));
    owner.fields.set(child(target, -1).text, value);
  }
}

/** The key in `collection[key]`, within which `end` is the last index. */
export function indexOf(node: Node, collection: Value, scope: Scope, evaluator: Evaluator): Value {
  const brackets = child(node, 1);
  if (brackets.children.length > 1) throw new Unsupported("an index of several dimensions");
  const inner = new Scope("block", scope);
  if (/\bend\b/.test(brackets.text.replace(/"[^"]*"/g, ""))) inner.variables.set("end", itemsOf(collection).length);
  return brackets.children[0] ? evaluator.evaluate(brackets.children[0], inner) : 1;
}

/** Calls `visit` in a new scope for each combination of `for` bindings. It returns false to stop. */
export function forEach(
  bindings: readonly Node[],
  scope: Scope,
  evaluator: Evaluator,
  visit: (scope: Scope) => boolean,
): boolean {
  const [first, ...rest] = bindings;
  if (!first) return visit(scope);
  return [...itemsOf(evaluator.evaluate(child(first, -1), scope))].every((item) => {
    const inner = new Scope("block", scope);
    bind(child(first, 0), item, inner, evaluator, true);
    return forEach(rest, inner, evaluator, visit);
  });
}
