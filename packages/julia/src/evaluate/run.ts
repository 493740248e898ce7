import type { Downloads } from "../downloads.ts";
import { Unsupported } from "../errors.ts";
import { BUILDER, REPLACED_HELPERS } from "../library/builder.ts";
import { COLLECTIONS } from "../library/collections.ts";
import { functions } from "../library/define.ts";
import { OPERATORS } from "../library/operators.ts";
import { PLATFORMS } from "../library/platforms.ts";
import { downloadsModule, JSON_MODULE, STREAMS } from "../library/streams.ts";
import { STRINGS } from "../library/strings.ts";
import { surroundings } from "../library/surroundings.ts";
import type { Repository } from "../repository.ts";
import { type Keywords, Struct, type Value } from "../values.ts";
import { CALL_RULES, include } from "./calls.ts";
import { Evaluator, Jump } from "./evaluator.ts";
import { EXPRESSION_RULES } from "./expressions.ts";
import { MACRO_LIBRARY, MACRO_RULES } from "./macros.ts";
import { Scope } from "./scope.ts";
import { STATEMENT_RULES } from "./statements.ts";

const RULES = { ...EXPRESSION_RULES, ...CALL_RULES, ...MACRO_RULES, ...STATEMENT_RULES };
/** All of them hold the one library. */
const MODULES = "Base Sys BinaryPlatforms Iterators BinaryBuilder BinaryBuilderBase Pkg Types GitTools".split(" ");

/** Evaluates a recipe, and hands each call of `build_tarballs` to `onBuild`. */
export function runRecipe(
  repository: Repository,
  downloads: Downloads,
  onBuild: (values: Value[], keywords: Keywords) => void,
): void {
  const library = new Scope("library");
  const members = {
    ...OPERATORS,
    ...COLLECTIONS,
    ...STRINGS,
    ...PLATFORMS,
    ...BUILDER,
    ...REPLACED_HELPERS,
    ...STREAMS,
    ...MACRO_LIBRARY,
    ...surroundings(repository),
  };
  for (const [name, value] of Object.entries(members)) library.variables.set(name, value);
  for (const name of MODULES) library.variables.set(name, new Struct("Module", library.variables));
  // Their names mean something else outside them.
  for (const [name, own] of Object.entries({
    JSON: JSON_MODULE,
    JSON3: JSON_MODULE,
    Downloads: downloadsModule(downloads),
  }))
    library.variables.set(name, new Struct("Module", new Map(Object.entries(own))));
  const record = functions({ build_tarballs: (values, keywords) => onBuild(values, keywords) ?? null });
  library.variables.set("build_tarballs", record.build_tarballs ?? null);
  const main = new Scope("global", library);
  library.variables.set("Main", new Struct("Module", main.variables));
  try {
    include(repository.file, main, new Evaluator(RULES, repository, downloads));
  } catch (error) {
    if (!(error instanceof Jump)) throw error;
    if (error.kind !== "return") throw new Unsupported(`${error.kind} outside a loop`);
  }
}
