import { type Platform, triplet } from "@crossbake/platform";
import { Thrown, Unsupported } from "./errors.ts";
import { Version } from "./version.ts";

/** `null` is `nothing`, a number is an integer, and a character is a string. */
export type Value =
  | null
  | boolean
  | number
  | string
  | Value[]
  | Sym
  | Version
  | RegExp
  | Tuple
  | Dict
  | Struct
  | JuliaPlatform
  | Callable;
export type Keywords = Map<string, Value>;

export class Sym {
  constructor(readonly name: string) {}
}

/** Also a named tuple, and with the kind `Pair`, a pair. */
export class Tuple {
  constructor(
    readonly items: readonly Value[],
    readonly names: readonly string[] = [],
    readonly kind: "Tuple" | "Pair" = "Tuple",
  ) {}
}

/** Also a set. Julia's order of entries is its hash table's, and here it is that of insertion. */
export class Dict {
  readonly entries = new Map<string, [key: Value, value: Value]>();

  constructor(readonly kind: "Dict" | "Set" = "Dict") {}

  get(key: Value): Value | undefined {
    return this.entries.get(identityOf(key))?.[1];
  }

  set(key: Value, value: Value): this {
    this.entries.set(identityOf(key), [key, value]);
    return this;
  }
}

/** An instance of a struct, a module or a type, with its fields. */
export class Struct {
  constructor(
    readonly type: string,
    readonly fields: Map<string, Value> = new Map(),
  ) {}
}

/** Recipes change a platform's tags in place. */
export class JuliaPlatform {
  readonly tags = new Dict();

  constructor({ arch, os, tags }: Platform) {
    for (const [key, value] of Object.entries(arch === "any" ? {} : { arch, os, ...tags })) this.tags.set(key, value);
  }

  get value(): Platform {
    const { arch = "any", os = "any", ...tags } = Object.fromEntries(this.tags.entries.values());
    return { arch, os, tags } as Platform;
  }
}

export class Callable {
  constructor(
    readonly name: string,
    readonly call: (values: Value[], keywords: Keywords) => Value,
  ) {}
}

export function pair(first: Value, second: Value): Tuple {
  return new Tuple([first, second], ["first", "second"], "Pair");
}

export function typeOf(value: Value): string {
  if (value === null) return "Nothing";
  if (typeof value !== "object")
    return { boolean: "Bool", number: "Int", string: "String" }[typeof value as string] ?? "";
  if (Array.isArray(value)) return "Vector";
  if (value instanceof Tuple || value instanceof Dict) return value.kind;
  if (value instanceof Struct) return value.type;
  if (value instanceof JuliaPlatform) return value.tags.entries.size > 0 ? "Platform" : "AnyPlatform";
  return value instanceof Sym
    ? "Symbol"
    : value instanceof Version
      ? "VersionNumber"
      : value instanceof RegExp
        ? "Regex"
        : "Function";
}

/** A type is its constructor or, where it has none, a struct that holds its name. */
export function getTypeName(type: Value | undefined): string | undefined {
  if (type instanceof Callable) return type.name;
  return type instanceof Struct && type.type === "Type" ? asString(type.fields.get("name")) : undefined;
}

/** Equal for values that Julia's `==` finds equal. */
export function identityOf(value: Value): string {
  if (typeof value !== "object" || value === null) return JSON.stringify(value);
  const sorted = (entries: Iterable<[Value, Value]>): string =>
    [...entries]
      .map((entry) => entry.map(identityOf).join("="))
      .sort()
      .join();
  if (value instanceof JuliaPlatform) return `Platform${identityOf(value.tags)}`;
  if (value instanceof Dict) return `{${sorted(value.entries.values())}}`;
  if (value instanceof Struct) return `${value.type}{${sorted(value.fields)}}`;
  if (Array.isArray(value) || value instanceof Tuple) return `${typeOf(value)}[${itemsOf(value).map(identityOf)}]`;
  return `${typeOf(value)} ${"name" in value ? value.name : value}`;
}

export function equal(left: Value, right: Value): boolean {
  return left === right || (typeof left === "object" && identityOf(left) === identityOf(right));
}

export function compare(left: Value, right: Value): number {
  if (left instanceof Version && right instanceof Version) return left.compare(right);
  if (typeof left === "number" && typeof right === "number") return left - right;
  if (typeof left === "string" && typeof right === "string") return Number(left > right) - Number(left < right);
  if (left instanceof Tuple && right instanceof Tuple) {
    return left.items.map((item, index) => compare(item, right.items[index] ?? null)).find(Boolean) ?? 0;
  }
  throw new Unsupported(`the order of a ${typeOf(left)} and a ${typeOf(right)}`);
}

/** What a `for` loop sees. */
export function itemsOf(value: Value | undefined): readonly Value[] {
  if (Array.isArray(value)) return value;
  if (value instanceof Tuple) return value.items;
  if (value instanceof Dict)
    return [...value.entries.values()].map(([key, item]) => (value.kind === "Set" ? key : pair(key, item)));
  if (typeof value === "string") return [...value];
  if (value instanceof Struct && value.fields.has("captures")) return itemsOf(value.fields.get("captures"));
  throw new Unsupported(`iterating over a ${typeOf(value ?? null)}`);
}

/** What `string` and interpolation give. */
export function show(value: Value): string {
  if (value === null) return "nothing";
  if (value instanceof Sym) return value.name;
  if (typeof value !== "object" || value instanceof Version) return String(value);
  if (value instanceof Struct && value.fields.has("text")) return show(value.fields.get("text") ?? null);
  if (Array.isArray(value)) return showVector(value);
  throw new Unsupported(`printing a ${typeOf(value)}`);
}

/** What `repr` gives: Julia's text for the value. */
export function represent(value: Value): string {
  if (typeof value === "string") return JSON.stringify(value).replaceAll("$", "\\$");
  return value instanceof Sym ? `:${value.name}` : value instanceof Version ? `v"${value}"` : show(value);
}

/** Julia names the items' type where their text does not imply it. */
function showVector(items: readonly Value[]): string {
  const [type = "Any", other] = new Set(items.map(typeOf));
  if (other || type === "Bool") throw new Unsupported("printing this Vector");
  return `${["Int", "String", "Symbol"].includes(type) ? "" : type}[${items.map(represent).join(", ")}]`;
}

export function asString(value: Value | undefined): string {
  if (typeof value === "string") return value;
  throw mismatch("String", value);
}

export function asNumber(value: Value | undefined): number {
  if (typeof value === "number" || typeof value === "boolean") return Number(value);
  throw mismatch("Int", value);
}

export function asBoolean(value: Value | undefined): boolean {
  if (typeof value === "boolean") return value;
  throw mismatch("Bool", value);
}

export function asVector(value: Value | undefined): Value[] {
  if (Array.isArray(value)) return value;
  throw mismatch("Vector", value);
}

export function asPlatform(value: Value | undefined): Platform {
  if (value instanceof JuliaPlatform) return value.value;
  throw mismatch("Platform", value);
}

export function invoke(callee: Value | undefined, ...values: Value[]): Value {
  if (callee instanceof Callable) return callee.call(values, new Map());
  throw mismatch("Function", callee);
}

export function tripletOf(value: Value | undefined): string {
  return triplet(asPlatform(value));
}

export function missingKey(key: Value): Thrown {
  return new Thrown("a key or index is not found", identityOf(key));
}

function mismatch(wanted: string, value: Value | undefined): Unsupported {
  return new Unsupported(`a ${value === undefined ? "missing argument" : typeOf(value)} in the place of a ${wanted}`);
}
