import { dirname } from "node:path";
import { Thrown, Unsupported } from "../errors.ts";
import { functions, type Library } from "../library/define.ts";
import { child, type Node } from "../syntax/parse.ts";
import { asBoolean, type Callable, itemsOf, Struct, Sym, type Value } from "../values.ts";
import type { Evaluator, Rule } from "./evaluator.ts";
import { lambda } from "./functions.ts";
import { Scope } from "./scope.ts";

const BUILT_IN: Record<string, (parts: Node[], node: Node, scope: Scope, evaluator: Evaluator) => Value> = {
  __DIR__: (_, { file }) => dirname(file),
  __FILE__: (_, { file }) => file,
  isdefined: ([name], _, scope) => scope.get(name?.text ?? "") !== undefined,
  static: (parts, _, scope, evaluator) => evaluator.block(parts, scope),
  assert: (parts, _, scope, evaluator) => {
    if (asBoolean(evaluator.block(parts.slice(0, 1), scope))) return null;
    throw new Thrown("an assertion fails", parts[0]?.text);
  },
  eval: ([owner, code], _, scope, evaluator) => {
    const module = owner && code && evaluator.evaluate(owner, scope);
    if (!code || !(module instanceof Struct) || module.type !== "Module")
      throw new Unsupported("the macro @eval", "without a module");
    const inner = new Scope("block", scope.global.parent);
    for (const [name, value] of module.fields) inner.variables.set(name, value);
    return evaluator.block(interpolated(code, scope, evaluator), inner);
  },
  // These only print.
  ...Object.fromEntries(["info", "warn", "error", "debug", "show"].map((name) => [name, () => null])),
};

/** Code as a value. It can be printed and spliced, but not taken apart. */
class Code extends Struct {
  constructor(readonly node: Node) {
    super("Expr", new Map([["text", node.text]]));
  }
}

/** The values that `$` has put into quoted code. */
const spliced = new WeakMap<Node, Value>();

class Macro extends Struct {
  constructor(
    readonly expand: Callable,
    readonly module: Scope,
  ) {
    super("Macro");
  }
}

function nodeOf(value: Value, place: Node): Node {
  if (value instanceof Code) return value.node;
  const { file, line } = place;
  if (value instanceof Sym) return { type: "Identifier", text: value.name, children: [], file, line };
  const node = { type: "Spliced", text: place.text, children: [], file, line };
  spliced.set(node, value);
  return node;
}

function interpolated(node: Node, scope: Scope, evaluator: Evaluator): Node[] {
  if (node.type !== "InterpExpression")
    return [{ ...node, children: node.children.flatMap((inner) => interpolated(inner, scope, evaluator)) }];
  const splat = child(node, 0).children.find(({ type }) => type === "SplatExpression");
  const values = splat ? itemsOf(evaluator.evaluate(child(splat, 0), scope)) : [evaluator.block(node.children, scope)];
  return values.map((value) => nodeOf(value, node));
}

const quote: Rule = (node, scope, evaluator) => {
  const children = node.children.flatMap((inner) => interpolated(inner, scope, evaluator));
  return new Code({ ...node, type: "BeginStatement", children });
};

/** A macro gets literals as their values, and names as symbols. */
function argumentOf(node: Node, scope: Scope, evaluator: Evaluator): Value {
  const isLiteral = /^(Integer|Bool|String)Literal$/.test(node.type) && !/^\w+"|\$/.test(node.text);
  if (isLiteral) return evaluator.evaluate(node, scope);
  return node.type === "Identifier" ? new Sym(node.text) : new Code(node);
}

export const MACRO_LIBRARY: Library = functions({
  esc: ([value = null]) => {
    if (!(value instanceof Code || value instanceof Sym)) return value;
    const node = nodeOf(value, { type: "", text: "", children: [], file: "a macro", line: 1 });
    return new Code({ ...node, type: "Escaped", children: [node] });
  },
});

export const MACRO_RULES: Record<string, Rule> = {
  ...{ QuoteExpression: quote, QuoteStatement: quote },
  Spliced: (node) => spliced.get(node) ?? null,
  Escaped: (node, scope, evaluator) => evaluator.evaluate(child(node, 0), scope.caller ?? scope),
  MacroDefinition(node, scope, evaluator) {
    const signature = child(child(node, 0), 0);
    const expand = lambda(child(signature, 1).children, node.children.slice(1), scope, evaluator);
    scope.global.variables.set(`@${child(signature, 0).text}`, new Macro(expand, scope.global));
    return null;
  },
  MacrocallExpression(node, scope, evaluator) {
    const [, module, name = ""] = /^(?:(\w+)\.)?.*?@(\w*)/s.exec(child(node, 0).text) ?? [];
    const [parts, owner] = [node.children[1]?.children ?? [], scope.get(module ?? "")];
    const macro = owner instanceof Struct ? owner.fields.get(`@${name}`) : scope.get(`@${name}`);
    if (!(macro instanceof Macro)) {
      if (!Object.hasOwn(BUILT_IN, name)) throw new Unsupported(`the macro @${name}`);
      return BUILT_IN[name]?.(parts, node, scope, evaluator) ?? null;
    }
    const values = parts.map((part) => argumentOf(part, scope, evaluator));
    // What is not escaped sees the macro's own module, and its variables stay within the expansion.
    const expansion = new Scope("block", macro.module, scope);
    return evaluator.evaluate(nodeOf(macro.expand.call(values, new Map()), node), expansion);
  },
};
