import { join, posix } from "node:path";
import type { Tree } from "@crossbake/audit";
import { shellQuote } from "@crossbake/core";
import { LICENSE_FILE, type RecipeInput } from "@crossbake/recipe";

/** Its `sources` are those beside the project's own. */
export type Proposal = RecipeInput & { script: string };

/** Where a project came from. */
export interface Origin {
  /** Its address or path. */
  origin: string;
  /** Whether it is the user's own folder, which the recipe reads anew at each build. */
  isFolder: boolean;
}

/** An unpacked source, seen from its top folder. */
export class Project {
  readonly top: string;
  /** The paths of its files. */
  readonly files: string[];

  constructor(private readonly tree: Tree) {
    const tops = tree.entries.filter(({ folder }) => folder === ".");
    this.top = tops.length === 1 && tops[0]?.type === "directory" ? tops[0].path : ".";
    this.files = tree.entries
      .filter(({ path, type }) => type === "file" || (type === "symlink" && tree.resolve(path)?.type === "file"))
      .map(({ path }) => (this.top === "." ? path : path.slice(this.top.length + 1)));
  }

  get folder(): string {
    return join(this.tree.folder, this.top);
  }

  get licenses(): string[] {
    return this.files.filter((path) => !path.includes("/") && LICENSE_FILE.test(path));
  }

  get hasCxx(): boolean {
    return this.files.some((path) => /\.(cc|cpp|cxx)$/.test(path));
  }

  has(path: string): boolean {
    return this.tree.resolve(this.inSources(path))?.type === "file";
  }

  read(path: string): string | undefined {
    return this.tree.resolve(this.inSources(path))?.readText();
  }

  /** A path as a recipe names it. */
  inSources(path: string): string {
    return posix.join(this.top, path);
  }

  /** A script that runs these commands in the top folder. */
  script(commands: readonly string[]): string {
    return `${[...(this.top === "." ? [] : [`cd ${pathWord(this.top)}`]), ...commands].join("\n")}\n`;
  }

  /** Small packages often keep their licence in the README. */
  licenseCommands(): string[] {
    const readme = this.files.filter(
      (path) => /^readme[^/]*$/i.test(path) && /licen[cs]e/i.test(this.read(path) ?? ""),
    );
    const files = this.licenses.length > 0 ? this.licenses : readme.slice(0, 1);
    return files.length > 0 ? [`install_license ${files.map(pathWord).join(" ")}`] : [];
  }
}

/** A path as one word of a command, which is not taken for an option. */
export function pathWord(path: string): string {
  return shellQuote(path.replace(/^-/, "./-"));
}

export function recipeName(name: string): string {
  return name.replace(/[^\w.+-]/g, "_").replace(/^\W+/, "") || "package";
}

export function recipeVersion(upstream: string): Pick<Proposal, "version" | "upstreamVersion"> {
  const version = [...(upstream.match(/\d+/g) ?? []), 0, 0].slice(0, 3).map(Number).join(".");
  return { version, upstreamVersion: upstream === version ? undefined : upstream };
}

/** What a project states of itself, without the fields that it leaves out. Its version is semantic already. */
export function stated(fields: Partial<Proposal>): Partial<Proposal> {
  const { name, version, homepage } = fields;
  const given = Object.entries({
    ...fields,
    name: name && recipeName(name),
    description: fields.description?.replace(/\s+/g, " ").trim(),
    homepage: homepage && /^https?:\/\//.test(homepage) ? homepage : undefined,
  }).filter(([, value]) => value);
  return { ...Object.fromEntries(given), ...(version && { upstreamVersion: undefined }) };
}
