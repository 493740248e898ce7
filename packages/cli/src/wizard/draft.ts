import { existsSync } from "node:fs";
import { mkdir, readFile, rm } from "node:fs/promises";
import { join, relative } from "node:path";
import { CrossbakeError, unlessMissing, writeFileAtomically } from "@crossbake/core";
import { type RecipeInput, recipeModuleText, type SourceInput } from "@crossbake/recipe";

const FORMAT_VERSION = 1;
const STATE = ".crossbake-init.json";
const MODULE = "build_tarballs.ts";
const SCRIPT = "build.sh";

interface State {
  formatVersion: number;
  /** The source as the user named it. */
  given: string;
  /** How many steps are done. */
  step: number;
  recipe: RecipeInput;
  /** The platforms that are still to be tried. */
  untried: string[];
}

/** A recipe in the making. It is saved after each step, so that an interrupted wizard goes on where it stopped. */
export class Draft {
  private constructor(
    readonly folder: string,
    readonly state: State,
  ) {}

  static async resume(folder: string, given: string | undefined): Promise<Draft | undefined> {
    const text = await unlessMissing(readFile(join(folder, STATE), "utf8"));
    const state: State | undefined = text === undefined ? undefined : JSON.parse(text);
    if (!state) {
      const taken = [MODULE, SCRIPT].find((name) => existsSync(join(folder, name)));
      if (taken) throw refusal(`${join(folder, taken)} exists already.`, "Give --out another folder.");
      return undefined;
    }
    if (state.formatVersion === FORMAT_VERSION && (given ?? state.given) === state.given)
      return new Draft(folder, state);
    throw refusal(
      `${folder} holds an unfinished recipe for ${state.given}.`,
      `Leave the source out to go on with it, or remove ${STATE} and ${SCRIPT}.`,
    );
  }

  static async start(folder: string, given: string, { script = "", ...recipe }: RecipeInput): Promise<Draft> {
    const draft = new Draft(folder, {
      formatVersion: FORMAT_VERSION,
      given,
      step: 0,
      recipe: { ...recipe, scriptFile: SCRIPT },
      untried: [],
    });
    await mkdir(folder, { recursive: true });
    await draft.save();
    await writeFileAtomically(draft.scriptFile, script);
    return draft;
  }

  get file(): string {
    return join(this.folder, MODULE);
  }

  get scriptFile(): string {
    return join(this.folder, SCRIPT);
  }

  save(): Promise<void> {
    return writeFileAtomically(join(this.folder, STATE), JSON.stringify(this.state, undefined, 2));
  }

  async finish(): Promise<void> {
    const { recipe } = this.state;
    const near = (path: string): string => (path.startsWith("/") ? relative(this.folder, path) || "." : path);
    const moved = (source: SourceInput): SourceInput =>
      source.type === "directory" ? { ...source, path: near(source.path) } : { ...source, url: near(source.url) };
    await writeFileAtomically(this.file, recipeModuleText([{ ...recipe, sources: recipe.sources?.map(moved) }]));
    await rm(join(this.folder, STATE));
  }
}

function refusal(message: string, hint: string): CrossbakeError {
  return new CrossbakeError("file-exists", message, { hint, kind: "usage" });
}
