import { Unsupported } from "../errors.ts";
import {
  asBoolean,
  asNumber,
  asString,
  Callable,
  compare,
  Dict,
  equal,
  getTypeName,
  invoke,
  itemsOf,
  pair,
  represent,
  Struct,
  show,
  Tuple,
  typeOf,
  type Value,
} from "../values.ts";
import { getIndex } from "./access.ts";
import { curried, functions, type Library, withinSize } from "./define.ts";

/** The types that each abstract one stands for. */
const SUBTYPES: Record<string, RegExp> = {
  Any: /./,
  AbstractString: /^String$/,
  Integer: /^(Int|Bool)$/,
  Int64: /^Int$/,
  Number: /^(Int|Bool)$/,
  AbstractVector: /^Vector$/,
  Array: /^Vector$/,
  AbstractArray: /^Vector$/,
  AbstractDict: /^Dict$/,
  NamedTuple: /^Tuple$/,
  IO: /^IOBuffer$/,
  Val: /^Val\{/,
  AbstractPlatform: /Platform$/,
  AbstractSource: /Source$/,
  Product: /Product$/,
  AbstractDependency: /Dependency$/,
};
const PLAIN_TYPES = ["Nothing", "Bool", "Function", "Union"];

export function isOfType(value: Value, type: string): boolean {
  return Object.hasOwn(SUBTYPES, type) ? Boolean(SUBTYPES[type]?.test(typeOf(value))) : typeOf(value) === type;
}

function contains(item: Value, collection: Value): boolean {
  return itemsOf(collection).some((candidate) => equal(item, candidate));
}

function range([first, second, third]: Value[]): Value {
  const [from, step, to] = [asNumber(first), third === undefined ? 1 : asNumber(second), asNumber(third ?? second)];
  const length = Math.max(0, Math.floor((to - from) / step) + 1);
  withinSize(length);
  return Array.from({ length }, (_, index) => from + index * step);
}

function multiply(values: Value[]): Value {
  if (typeof values[0] !== "string") return values.map(asNumber).reduce((left, right) => left * right);
  return values.map(asString).join("");
}

function power([base, exponent]: Value[]): Value {
  if (typeof base !== "string") return asNumber(base) ** asNumber(exponent);
  withinSize(base.length * asNumber(exponent));
  return base.repeat(asNumber(exponent));
}

/** A character moves by an integer, and two of them differ by one. */
function step(left: Value, right: Value, sign: 1 | -1): Value {
  const isCharacter = (value: Value): value is string => typeof value === "string" && [...value].length === 1;
  const [from = 0, by = 0] = [left, right].map((value) =>
    isCharacter(value) ? value.codePointAt(0) : asNumber(value),
  );
  return isCharacter(left) === isCharacter(right) ? from + sign * by : String.fromCodePoint(from + sign * by);
}

function identical(left: Value, right: Value): boolean {
  return Array.isArray(left) || left instanceof Dict ? left === right : equal(left, right);
}

const bitwise =
  (operate: (left: number, right: number) => number) =>
  ([left, right]: Value[]): Value => {
    const result = operate(asNumber(left), asNumber(right));
    return typeof left === "boolean" ? Boolean(result) : result;
  };
const ordered = (test: (order: number) => boolean) => curried((left, right) => test(compare(left, right)));
const [same, different] = [curried(equal), curried((left, right) => !equal(left, right))];
const [atMost, atLeast] = [ordered((order) => order <= 0), ordered((order) => order >= 0)];
const divide = ([left, right]: Value[]): Value => Math.trunc(asNumber(left) / asNumber(right));

export const OPERATORS: Library = {
  ...Object.fromEntries(
    [...Object.keys(SUBTYPES), ...PLAIN_TYPES].map((name) => [name, new Struct("Type", new Map([["name", name]]))]),
  ),
  nothing: null,
  ...functions({
    ...{
      "==": same,
      isequal: same,
      "!=": different,
      "≠": different,
      "<=": atMost,
      "≤": atMost,
      ">=": atLeast,
      "≥": atLeast,
    },
    "<": ordered((order) => order < 0),
    ">": ordered((order) => order > 0),
    "===": curried(identical),
    "!==": curried((left, right) => !identical(left, right)),
    ...{
      in: curried(contains),
      "∈": curried(contains),
      "∉": curried((item, collection) => !contains(item, collection)),
    },
    "+": (values) => values.reduce((left, right) => step(left, right, 1)),
    "-": ([left = null, right]) => (right === undefined ? -asNumber(left) : step(left, right, -1)),
    ...{ "*": multiply, "^": power, repeat: power, "÷": divide, div: divide, ":": range },
    "%": ([left, right]) => asNumber(left) % asNumber(right),
    "&": bitwise((left, right) => left & right),
    "|": bitwise((left, right) => left | right),
    "!": ([value]) =>
      value instanceof Callable
        ? new Callable("!", (values, keywords) => !asBoolean(value.call(values, keywords)))
        : !asBoolean(value),
    "=>": ([first = null, second = null]) => pair(first, second),
    Pair: ([first = null, second = null]) => pair(first, second),
    "|>": ([value = null, callee]) => invoke(callee, value),
    "∘": ([outer, inner]) => new Callable("∘", (values) => invoke(outer, invoke(inner, ...values))),
    isa: ([value = null, type]) => {
      const name = getTypeName(type);
      if (name === undefined || name === "Union") throw new Unsupported("isa with this type");
      return isOfType(value, name);
    },
    isnothing: ([value]) => value === null,
    something: (values) => values.find((value) => value !== null) ?? null,
    isone: ([value]) => value === 1,
    iszero: ([value]) => value === 0,
    Returns: ([value = null]) => new Callable("Returns", () => value),
    identity: ([value = null]) => value,
    ifelse: ([condition, yes = null, no = null]) => (asBoolean(condition) ? yes : no),
    NamedTuple: ([pairs = []]) =>
      new Tuple(
        itemsOf(pairs).map((item) => getIndex(item, 2)),
        itemsOf(pairs).map((item) => show(getIndex(item, 1))),
      ),
    Val: ([value = null]) => new Struct(`Val{${represent(value)}}`),
    tuple: (values) => new Tuple(values),
    min: (values) => values.toSorted(compare)[0] ?? null,
    max: (values) => values.toSorted(compare).at(-1) ?? null,
  }),
};
