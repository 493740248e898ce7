import { NeedsDownload, Thrown } from "./errors.ts";

/** What a recipe gets from `download`. The evaluator itself reaches no network. */
export class Downloads {
  /** Whether the recipe went on without a list of sources. */
  postponed = false;

  /** `fetched` holds each address's text, or why it has none. Without it, lists of sources are postponed. */
  constructor(private readonly fetched?: ReadonlyMap<string, string | Error>) {}

  text(url: string): string {
    const text = this.fetched?.get(url);
    if (text === undefined) throw new NeedsDownload(url);
    if (text instanceof Error) throw new Thrown("a download fails", text.message);
    return text;
  }

  /** False where the lists are wanted now. */
  postpone(): boolean {
    this.postponed = this.fetched === undefined;
    return this.postponed;
  }
}
