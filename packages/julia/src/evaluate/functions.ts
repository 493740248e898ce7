import { NeedsDownload, NoMethod, Thrown, Unsupported } from "../errors.ts";
import { REPLACED_HELPERS } from "../library/builder.ts";
import { isOfType } from "../library/operators.ts";
import { child, type Node } from "../syntax/parse.ts";
import { Callable, Dict, type Keywords, Sym, Tuple, typeOf, type Value } from "../values.ts";
import { bind, untyped } from "./binding.ts";
import { type Evaluator, Jump } from "./evaluator.ts";
import { Scope } from "./scope.ts";

interface Parameter {
  /** A name or a pattern. */
  target: Node;
  types: string[];
  fallback?: Node;
  isRest: boolean;
}

interface Method {
  positional: Parameter[];
  keywords: Parameter[];
  body: readonly Node[];
  scope: Scope;
}

const methodsOf = new WeakMap<Callable, Method[]>();
const basesOf = new WeakMap<Callable, Callable | undefined>();

/** Adds a method to the function that `signature`, a call, names. */
export function define(signature: Node, body: readonly Node[], scope: Scope, evaluator: Evaluator): Value {
  const call = untyped(signature);
  if (call.type !== "CallExpression") return lambda(call.children, body, scope, evaluator);
  const name = child(call, 0);
  if (name.type !== "Identifier") throw new Unsupported("a method for another module's function", name.text);
  const replacement = Object.hasOwn(REPLACED_HELPERS, name.text) ? REPLACED_HELPERS[name.text] : undefined;
  const existing = scope.variables.get(name.text);
  const earlier = (existing instanceof Callable && methodsOf.get(existing)) || [];
  const methods = [methodOf(child(call, 1).children, body, scope), ...earlier];
  // An imported function of the library gains the method, and keeps its own.
  const extended =
    existing instanceof Callable ? (methodsOf.has(existing) ? basesOf.get(existing) : existing) : undefined;
  const callable = replacement ?? functionOf(name.text, methods, evaluator, extended);
  scope.assign(name.text, callable);
  return callable;
}

export function lambda(
  parameters: readonly Node[],
  body: readonly Node[],
  scope: Scope,
  evaluator: Evaluator,
): Callable {
  return functionOf("a function", [methodOf(parameters, body, scope)], evaluator);
}

function functionOf(name: string, methods: Method[], evaluator: Evaluator, base?: Callable): Callable {
  const callable = new Callable(name, (values, keywords) => {
    const fitting = methods.filter((method) =>
      methods.length === 1 && !base ? takes(method, values.length) : fits(method, values),
    );
    // The newest of the most specific, as a redefinition replaces the method before it.
    const specificity = ({ positional }: Method): number => positional.filter(({ types }) => types.length > 0).length;
    const [method] = fitting.sort((left, right) => specificity(right) - specificity(left));
    if (!method && base) return base.call(values, keywords);
    if (!method) throw new NoMethod(`a call of ${name} that no method fits`, values.map(typeOf).join(", "));
    try {
      return run(method, values, keywords, evaluator);
    } catch (error) {
      // A list of sources can wait for a build. Nothing else that a download decides can.
      if (error instanceof NeedsDownload && /sources$/.test(name) && evaluator.downloads.postpone()) return [];
      throw error;
    }
  });
  methodsOf.set(callable, methods);
  basesOf.set(callable, base);
  return callable;
}

function methodOf(parameters: readonly Node[], body: readonly Node[], scope: Scope): Method {
  const keywords = parameters.find(({ type }) => type === "KeywordArguments")?.children ?? [];
  const positional = parameters.filter(({ type }) => type !== "KeywordArguments");
  return { positional: positional.map(parameterOf), keywords: keywords.map(parameterOf), body, scope };
}

function parameterOf(node: Node): Parameter {
  if (node.type === "KwArg" || node.type === "Assignment")
    return { ...parameterOf(child(node, 0)), fallback: child(node, -1) };
  if (node.type === "SplatExpression") return { ...parameterOf(child(node, 0)), isRest: true };
  const annotation = untyped(node) === node && !node.text.startsWith("::") ? "" : child(node, -1).text;
  const listed = /^Union\{(.*)\}$/s.exec(annotation)?.[1] ?? annotation;
  // What a collection holds is not looked at.
  const types = /^Val\{/.test(listed) ? [listed] : (listed.replace(/\{[^{}]*\}/g, "").match(/\w+(?![\w.])/g) ?? []);
  const target = node.text.startsWith("::") ? { ...node, type: "Identifier", text: "_", children: [] } : untyped(node);
  return { target, types, isRest: false };
}

function takes({ positional }: Method, count: number): boolean {
  const needed = positional.filter(({ fallback, isRest }) => !fallback && !isRest).length;
  return count >= needed && (count <= positional.length || positional.some(({ isRest }) => isRest));
}

function fits(method: Method, values: readonly Value[]): boolean {
  const accepts = (value: Value, index: number): boolean => {
    const { types = [] } = method.positional[index] ?? method.positional.at(-1) ?? {};
    return types.length === 0 || types.some((type) => isOfType(value, type));
  };
  return takes(method, values.length) && values.every(accepts);
}

function run(method: Method, values: Value[], keywords: Keywords, evaluator: Evaluator): Value {
  const scope = new Scope("function", method.scope);
  const give = ({ target, fallback }: Parameter, value: Value | undefined): void => {
    if (value === undefined && !fallback) throw new Thrown("a keyword is missing", target.text);
    bind(
      target,
      value === undefined && fallback ? evaluator.evaluate(fallback, scope) : (value ?? null),
      scope,
      evaluator,
      true,
    );
  };
  for (const [index, parameter] of method.positional.entries())
    give(parameter, parameter.isRest ? new Tuple(values.slice(index)) : values[index]);
  const left = new Map(keywords);
  for (const parameter of method.keywords) {
    const rest = parameter.isRest
      ? [...left].reduce((all, [name, value]) => all.set(new Sym(name), value), new Dict())
      : undefined;
    give(parameter, rest ?? left.get(parameter.target.text));
    if (rest) left.clear();
    else left.delete(parameter.target.text);
  }
  if (left.size > 0) throw new Thrown("a keyword is not accepted", [...left.keys()].join(", "));
  try {
    return evaluator.block(method.body, scope);
  } catch (jump) {
    if (jump instanceof Jump && jump.kind === "return") return jump.value;
    throw jump;
  }
}
