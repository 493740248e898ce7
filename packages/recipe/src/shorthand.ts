import type { Compiler, DependencyInput, RecipeInput } from "./input.ts";

export type OneOrMany<Item> = Item | readonly Item[];

/** The same fields, of which each list may be given as its one item. */
export type Short<Input> = { [Key in keyof Input]: ShortField<Input[Key]> };
type ShortField<Field> = Field extends readonly (infer Item)[] ? OneOrMany<Short<Item>> : Short<Field>;

type Language = Compiler | "cxx" | "cpp";

/** A name, `name@range`, or the fields, in which the type defaults to `link`. */
export type DependencyShorthand =
  string | (Short<Omit<DependencyInput, "type">> & Partial<Pick<DependencyInput, "type">>);

/** A recipe that may use the short forms. `RecipeInput` has none, so that programs can read its fields. */
export interface RecipeShorthand extends Short<Omit<RecipeInput, "script" | "test" | "compilers" | "dependencies">> {
  /** The bash that builds and installs into `$prefix`, as one text or as lines. Give this or `scriptFile`. */
  script?: OneOrMany<string>;
  /** Bash that is run against the packaged tarball. */
  test?: OneOrMany<string>;
  /** By default C and C++. */
  compilers?: OneOrMany<Language | Uppercase<Language> | Capitalize<Language>>;
  dependencies?: OneOrMany<DependencyShorthand>;
}

export function listOf<Item>(written: OneOrMany<Item> | undefined): Item[] {
  if (written === undefined) return [];
  return Array.isArray(written) ? [...written] : [written as Item];
}

/** The schema has let only these spellings through. */
export function compilerNamed(written: string): Compiler {
  return written.toLowerCase().replace(/^c(xx|pp)$/, "c++") as Compiler;
}
