import { Thrown, Unsupported } from "../errors.ts";
import { child, type Node } from "../syntax/parse.ts";
import { asBoolean, Callable, Struct, type Value } from "../values.ts";
import { bind, forEach, untyped } from "./binding.ts";
import { type Evaluator, Jump, type Rule } from "./evaluator.ts";
import { operate } from "./expressions.ts";
import { define } from "./functions.ts";
import { Scope } from "./scope.ts";

const only = (nodes: readonly Node[], type: string): Node[] => nodes.filter((node) => node.type === type);
const apartFrom = (nodes: readonly Node[], ...types: string[]): Node[] =>
  nodes.filter((node) => !types.includes(node.type));

/** Runs a loop's body once. False after `break`. */
function iterate(body: readonly Node[], scope: Scope, evaluator: Evaluator): boolean {
  try {
    evaluator.block(body, scope);
    return true;
  } catch (jump) {
    if (jump instanceof Jump && jump.kind !== "return") return jump.kind === "continue";
    throw jump;
  }
}

/** The names that `x`, `x = 1` or `x, y` declares. */
function declaredBy(node: Node): string[] {
  const target = untyped(node.type === "Assignment" ? child(node, 0) : node);
  return target.type === "Identifier" ? [target.text] : target.children.flatMap(declaredBy);
}

const block: Rule = ({ children }, scope, evaluator) => evaluator.block(children, scope);
const jump =
  (kind: Jump["kind"]): Rule =>
  (node, scope, evaluator) => {
    throw new Jump(kind, block(node, scope, evaluator));
  };

/** The library is in every scope already, so only a new name or a local module's names need work. */
const imports: Rule = (node, scope) => {
  for (const selection of only(node.children, "SelectedImport")) {
    const module = scope.get(child(selection, 0).text.replace(/^.*\./, ""));
    for (const item of selection.children.slice(1)) {
      const [name, alias] =
        item.type === "ImportAlias" ? [child(item, 0).text, child(item, -1).text] : [item.text, item.text];
      const value = module instanceof Struct ? module.fields.get(name) : undefined;
      if (value !== undefined) scope.variables.set(alias, value);
    }
  }
  return null;
};

export const STATEMENT_RULES: Record<string, Rule> = {
  ...{
    Program: block,
    BeginStatement: block,
    ConstStatement: block,
    UsingStatement: imports,
    ImportStatement: imports,
  },
  ...{ ReturnStatement: jump("return"), BreakStatement: jump("break"), ContinueStatement: jump("continue") },
  ExportStatement: () => null,
  Assignment(node, scope, evaluator) {
    const [target, { text: operator }, source] = [child(node, 0), child(node, 1), child(node, 2)];
    if (untyped(target).type === "CallExpression") return define(target, [source], scope, evaluator);
    if (operator.startsWith(".")) throw new Unsupported(`the operator ${operator}`);
    const before = operator === "=" ? undefined : evaluator.evaluate(target, scope);
    const given = evaluator.evaluate(source, scope);
    const value = before === undefined ? given : operate(operator.slice(0, -1), [before, given], scope);
    bind(target, value, scope, evaluator);
    return value;
  },
  FunctionDefinition(node, scope, evaluator) {
    const [signature, ...body] = node.children;
    // The grammar takes a return type for the first statement.
    return define(child(signature ?? node, 0), body[0]?.text.startsWith("::") ? body.slice(1) : body, scope, evaluator);
  },
  IfStatement({ children }, scope, evaluator) {
    const branches = [
      apartFrom(children, "ElseIfClause", "ElseClause"),
      ...only(children, "ElseIfClause").map((clause) => clause.children),
    ];
    const taken = branches.find(([condition]) => condition && asBoolean(evaluator.evaluate(condition, scope)));
    return evaluator.block(taken?.slice(1) ?? only(children, "ElseClause")[0]?.children ?? [], scope);
  },
  ForStatement({ children }, scope, evaluator) {
    forEach(only(children, "ForBinding"), scope, evaluator, (inner) =>
      iterate(apartFrom(children, "ForBinding"), inner, evaluator),
    );
    return null;
  },
  WhileStatement(node, scope, evaluator) {
    while (asBoolean(evaluator.evaluate(child(node, 0), scope))) {
      if (!iterate(node.children.slice(1), new Scope("block", scope), evaluator)) break;
    }
    return null;
  },
  LetStatement({ children }, scope, evaluator) {
    const inner = new Scope("block", scope);
    for (const binding of only(children, "LetBinding").map((each) => child(each, 0))) {
      const isSet = binding.type === "Assignment";
      bind(
        isSet ? child(binding, 0) : binding,
        isSet ? evaluator.evaluate(child(binding, -1), inner) : null,
        inner,
        evaluator,
        true,
      );
    }
    return evaluator.block(apartFrom(children, "LetBinding"), inner);
  },
  LocalStatement({ children }, scope, evaluator) {
    for (const name of children.flatMap(declaredBy)) scope.variables.set(name, scope.variables.get(name) ?? null);
    return evaluator.block(only(children, "Assignment"), scope);
  },
  GlobalStatement({ children }, scope, evaluator) {
    for (const name of children.flatMap(declaredBy)) scope.globalNames.add(name);
    return evaluator.block(only(children, "Assignment"), scope);
  },
  TryStatement({ children }, scope, evaluator) {
    const [handler] = only(children, "CatchClause");
    try {
      return evaluator.block(apartFrom(children, "CatchClause", "FinallyClause"), new Scope("block", scope));
    } catch (error) {
      if (!(error instanceof Thrown) || !handler) throw error;
      const inner = new Scope("block", scope);
      const exception = new Struct("ErrorException", new Map([["text", error.detail ?? error.construct]]));
      for (const { text } of only(handler.children, "ExceptionCapture")) inner.variables.set(text.trim(), exception);
      return evaluator.block(apartFrom(handler.children, "ExceptionCapture"), inner);
    } finally {
      evaluator.block(only(children, "FinallyClause")[0]?.children ?? [], new Scope("block", scope));
    }
  },
  ModuleDefinition(node, scope, evaluator) {
    const [name, inner] = [child(node, 0).text, new Scope("global", scope.global.parent)];
    const module = new Struct("Module", inner.variables);
    for (const holder of [scope, inner]) holder.variables.set(name, module);
    evaluator.block(node.children.slice(1), inner);
    return module;
  },
  StructDefinition(node, scope) {
    const type = /\w+/.exec(child(node, 0).text)?.[0] ?? "";
    const fields = node.children.slice(1).map(untyped);
    if (fields.some((field) => field.type !== "Identifier")) throw new Unsupported("a struct with a constructor");
    const build = (values: Value[]): Value =>
      new Struct(type, new Map(fields.map(({ text }, index) => [text, values[index] ?? null])));
    scope.variables.set(type, new Callable(type, build));
    return null;
  },
};
