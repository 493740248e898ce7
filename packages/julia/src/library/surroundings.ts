import { dirname, resolve } from "node:path";
import { Thrown, Unsupported } from "../errors.ts";
import type { Repository } from "../repository.ts";
import { asString, Dict, getTypeName, JuliaPlatform, Struct, show, type Value } from "../values.ts";
import { Version } from "../version.ts";
import { functions, type Library } from "./define.ts";
import { parseJuliaPlatform } from "./platforms.ts";
import { isBuffer, take } from "./streams.ts";

/** The Julia that BinaryBuilder runs on. */
const JULIA_VERSION = new Version(1, 7, 3);

/** A recipe sees no arguments and no environment, so that it means the same everywhere. */
export function surroundings(repository: Repository): Library {
  const { file } = repository;
  const fail = (values: Value[]): never => {
    throw new Thrown("it raises an error", values.map(show).join("").slice(0, 200));
  };
  const textOf = (origin: Value | undefined): string =>
    isBuffer(origin) ? take(origin) : repository.read(asString(origin));
  const lines = ([origin]: Value[]): Value => textOf(origin).replace(/\n$/, "").split("\n");
  return {
    ARGS: [],
    ENV: new Dict(),
    VERSION: JULIA_VERSION,
    // The recipes of compilers use it to leave out shards that they do not need.
    bootstrap_list: [],
    default_host_platform: new JuliaPlatform(parseJuliaPlatform("x86_64-linux-musl-cxx11")),
    ...functions({
      ...{ error: fail, throw: fail, ArgumentError: ([message = null]) => message },
      isdefined: ([module, name]) => module instanceof Struct && module.fields.has(show(name ?? null)),
      pwd: () => dirname(file),
      abspath: (parts) => resolve(dirname(file), ...parts.map(asString)),
      isfile: ([path]) => repository.kindOf(asString(path)) === "file",
      isdir: ([path]) => repository.kindOf(asString(path)) === "folder",
      readdir: ([path = "."]) => repository.list(asString(path)),
      tree_hash: ([path]) => [...repository.treeHash(asString(path))],
      ...{ readlines: lines, eachline: lines },
      read: ([origin, type]) => {
        if (getTypeName(type) !== "String") throw new Unsupported("reading bytes");
        return textOf(origin);
      },
    }),
  };
}
