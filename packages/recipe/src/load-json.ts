import { invalidRecipe, shown } from "./problem.ts";
import { readRecipeText } from "./recipe-text.ts";

/** The schema nests six deep; the parser recurses, so it needs some bound. */
const MAX_DEPTH = 32;
const SYNTAX = { allowTrailingComma: true };

/** Reads JSON with comments and trailing commas. A repeated key is an error, since one value would be lost. */
export async function readJsonRecipe(file: string): Promise<unknown> {
  const [text, jsonc] = await Promise.all([readRecipeText(file), import("jsonc-parser")]);
  const fail = (line: number, problem: string, hint: string): never => {
    throw invalidRecipe(`${file}:${line + 1}`, problem, hint);
  };
  if (text.trim() === "") fail(0, "the file is empty.", "A recipe needs a name, a version and a script.");
  const keysByDepth: Set<string>[] = [];
  const enter = (_offset: number, _length: number, line: number): void => {
    if (keysByDepth.push(new Set()) > MAX_DEPTH) {
      fail(line, `this nests more than ${MAX_DEPTH} deep.`, "No recipe does: check that this is the right file.");
    }
  };
  const leave = (): void => void keysByDepth.pop();
  jsonc.visit(
    text,
    {
      onObjectBegin: enter,
      onArrayBegin: enter,
      onObjectEnd: leave,
      onArrayEnd: leave,
      onObjectProperty(key, _offset, _length, line) {
        const keys = keysByDepth.at(-1);
        if (keys?.has(key)) fail(line, `the field ${shown(key)} is given twice.`, "Keep one of them.");
        keys?.add(key);
      },
      onError(code, offset, length, line) {
        const problem = jsonc
          .printParseErrorCode(code)
          .replace(/\B[A-Z]/g, " $&")
          .toLowerCase();
        const where = length > 0 ? shown(text.slice(offset, offset + length)) : "the end";
        fail(line, `this is not JSON: ${problem} at ${where}.`, "Strings take straight double quotes, on one line.");
      },
    },
    SYNTAX,
  );
  const tree = jsonc.parseTree(text, [], SYNTAX);
  return tree && jsonc.getNodeValue(tree);
}
