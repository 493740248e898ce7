import { type FinishedBuild, writeOutputs } from "@crossbake/artifact";
import type { Recipe } from "@crossbake/recipe";

/** Writes builds into the output folder as they end. Those that end during a write share the next one. */
export class OutputQueue {
  readonly #waiting = new Map<Recipe, { builds: FinishedBuild[]; written: Promise<unknown> }>();
  #last: Promise<unknown> = Promise.resolve();

  constructor(private readonly out: string) {}

  async write(recipe: Recipe, build: FinishedBuild): Promise<void> {
    let batch = this.#waiting.get(recipe);
    if (!batch) {
      const builds: FinishedBuild[] = [];
      const written = this.#last.then(() => {
        this.#waiting.delete(recipe);
        return writeOutputs(this.out, recipe, builds);
      });
      this.#last = written.catch(() => {});
      batch = { builds, written };
      this.#waiting.set(recipe, batch);
    }
    batch.builds.push(build);
    await batch.written;
  }
}
