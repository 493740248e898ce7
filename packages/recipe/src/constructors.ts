import { platformsIn } from "./filter.ts";
import type {
  ArchiveSourceInput,
  DependencyInput,
  DirectorySourceInput,
  FileSourceInput,
  GitSourceInput,
  ProductInput,
  RecipeInput,
} from "./input.ts";
import { listOf, type RecipeShorthand, type Short } from "./shorthand.ts";

type Options<Input, Given extends keyof Input> = Short<Omit<Input, "type" | Given>>;
type ProductOptions = Options<ProductInput, "names" | "variable">;
type PlainProductOptions = Pick<ProductOptions, "dirs" | "platforms">;
type DependencyOptions = Options<DependencyInput, "name">;
type Names = string | readonly string[];

const LISTS = ["mirrors", "names", "dirs", "platforms", "dlopenFlags"];

/** Returns its argument: it is there for the types. */
export function defineRecipe(recipe: RecipeInput): RecipeInput;
export function defineRecipe(recipe: RecipeShorthand): RecipeShorthand;
export function defineRecipe(recipe: RecipeShorthand): RecipeShorthand {
  return recipe;
}

/** An archive, unpacked with its top folder kept. */
export function archiveSource(
  url: string,
  sha256: string,
  options?: Options<ArchiveSourceInput, "url" | "sha256">,
): ArchiveSourceInput {
  return inFull({ ...options, type: "archive", url, sha256 });
}

/** One file, copied as it is. */
export function fileSource(
  url: string,
  sha256: string,
  options?: Options<FileSourceInput, "url" | "sha256">,
): FileSourceInput {
  return inFull({ ...options, type: "file", url, sha256 });
}

/** One commit, cloned into a folder named after the repository. */
export function gitSource(
  url: string,
  commit: string,
  options?: Options<GitSourceInput, "url" | "commit">,
): GitSourceInput {
  return { ...options, type: "git", url, commit };
}

/** The contents of a local folder. */
export function directorySource(path: string, options?: Options<DirectorySourceInput, "path">): DirectorySourceInput {
  return { ...options, type: "directory", path };
}

/** A shared library, named without version or extension: `libz`. */
export function libraryProduct(names: Names, variable: string, options?: ProductOptions): ProductInput {
  return inFull({ ...options, type: "library", names, variable });
}

/** A program, named without `.exe`. */
export function executableProduct(names: Names, variable: string, options?: PlainProductOptions): ProductInput {
  return inFull({ ...options, type: "executable", names, variable });
}

/** Any file, by its path within the prefix. */
export function fileProduct(names: Names, variable: string, options?: PlainProductOptions): ProductInput {
  return inFull({ ...options, type: "file", names, variable });
}

/** A macOS framework, named without `.framework`. */
export function frameworkProduct(names: Names, variable: string, options?: ProductOptions): ProductInput {
  return inFull({ ...options, type: "framework", names, variable });
}

/** A Node-API addon, named without `.node`. */
export function nodeAddonProduct(
  names: Names,
  variable: string,
  options?: Omit<ProductOptions, "dlopenFlags">,
): ProductInput {
  return inFull({ ...options, type: "nodeAddon", names, variable });
}

/** Needed to build and to run. */
export function dependency(name: string, options?: DependencyOptions): DependencyInput {
  return inFull({ ...options, type: "link", name });
}

/** Needed only to build, such as headers or a static library. */
export function buildDependency(name: string, options?: DependencyOptions): DependencyInput {
  return inFull({ ...options, type: "build", name });
}

/** A tool that the script runs, built for the building machine. */
export function hostBuildDependency(name: string, options?: DependencyOptions): DependencyInput {
  return inFull({ ...options, type: "host", name });
}

/** Needed only to run. */
export function runtimeDependency(name: string, options?: DependencyOptions): DependencyInput {
  return inFull({ ...options, type: "runtime", name });
}

/** Makes a list of each lone item, so that a program which reads the result meets one form. */
function inFull<Input>(fields: NoInfer<Short<Input>>): Input {
  const entries = Object.entries(fields as object).map(([key, value]) => {
    if (value === undefined || !LISTS.includes(key)) return [key, value];
    return [key, key === "platforms" ? platformsIn(value) : listOf(value)];
  });
  return Object.fromEntries(entries);
}
