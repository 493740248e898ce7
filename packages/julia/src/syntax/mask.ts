const CHARACTER = /'(?:\\.[^'\n]*|[^\\'\n])'/uy;
const ENDS_A_VALUE = /[\p{L}\p{N}_)\]}']/u;
const ENDS_A_PREFIX = /[\p{L}\p{N}_]/u;

/**
 * Blanks out comments and the bodies of strings, keeping every offset. The grammar stumbles over inner quotes,
 * which nearly half of all scripts hold, so strings are read from the original text instead.
 */
export function maskForGrammar(text: string): string {
  let masked = "";
  for (let at = 0; at < text.length; ) {
    const end = endOfToken(text, at);
    const quote = quoteAt(text, at);
    const token = text.slice(at, end);
    if (token.startsWith("#")) masked += token.replace(/[^\n]/g, " ");
    else if (!quote || token.length < 2 * quote.length) masked += token;
    else {
      // A prefix is drawn into the quotes, or the grammar may take it for a name and the string for a new statement.
      const prefix = quote.startsWith('"') ? (/[A-Za-z]*$/.exec(text.slice(Math.max(0, at - 20), at))?.[0] ?? "") : "";
      const mark = quote.charAt(0);
      masked =
        masked.slice(0, masked.length - prefix.length) + mark + "_".repeat(prefix.length + token.length - 2) + mark;
    }
    at = end;
  }
  return masked;
}

/** The offset after the bracket that closes the one at `from`. */
export function endOfBrackets(text: string, from: number): number {
  let [at, depth] = [from, 0];
  do {
    depth += Number(text[at] === "(") - Number(text[at] === ")");
    at = endOfToken(text, at);
  } while (depth > 0 && at < text.length);
  return at;
}

export function quoteAt(text: string, at: number): string | undefined {
  const character = text.charAt(at);
  if (character !== '"' && character !== "`") return undefined;
  return text.startsWith(character.repeat(3), at) ? character.repeat(3) : character;
}

/** The end of the comment, string or character literal at `at`; otherwise of that one character. */
function endOfToken(text: string, at: number): number {
  if (text[at] === "#") return endOfComment(text, at);
  const quote = quoteAt(text, at);
  if (quote) return endOfString(text, at, quote);
  CHARACTER.lastIndex = at;
  const isCharacter = text[at] === "'" && !ENDS_A_VALUE.test(text.charAt(at - 1));
  return at + ((isCharacter && CHARACTER.exec(text)?.[0].length) || 1);
}

function endOfString(text: string, from: number, quote: string): number {
  const interpolates = !ENDS_A_PREFIX.test(text.charAt(from - 1));
  let at = from + quote.length;
  while (at < text.length && !text.startsWith(quote, at)) {
    at = interpolates && text.startsWith("$(", at) ? endOfBrackets(text, at + 1) : at + (text[at] === "\\" ? 2 : 1);
  }
  return Math.min(at + quote.length, text.length);
}

function endOfComment(text: string, from: number): number {
  if (text[from + 1] !== "=") return text.includes("\n", from) ? text.indexOf("\n", from) : text.length;
  const marks = /#=|=#/g;
  marks.lastIndex = from;
  let depth = 0;
  for (let mark = marks.exec(text); mark; mark = marks.exec(text)) {
    depth += mark[0] === "#=" ? 1 : -1;
    if (depth === 0) return marks.lastIndex;
  }
  return text.length;
}
