import { Unsupported } from "../errors.ts";
import { endOfBrackets, quoteAt } from "./mask.ts";
import { type Node, parseJulia } from "./parse.ts";

const ESCAPES: Record<string, string> = { n: "\n", t: "\t", r: "\r", e: "\x1b", a: "\x07", b: "\b", f: "\f", v: "\v" };
const NAME = /[\p{L}_][\p{L}\p{N}_]*(?:!(?!=)[\p{L}\p{N}_]*)*/uy;

const pieces = new WeakMap<Node, (string | Node)[]>();

/** The text of a prefixed string, in which a backslash matters only before a quote. */
export function rawText(literal: string): string {
  const [body = ""] = dedent([bodyOf(literal)], literal);
  return body.replace(/(\\+)("|$)/g, (_, slashes: string, quote: string) => "\\".repeat(slashes.length >> 1) + quote);
}

/** A plain string as text and the code between. */
export function stringPieces(node: Node): (string | Node)[] {
  const known = pieces.get(node);
  if (known) return known;
  const body = bodyOf(node.text);
  const [texts, codes]: [string[], Node[]] = [[""], []];
  for (let at = 0; at < body.length; ) {
    if (body[at] !== "$") {
      const length = body[at] === "\\" ? 2 : 1;
      texts[texts.length - 1] += body.slice(at, at + length);
      at += length;
      continue;
    }
    NAME.lastIndex = at + 1;
    const end = body[at + 1] === "(" ? endOfBrackets(body, at + 1) : NAME.exec(body) && NAME.lastIndex;
    if (!end) throw new Unsupported("a $ that starts no interpolation");
    codes.push(parseJulia(body.slice(at + 1, end), node.file, node.line + body.slice(0, at).split("\n").length - 1));
    texts.push("");
    at = end;
  }
  const all = dedent(texts, node.text).flatMap((text, index) => [unescaped(text), codes[index] ?? ""]);
  pieces.set(node, all);
  return all;
}

export function unescaped(text: string): string {
  return text.replace(
    /\\(\n[ \t]*|x\p{AHex}{1,2}|u\p{AHex}{1,4}|U\p{AHex}{1,8}|[0-7]{1,3}|.)/gsu,
    (_, code: string) => {
      if (code.startsWith("\n")) return "";
      if (/^[0-7]/.test(code)) return String.fromCharCode(Number.parseInt(code, 8));
      if (code.length > 1 && /^[xuU]/.test(code)) return String.fromCodePoint(Number.parseInt(code.slice(1), 16));
      if (!Object.hasOwn(ESCAPES, code) && !"\\\"'$`".includes(code))
        throw new Unsupported("an invalid escape", `\\${code}`);
      return ESCAPES[code] ?? code;
    },
  );
}

function bodyOf(literal: string): string {
  const { length } = quoteAt(literal, 0) ?? "";
  return literal.slice(length, -length);
}

/** Triple quotes drop a first newline, and the indentation that all lines share. The closing quotes' line counts too. */
function dedent(texts: readonly string[], literal: string): string[] {
  if (!literal.startsWith('"""')) return [...texts];
  const indents = texts.flatMap((text) =>
    [...text.matchAll(/\n([ \t]*)(?![ \t\n])/g)].map(([, indent = ""]) => indent),
  );
  let shared = indents[0] ?? "";
  for (const indent of indents) while (!indent.startsWith(shared)) shared = shared.slice(0, -1);
  return texts.map((text, index) => text.replaceAll(`\n${shared}`, "\n").replace(/^\n/, index === 0 ? "" : "\n"));
}
