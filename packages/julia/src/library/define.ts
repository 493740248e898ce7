import { Unsupported } from "../errors.ts";
import { Callable, type Keywords, type Value } from "../values.ts";

/** A function of the library. It may take keywords only if it declares the second parameter. */
export type Native = (values: Value[], keywords: Keywords) => Value;
export type Library = Record<string, Value>;

export function functions(natives: Record<string, Native>): Library {
  return Object.fromEntries(
    Object.entries(natives).map(([name, native]) => [
      name,
      new Callable(name, (values, keywords) => {
        if (native.length < 2) allowOnly(keywords, name);
        return native(values, keywords);
      }),
    ]),
  );
}

export function allowOnly(keywords: Keywords, owner: string, ...known: string[]): void {
  const unknown = [...keywords.keys()].find((name) => !known.includes(name));
  if (unknown) throw new Unsupported(`the keyword ${unknown} of ${owner}`);
}

/** Julia lets `f(x, y)` be written `f(y)(x)` for comparisons and tests. */
export function curried(test: (subject: Value, fixed: Value) => Value): Native {
  return ([first = null, second]) =>
    second === undefined ? new Callable("fixed", ([subject = null]) => test(subject, first)) : test(first, second);
}

const LARGEST = 4 * 1024 * 1024;

/** A recipe could otherwise double a string or a list until memory runs out, well within its steps. */
export function withinSize(length: number): void {
  if (length > LARGEST) throw new Unsupported("a value this large", `over ${LARGEST} items`);
}
