import { dirname, resolve } from "node:path";
import { Thrown, Unsupported } from "../errors.ts";
import { getIndex } from "../library/access.ts";
import { child, type Node, parseJulia } from "../syntax/parse.ts";
import { asString, Callable, itemsOf, type Keywords, show, Tuple, typeOf, type Value } from "../values.ts";
import type { Evaluator, Rule } from "./evaluator.ts";
import { lambda } from "./functions.ts";
import type { Scope } from "./scope.ts";

const MOST_KEPT_TREES = 200;
/** By file and text. A tree's recipes share a few large files. */
const trees = new Map<string, Node>();

export function include(file: string, scope: Scope, evaluator: Evaluator): Value {
  const text = evaluator.repository.read(file);
  const tree = trees.get(file + text) ?? parseJulia(text, file);
  trees.delete(file + text);
  trees.set(file + text, tree);
  if (trees.size > MOST_KEPT_TREES) trees.delete(trees.keys().next().value ?? "");
  return evaluator.evaluate(tree, scope.global);
}

/** `include` reads its path relative to the file that names it. */
export function includeAt({ file }: Node, scope: Scope, evaluator: Evaluator): Callable {
  return new Callable("include", ([path]) => include(resolve(dirname(file), asString(path)), scope, evaluator));
}

/** The values of arguments, or of a tuple's or vector's items, with splats spread. */
export function argumentsOf(nodes: readonly Node[], scope: Scope, evaluator: Evaluator): [Value[], Keywords] {
  const [values, keywords]: [Value[], Keywords] = [[], new Map()];
  const addKeyword = (node: Node): void => {
    if (node.type === "KwArg") keywords.set(child(node, 0).text, evaluator.evaluate(child(node, -1), scope));
    else if (node.type === "Identifier" || node.type === "FieldExpression")
      keywords.set(node.text.replace(/.*\./, ""), evaluator.evaluate(node, scope));
    else {
      const given =
        node.type === "SplatExpression" ? evaluator.evaluate(child(node, 0), scope) : [evaluator.evaluate(node, scope)];
      const names = given instanceof Tuple ? given.names : [];
      for (const [index, item] of itemsOf(given).entries()) {
        keywords.set(names[index] ?? show(getIndex(item, 1)), names[index] ? item : getIndex(item, 2));
      }
    }
  };
  for (const node of nodes) {
    if (node.type === "KeywordArguments") for (const keyword of node.children) addKeyword(keyword);
    else if (node.type === "KwArg") addKeyword(node);
    else if (node.type === "SplatExpression")
      for (const item of itemsOf(evaluator.evaluate(child(node, 0), scope))) values.push(item);
    else values.push(evaluator.evaluate(node, scope));
  }
  return [values, keywords];
}

/** Calls a function, or with `dotted` maps it over those of its arguments that are collections. */
export function apply(callee: Value | undefined, values: Value[], keywords: Keywords, dotted: boolean): Value {
  if (!(callee instanceof Callable)) throw new Unsupported(`calling a ${typeOf(callee ?? null)}`);
  const isSpread = (value: Value): boolean => Array.isArray(value) || typeOf(value) === "Tuple";
  const lengths = dotted ? values.filter(isSpread).map((value) => itemsOf(value).length) : [];
  if (lengths.length === 0) return callee.call(values, keywords);
  const length = lengths.find((each) => each !== 1) ?? 1;
  if (lengths.some((each) => each !== 1 && each !== length)) throw new Thrown("lengths differ in a broadcast");
  const itemOf = (value: Value, index: number): Value =>
    isSpread(value) ? (itemsOf(value)[index] ?? itemsOf(value)[0] ?? null) : value;
  return Array.from({ length }, (_, index) =>
    callee.call(
      values.map((value) => itemOf(value, index)),
      keywords,
    ),
  );
}

export const CALL_RULES: Record<string, Rule> = {
  CallExpression(node, scope, evaluator) {
    const part = (type: string): Node | undefined =>
      node.children.find((candidate, index) => index > 0 && candidate.type === type);
    const callee = evaluator.evaluate(child(node, 0), scope);
    const [values, keywords] = argumentsOf(part("Arguments")?.children ?? [], scope, evaluator);
    const block = part("DoClause")?.children;
    if (block) {
      const parameters = block[0]?.type === "Parameters" ? block[0].children : undefined;
      values.unshift(lambda(parameters ?? [], block.slice(parameters ? 1 : 0), scope, evaluator));
    }
    return apply(callee, values, keywords, part(".") !== undefined);
  },
};
