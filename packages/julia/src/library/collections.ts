import { Thrown } from "../errors.ts";
import {
  asBoolean,
  asNumber,
  asVector,
  compare,
  Dict,
  identityOf,
  invoke,
  itemsOf,
  JuliaPlatform,
  type Keywords,
  missingKey,
  pair,
  Struct,
  Sym,
  Tuple,
  type Value,
} from "../values.ts";
import { getField, getIndex, lookUp } from "./access.ts";
import { allowOnly, functions, type Library, type Native, withinSize } from "./define.ts";

const passes =
  (test: Value | undefined) =>
  (item: Value): boolean =>
    asBoolean(invoke(test, item));

/** The items of `f(collection)`, or those of `f(function, collection)` mapped. */
function mapped([first, second]: Value[]): readonly Value[] {
  return second === undefined ? itemsOf(first) : itemsOf(second).map((item) => invoke(first, item));
}

function add(collection: Value, items: readonly Value[]): Value {
  for (const item of [...items]) {
    if (!(collection instanceof Dict)) asVector(collection).push(item);
    else if (collection.kind === "Set") collection.set(item, null);
    else collection.set(getIndex(item, 1), getIndex(item, 2));
  }
  return collection;
}

/** A collection of the same kind as `model`. */
function like(model: Value | undefined, items: readonly Value[]): Value {
  return model instanceof Tuple ? new Tuple(items) : add(model instanceof Dict ? new Dict(model.kind) : [], items);
}

/** Turns a function that returns a new collection into the one, with `!`, that changes its argument. */
function inPlace(native: Native, position = 0): Native {
  return (values, keywords) => {
    const [collection = null, items] = [values.at(position), [...itemsOf(native(values, keywords))]];
    if (collection instanceof Dict) collection.entries.clear();
    else asVector(collection).length = 0;
    return add(collection, items);
  };
}

export function distinct(items: readonly Value[], keyOf = (item: Value): Value => item): Value[] {
  const seen = new Set<string>();
  return items.filter((item) => seen.size < seen.add(identityOf(keyOf(item))).size);
}

function sort([collection]: Value[], keywords: Keywords): Value {
  allowOnly(keywords, "sort", "by", "rev");
  const keyOf = (item: Value): Value => (keywords.has("by") ? invoke(keywords.get("by"), item) : item);
  return itemsOf(collection).toSorted(
    (left, right) => (keywords.get("rev") ? -1 : 1) * compare(keyOf(left), keyOf(right)),
  );
}

function copy(value: Value, deep: boolean): Value {
  const inner = (item: Value): Value => (deep ? copy(item, true) : item);
  if (value instanceof JuliaPlatform) return new JuliaPlatform(value.value);
  if (value instanceof Struct)
    return new Struct(value.type, new Map([...value.fields].map(([name, item]) => [name, inner(item)])));
  if (value instanceof Tuple) return new Tuple(value.items.map(inner), value.names, value.kind);
  return Array.isArray(value) || value instanceof Dict ? like(value, itemsOf(value).map(inner)) : value;
}

export function zip(collections: readonly Value[]): Value[][] {
  const lists = collections.map(itemsOf);
  const length = Math.min(...lists.map((list) => list.length));
  return Array.from({ length }, (_, index) => lists.map((list) => list[index] ?? null));
}

export function concatenate(values: readonly Value[]): Value[] {
  return values.flatMap((value) => (Array.isArray(value) ? value : [value]));
}

function product(collections: Value[]): Value {
  withinSize(collections.reduce<number>((size, collection) => size * itemsOf(collection).length, 1));
  // The first varies fastest.
  const grow = (rows: Value[][], collection: Value): Value[][] =>
    itemsOf(collection).flatMap((item) => rows.map((row) => [...row, item]));
  return collections.reduce(grow, [[]]).map((row) => new Tuple(row));
}

const within =
  (wanted: boolean): Native =>
  ([first, ...others]) => {
    const sets = others.map((other) => new Set(itemsOf(other).map(identityOf)));
    return like(
      first,
      distinct(itemsOf(first)).filter((item) => sets.every((set) => set.has(identityOf(item)) === wanted)),
    );
  };
const filter: Native = ([test, collection]) => like(collection, itemsOf(collection).filter(passes(test)));
const unique: Native = ([first, second]) =>
  second === undefined ? distinct(itemsOf(first)) : distinct(itemsOf(second), (item) => invoke(first, item));
const union: Native = (values) => like(values[0], distinct(values.flatMap(itemsOf)));
const merge: Native = (values) => like(values[0], values.flatMap(itemsOf));
const map: Native = ([callee, ...collections]) => zip(collections).map((row) => invoke(callee, ...row));
const keysOf = (collection: Value | undefined): Value[] => {
  if (collection instanceof JuliaPlatform) return keysOf(collection.tags);
  if (collection instanceof Tuple && collection.names.length > 0) return collection.names.map((name) => new Sym(name));
  return itemsOf(collection).map((item, index) => (collection instanceof Dict ? getIndex(item, 1) : index + 1));
};
const getfield: Native = ([owner = null, name]) => getField(owner, name instanceof Sym ? name.name : "");
const taken = (item: Value | undefined): Value => {
  if (item === undefined) throw new Thrown("a collection is empty");
  return item;
};

export const COLLECTIONS: Library = functions({
  Dict: (values) =>
    add(
      new Dict(),
      values.flatMap((value) => (value instanceof Tuple && value.kind === "Pair" ? [value] : itemsOf(value))),
    ),
  Set: ([items = []]) => add(new Dict("Set"), itemsOf(items)),
  Vector: ([items = []]) => [...itemsOf(items)],
  Tuple: ([items]) => new Tuple(itemsOf(items)),
  Ref: ([value = null]) => new Tuple([value]),
  collect: (values) => [...itemsOf(values.at(-1))],
  copy: ([value = null]) => copy(value, false),
  deepcopy: ([value = null]) => copy(value, true),
  "push!": ([collection = null, ...items]) => add(collection, items),
  "append!": ([collection = null, ...others]) => add(collection, others.flatMap(itemsOf)),
  "pushfirst!": inPlace(([collection, ...items]) => [...items, ...itemsOf(collection)]),
  "prepend!": inPlace(([collection, items]) => [...itemsOf(items), ...itemsOf(collection)]),
  "pop!": ([collection]) => taken(asVector(collection).pop()),
  "popfirst!": ([collection]) => taken(asVector(collection).shift()),
  "empty!": inPlace(() => []),
  "deleteat!": inPlace(([collection, at = null]) =>
    itemsOf(collection).filter(
      (_, index) =>
        !concatenate([at])
          .map(asNumber)
          .includes(index + 1),
    ),
  ),
  "delete!": ([collection = null, key = null]) => {
    const dictionary = collection instanceof JuliaPlatform ? collection.tags : collection;
    if (!(dictionary instanceof Dict)) throw missingKey(key);
    dictionary.entries.delete(identityOf(key));
    return collection;
  },
  ...{ filter, "filter!": inPlace(filter, 1), unique, "unique!": inPlace(unique, -1), sort, "sort!": inPlace(sort) },
  ...{ union, "∪": union, "union!": inPlace(union), merge, "merge!": inPlace(merge), map, product },
  ...{ setdiff: within(false), "setdiff!": inPlace(within(false)), intersect: within(true), "∩": within(true) },
  foreach: (values, keywords) => map(values, keywords) && null,
  vcat: concatenate,
  vec: ([collection]) => asVector(collection),
  flatten: ([collections]) => itemsOf(collections).flatMap(itemsOf),
  reverse: ([collection]) => like(collection, itemsOf(collection).toReversed()),
  zip: (collections) => zip(collections).map((row) => new Tuple(row)),
  enumerate: ([collection]) => itemsOf(collection).map((item, index) => new Tuple([index + 1, item])),
  reduce: ([callee, collection], keywords) => {
    allowOnly(keywords, "reduce", "init");
    const [first, ...rest] = [...keywords.values(), ...itemsOf(collection)];
    return rest.reduce((sum, item) => invoke(callee, sum, item), taken(first));
  },
  any: (values) => mapped(values).some(asBoolean),
  all: (values) => mapped(values).every(asBoolean),
  count: (values) => mapped(values).filter(asBoolean).length,
  minimum: (values) => taken(mapped(values).toSorted(compare)[0]),
  maximum: (values) => taken(mapped(values).toSorted(compare).at(-1)),
  findfirst: ([test, collection]) => asVector(collection).findIndex(passes(test)) + 1 || null,
  findall: ([test, collection]) => asVector(collection).flatMap((item, index) => (passes(test)(item) ? index + 1 : [])),
  length: ([collection]) => itemsOf(collection).length,
  lastindex: ([collection]) => itemsOf(collection).length,
  isempty: ([collection]) => itemsOf(collection).length === 0,
  first: ([collection, count]) =>
    count === undefined
      ? taken(itemsOf(collection)[0])
      : getIndex(collection ?? null, keysOf(collection).slice(0, asNumber(count))),
  last: ([collection, count]) =>
    count === undefined
      ? taken(itemsOf(collection).at(-1))
      : getIndex(collection ?? null, keysOf(collection).slice(-asNumber(count))),
  only: ([collection]) => taken(itemsOf(collection).length === 1 ? itemsOf(collection)[0] : undefined),
  keys: ([collection]) => keysOf(collection),
  eachindex: ([collection]) => keysOf(collection),
  values: ([collection = null]) => keysOf(collection).map((key) => getIndex(collection, key)),
  pairs: ([collection = null]) => keysOf(collection).map((key) => pair(key, getIndex(collection, key))),
  haskey: ([collection, key = null]) => lookUp(collection, key) !== undefined,
  get: ([collection, key = null, fallback = null]) => {
    const found = lookUp(collection, key);
    return found === undefined ? fallback : found;
  },
  getindex: ([collection = null, key = null]) => getIndex(collection, key),
  ...{ getfield, getproperty: getfield },
});
