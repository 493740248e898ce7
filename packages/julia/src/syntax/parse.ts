import type { SyntaxNode } from "@lezer/common";
import { parser } from "@plutojl/lezer-julia";
import { Unsupported } from "../errors.ts";
import { maskForGrammar } from "./mask.ts";

/** A node of the grammar's tree, without its brackets and keywords. */
export interface Node {
  type: string;
  text: string;
  children: Node[];
  file: string;
  line: number;
}

const DEEPEST = 400;
/** Tokens whose names are not capitalised, but which carry meaning. */
const KEPT_TOKENS = ["in", "isa", "where", "."];

const BLOCK = /^Program$|^(If|For|While|Let|Begin|Try)Statement$|Clause$|Definition$/;
/** In a long block, the grammar may end these at the `f` of `f(x)`, and start the body with `(x)`. */
const HEADS = ["Condition", "ForBinding", "LetBinding"];

export function parseJulia(text: string, file: string, firstLine = 1): Node {
  const lineStarts = [...text.matchAll(/\n/g)].map(({ index }) => index);
  let passed = 0;
  const convert = (node: SyntaxNode, depth: number): Node => {
    while ((lineStarts[passed] ?? text.length) < node.from) passed++;
    const own: Node = {
      type: node.name,
      text: text.slice(node.from, node.to),
      children: [],
      file,
      line: firstLine + passed,
    };
    if (node.type.isError)
      throw at(own, new Unsupported("this syntax", `near ${JSON.stringify(text.slice(node.from, node.from + 20))}`));
    if (depth > DEEPEST) throw at(own, new Unsupported("nesting this deep"));
    for (let child = node.firstChild; child; child = child.nextSibling) {
      const isIndexEnd = (child.name === "end" || child.name === "begin") && /Vector|Binary|Paren/.test(node.name);
      const isKept = child.type.isError || /^[A-Z]/.test(child.name) || KEPT_TOKENS.includes(child.name) || isIndexEnd;
      const before = child.prevSibling;
      const isSplit = BLOCK.test(node.name) && before?.to === child.from && /[([]/.test(text.charAt(child.from));
      if (isSplit && !HEADS.includes(before.name))
        throw at(own, new Unsupported("this syntax", text.slice(child.from, child.from + 20)));
      if (isSplit) {
        own.children.push(rejoin(own.children.pop() as Node, text.slice(child.from, child.to)));
      } else if (isKept) own.children.push(convert(child, depth + 1));
    }
    return own.type === "BinaryExpression" ? mendNegatedCall(own) : own;
  };
  return convert(parser.parse(maskForGrammar(text)).topNode, 0);
}

/** The grammar reads `!in(a, b)` and `!isa(a, b)` as a test of the operator `!` against a tuple. */
function mendNegatedCall(node: Node): Node {
  const [left, word, right] = node.children;
  if (left?.type !== "Operator" || left.text !== "!" || !word || !right) return node;
  if (!/^(Tuple|Paren)Expression$/.test(right.type)) throw at(node, new Unsupported("this syntax", node.text));
  const children = [
    { ...word, type: "Identifier" },
    { ...right, type: "Arguments" },
  ];
  return { ...node, type: "UnaryExpression", children: [left, { ...node, type: "CallExpression", children }] };
}

function rejoin(head: Node, rest: string): Node {
  const last = child(head, -1);
  const whole = child(parseJulia(`(${last.text}${rest})`, last.file, last.line), 0);
  return { ...head, children: [...head.children.slice(0, -1), child(whole, 0)] };
}

export function at<Failure extends Unsupported>({ file, line }: Node, error: Failure): Failure {
  error.place ??= `${file}:${line}`;
  return error;
}

export function child(node: Node, index: number): Node {
  const found = node.children.at(index);
  if (found) return found;
  throw at(node, new Unsupported(`this ${node.type}`));
}
