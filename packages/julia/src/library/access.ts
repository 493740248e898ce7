import { Unsupported } from "../errors.ts";
import {
  asNumber,
  asString,
  Dict,
  itemsOf,
  JuliaPlatform,
  missingKey,
  Struct,
  Sym,
  show,
  Tuple,
  typeOf,
  type Value,
} from "../values.ts";
import { Version } from "../version.ts";

/** `collection[key]`, or undefined where there is no such key. */
export function lookUp(collection: Value | undefined, key: Value): Value | undefined {
  if (collection instanceof JuliaPlatform) return collection.tags.get(key);
  if (collection instanceof Dict) return collection.get(key);
  if (key instanceof Sym && collection instanceof Tuple) return collection.items[collection.names.indexOf(key.name)];
  if (collection instanceof Struct && (key instanceof Sym || typeof key === "string"))
    return lookUp(collection.fields.get("named"), show(key));
  const items = itemsOf(collection);
  if (!Array.isArray(key)) return items[asNumber(key) - 1];
  const picked = key.every((index) => typeof index === "boolean")
    ? items.filter((_, index) => key[index])
    : key.map((index) => getIndex([...items], index));
  return typeof collection === "string" ? picked.join("") : picked;
}

export function getIndex(collection: Value, key: Value): Value {
  const found = lookUp(collection, key);
  if (found === undefined) throw missingKey(key);
  return found;
}

export function setIndex(collection: Value, key: Value, value: Value): void {
  // BinaryBuilder keeps tags in lower case.
  if (collection instanceof JuliaPlatform) collection.tags.set(asString(key).toLowerCase(), show(value).toLowerCase());
  else if (collection instanceof Dict) collection.set(key, value);
  else if (!Array.isArray(collection) || typeof key !== "number")
    throw new Unsupported(`assigning into a ${typeOf(collection)}`);
  else if (key < 1 || key > collection.length) throw missingKey(key);
  else collection[key - 1] = value;
}

export function getField(owner: Value, name: string): Value {
  const found = fieldOf(owner, name);
  if (found !== undefined) return found;
  const moduleName = owner instanceof Struct && owner.type === "Module" && owner.fields.get("name");
  throw new Unsupported(moduleName ? `${moduleName}.${name}` : `the field ${name} of a ${typeOf(owner)}`);
}

function fieldOf(owner: Value, name: string): Value | undefined {
  if (owner instanceof Struct) return owner.fields.get(name);
  if (owner instanceof Tuple) return owner.items[owner.names.indexOf(name)];
  if (owner instanceof JuliaPlatform) return name === "tags" ? owner.tags : undefined;
  if (!(owner instanceof Version)) return undefined;
  if (name === "major" || name === "minor" || name === "patch") return owner[name];
  if (name !== "prerelease" && name !== "build") return undefined;
  return new Tuple(owner[name]?.split(".").map((part) => (/^\d+$/.test(part) ? Number(part) : part)) ?? []);
}
