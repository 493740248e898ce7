import { realpathSync } from "node:fs";
import { dirname, resolve } from "node:path";
import { Thrown, Unsupported } from "../errors.ts";
import { BUILDER, REPLACED_HELPERS } from "../library/builder.ts";
import { COLLECTIONS } from "../library/collections.ts";
import { functions, type Library } from "../library/define.ts";
import { OPERATORS } from "../library/operators.ts";
import { PLATFORMS } from "../library/platforms.ts";
import { STRINGS } from "../library/strings.ts";
import type { Repository } from "../repository.ts";
import { asString, Dict, getTypeName, type Keywords, Struct, show, type Value } from "../values.ts";
import { Version } from "../version.ts";
import { CALL_RULES, include } from "./calls.ts";
import { Evaluator, Jump } from "./evaluator.ts";
import { EXPRESSION_RULES } from "./expressions.ts";
import { Scope } from "./scope.ts";
import { STATEMENT_RULES } from "./statements.ts";

const RULES = { ...EXPRESSION_RULES, ...CALL_RULES, ...STATEMENT_RULES };
/** All of them hold the one library. */
const MODULES = "Base Sys BinaryPlatforms Iterators BinaryBuilder BinaryBuilderBase Pkg Types".split(" ");
/** The Julia that BinaryBuilder runs on. */
const JULIA_VERSION = new Version(1, 7, 3);

/** Evaluates a recipe, and hands each call of `build_tarballs` to `onBuild`. */
export function runRecipe(
  file: string,
  repository: Repository,
  onBuild: (values: Value[], keywords: Keywords) => void,
): void {
  const real = realpathSync(file);
  const library = new Scope("library");
  const members = {
    ...OPERATORS,
    ...COLLECTIONS,
    ...STRINGS,
    ...PLATFORMS,
    ...BUILDER,
    ...REPLACED_HELPERS,
    ...surroundings(real, repository),
  };
  for (const [name, value] of Object.entries(members)) library.variables.set(name, value);
  for (const name of MODULES) library.variables.set(name, new Struct("Module", library.variables));
  const record = functions({ build_tarballs: (values, keywords) => onBuild(values, keywords) ?? null });
  library.variables.set("build_tarballs", record.build_tarballs ?? null);
  const main = new Scope("global", library);
  library.variables.set("Main", new Struct("Module", main.variables));
  try {
    include(real, main, new Evaluator(RULES, repository));
  } catch (error) {
    if (!(error instanceof Jump)) throw error;
    if (error.kind !== "return") throw new Unsupported(`${error.kind} outside a loop`);
  }
}

/** A recipe sees no arguments and no environment, so that it means the same everywhere. */
function surroundings(file: string, repository: Repository): Library {
  const fail = (values: Value[]): never => {
    throw new Thrown("it raises an error", values.map(show).join("").slice(0, 200));
  };
  return {
    ARGS: [],
    ENV: new Dict(),
    VERSION: JULIA_VERSION,
    ...functions({
      ...{
        error: fail,
        throw: fail,
        ArgumentError: ([message = null]) => message,
        println: () => null,
        print: () => null,
      },
      isdefined: ([module, name]) => module instanceof Struct && module.fields.has(show(name ?? null)),
      pwd: () => dirname(file),
      abspath: (parts) => resolve(dirname(file), ...parts.map(asString)),
      isfile: ([path]) => repository.kindOf(asString(path)) === "file",
      isdir: ([path]) => repository.kindOf(asString(path)) === "folder",
      readdir: ([path = "."]) => repository.list(asString(path)),
      readlines: ([path]) => repository.read(asString(path)).replace(/\n$/, "").split("\n"),
      read: ([path, type]) => {
        if (getTypeName(type) !== "String") throw new Unsupported("reading bytes");
        return repository.read(asString(path));
      },
    }),
  };
}
