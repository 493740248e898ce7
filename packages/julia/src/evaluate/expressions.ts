import { Unsupported } from "../errors.ts";
import { getField, getIndex } from "../library/access.ts";
import { concatenate } from "../library/collections.ts";
import { regexOf } from "../library/strings.ts";
import { child, type Node } from "../syntax/parse.ts";
import { rawText, stringPieces, unescaped } from "../syntax/strings.ts";
import { asBoolean, Callable, getTypeName, invoke, Struct, Sym, show, Tuple, type Value } from "../values.ts";
import { Version } from "../version.ts";
import { forEach, indexOf } from "./binding.ts";
import { apply, argumentsOf, includeAt } from "./calls.ts";
import type { Evaluator, Rule } from "./evaluator.ts";
import { lambda } from "./functions.ts";
import type { Scope } from "./scope.ts";

const COMPARISON = /^(==|!=|<|<=|>|>=|≤|≥|≠|===|!==)$/;
const PREFIXED_STRINGS: Record<string, (text: string) => Value> = {
  raw: (text) => text,
  v: (text) => Version.parse(text),
  r: (text) => regexOf(text),
  s: (text) => new Struct("SubstitutionString", new Map([["text", text]])),
};

export function operate(operator: string, values: Value[], scope: Scope): Value {
  const callee = scope.get(operator.replace(/^\./, ""));
  if (callee === undefined) throw new Unsupported(`the operator ${operator}`);
  return apply(callee, values, new Map(), operator.startsWith("."));
}

const named: Rule = (node, scope, evaluator) => {
  const { text } = node;
  if (text === "include") return includeAt(node, scope, evaluator);
  const value = scope.get(text);
  if (value === undefined) throw new Unsupported(`the name ${text}`, "it is not defined here");
  return value;
};

const binary: Rule = (node, scope, evaluator) => {
  const [left, { text: operator }, right] = [child(node, 0), child(node, 1), child(node, 2)];
  const value = (side: Node): Value => evaluator.evaluate(side, scope);
  if (operator === "&&") return asBoolean(value(left)) && value(right);
  if (operator === "||") return asBoolean(value(left)) || value(right);
  if (operator === "::") return value(left);
  // The grammar nests `a < b < c` and `a:b:c`, which Julia reads as one.
  const inner = left.type === "BinaryExpression" ? child(left, 1).text : "";
  if (COMPARISON.test(operator) && COMPARISON.test(inner))
    return asBoolean(value(left)) && operate(operator, [value(child(left, 2)), value(right)], scope);
  if (operator === ":" && inner === ":") return operate(":", [child(left, 0), child(left, 2), right].map(value), scope);
  return operate(operator, [value(left), value(right)], scope);
};

const tuple: Rule = ({ children }, scope, evaluator) => {
  const [values, keywords] = argumentsOf(children, scope, evaluator);
  return new Tuple([...values, ...keywords.values()], [...keywords.keys()]);
};

function generate(
  body: Node,
  [clause, ...rest]: readonly Node[],
  scope: Scope,
  evaluator: Evaluator,
  items: Value[],
): boolean {
  if (!clause) return items.push(evaluator.evaluate(body, scope)) > 0;
  if (clause.type === "GenFilter")
    return !asBoolean(evaluator.block(clause.children, scope)) || generate(body, rest, scope, evaluator, items);
  // Of `for a in x, b in y`, the first varies fastest.
  return forEach(clause.children.toReversed(), scope, evaluator, (inner) =>
    generate(body, rest, inner, evaluator, items),
  );
}

const inner: Rule = (node, scope, evaluator) => evaluator.block(node.children, scope);

export const EXPRESSION_RULES: Record<string, Rule> = {
  ...{ Identifier: named, Operator: named, end: named, begin: () => 1 },
  ...{ ParenExpression: inner, ComprehensionExpression: inner, Condition: inner, Type: inner },
  ...{ BinaryExpression: binary, TupleExpression: tuple, OpenTuple: tuple },
  BoolLiteral: ({ text }) => text === "true",
  IntegerLiteral: ({ text }) => Number(text.replaceAll("_", "")),
  // It can be passed on and printed, but not computed with.
  FloatLiteral: ({ text }) =>
    new Struct("Float64", new Map([["text", Number(text).toString().replace(/^\d+$/, "$&.0")]])),
  CharLiteral: ({ text }) => unescaped(text.slice(1, -1)),
  Symbol: ({ text }) => new Sym(text.slice(1)),
  StringLiteral(node, scope, evaluator) {
    const prefix = node.text.slice(0, node.text.indexOf('"'));
    if (Object.hasOwn(PREFIXED_STRINGS, prefix))
      return PREFIXED_STRINGS[prefix]?.(rawText(node.text.slice(prefix.length))) ?? null;
    if (prefix) throw new Unsupported(`a ${prefix}"…" string`);
    return stringPieces(node)
      .map((piece) => (typeof piece === "string" ? piece : show(evaluator.evaluate(piece, scope))))
      .join("");
  },
  JuxtapositionExpression(node, scope, evaluator) {
    const [left, right] = [evaluator.evaluate(child(node, 0), scope), child(node, 1)];
    return left instanceof RegExp
      ? regexOf(left.source, right.text)
      : operate("*", [left, evaluator.evaluate(right, scope)], scope);
  },
  UnaryExpression: (node, scope, evaluator) =>
    operate(child(node, 0).text, [evaluator.evaluate(child(node, 1), scope)], scope),
  TernaryExpression: (node, scope, evaluator) =>
    evaluator.evaluate(child(node, asBoolean(evaluator.evaluate(child(node, 0), scope)) ? 1 : 2), scope),
  VectorExpression: ({ children }, scope, evaluator) => argumentsOf(children, scope, evaluator)[0],
  MatrixExpression({ children: rows }, scope, evaluator) {
    if (rows.some(({ children }) => children.length > 1)) throw new Unsupported("a matrix");
    return concatenate(
      argumentsOf(
        rows.flatMap(({ children }) => children),
        scope,
        evaluator,
      )[0],
    );
  },
  Generator(node, scope, evaluator) {
    const items: Value[] = [];
    generate(child(node, 0), node.children.slice(1), scope, evaluator, items);
    return items;
  },
  IndexExpression(node, scope, evaluator) {
    const collection = evaluator.evaluate(child(node, 0), scope);
    // `String[…]` is a vector of that type.
    if (getTypeName(collection)) return evaluator.evaluate(child(node, 1), scope);
    return getIndex(collection, indexOf(node, collection, scope, evaluator));
  },
  ParametrizedExpression(node, scope, evaluator) {
    const type = evaluator.evaluate(child(node, 0), scope);
    // Only here does a parameter tell values apart.
    if (getTypeName(type) !== "Val") return type;
    return new Callable("Val", () => invoke(type, evaluator.block(child(node, 1).children, scope)));
  },
  FieldExpression: (node, scope, evaluator) =>
    getField(evaluator.evaluate(child(node, 0), scope), child(node, -1).text),
  ArrowFunctionExpression(node, scope, evaluator) {
    const head = child(node, 0);
    const parameters = head.type === "TupleExpression" || head.type === "ParenExpression" ? head.children : [head];
    return lambda(parameters, [child(node, -1)], scope, evaluator);
  },
};
