import { type CrossbakeEvent, type Failure, outputLines, printable } from "@crossbake/core";
import { Activity } from "./terminal/activity.ts";
import { describeForecast } from "./terminal/forecast.ts";
import { annotate, defused, isOnGitHub, LogGroups } from "./terminal/github.ts";
import { LiveLines } from "./terminal/live-lines.ts";
import { describeProblem } from "./terminal/problem.ts";
import { canRedraw, paintFor, type Screen, widthOf } from "./terminal/screen.ts";
import { oneLine, shorten } from "./terminal/text.ts";

type BuildEnd = Extract<CrossbakeEvent, { type: "build-end" }>;

/** Shows events: on a terminal as live lines, on GitHub's runners in groups, and elsewhere as plain lines. */
export class Reporter {
  readonly #screen: Screen;
  readonly #verbose: boolean;
  readonly #activities = new Map<string, Activity>();
  /** For each cause of failure, the platform that it was shown for. */
  readonly #explained = new Map<string, string>();
  readonly #groups: LogGroups | undefined;
  #live: LiveLines | undefined;
  #tally = { builds: 0, ended: 0, failed: 0 };

  constructor(screen: Screen, { verbose = false }: { verbose?: boolean } = {}) {
    this.#screen = screen;
    this.#verbose = verbose;
    if (canRedraw(screen)) this.#live = new LiveLines(screen, () => this.#liveLines());
    else if (isOnGitHub()) this.#groups = new LogGroups(screen);
  }

  readonly emit = (event: CrossbakeEvent): void => {
    if (event.type === "warning") {
      this.#print(describeProblem(this.#screen, "warning", event, "yellow"));
      annotate(this.#screen, "warning", "Crossbake", event);
    } else if (event.type === "run-start") {
      this.#tally = { builds: event.builds, ended: 0, failed: 0 };
      this.#explained.clear();
    } else if (event.type === "shards-missing") {
      this.#print(describeForecast(this.#screen, event.shards, event.mayBeReady));
    } else if (event.type === "task-start") {
      this.#activity(event.task);
      if (!this.#live) this.#print(printable(`${event.task}...`));
    } else if (event.type === "task-progress")
      this.#activities.get(event.task)?.progress(event.bytes, event.totalBytes);
    else if (event.type === "task-end") this.#endTask(event.task, event.ok);
    else if (event.type === "build-end") this.#endBuild(event);
    else {
      const label = `${event.recipe} ${event.triplet}`;
      if (event.type === "build-phase") {
        this.#activity(label).phase = event.phase;
        if (!this.#live) this.#printFor(label, [`${label}: ${event.phase}`]);
      } else if (this.#verbose)
        this.#printFor(
          label,
          outputLines(event.text).map((line) => `[${label}] ${line}`),
        );
    }
  };

  /** Takes the live lines off the terminal, and writes what was held back. */
  clear(): void {
    this.#live?.clear();
    this.#groups?.writeAll();
  }

  /** For when something else, such as a shell, will draw on the terminal too. */
  usePlainLines(): void {
    this.clear();
    this.#live = undefined;
  }

  #activity(label: string): Activity {
    const activity = this.#activities.get(label) ?? new Activity(label);
    this.#activities.set(label, activity);
    this.#live?.wake();
    return activity;
  }

  /** Ends an activity, and gives its outcome with what it took. */
  #end(label: string, outcome: string): string {
    const activity = this.#activities.get(label);
    this.#activities.delete(label);
    return activity ? `${outcome} (${activity.cost})` : outcome;
  }

  #endTask(task: string, ok: boolean): void {
    const outcome = this.#end(task, ok ? "done" : "failed");
    const label = shorten(oneLine(task), Math.max(20, widthOf(this.#screen) - outcome.length - 2));
    this.#print(paintFor(this.#screen)(ok ? "dim" : "red", `${label}: ${outcome}`));
  }

  #endBuild({ recipe, triplet, status, failure }: BuildEnd): void {
    const label = `${recipe} ${triplet}`;
    const line = `${label}: ${this.#end(label, status)}`;
    this.#tally.ended++;
    if (failure) this.#tally.failed++;
    const isGrouped = this.#groups?.write(label, line);
    const cause = `${recipe} ${failure?.causeId}`;
    const first = this.#explained.get(cause);
    if (failure && first === undefined) {
      this.#explained.set(cause, triplet);
      this.#explain(label, line, failure);
    }
    // A terminal has the count meanwhile, and the table afterwards.
    else if (!this.#live && !isGrouped) this.#print(printable(first ? `${line}, as for ${first}` : line));
  }

  /** At once, since the end of the run may be hours away or, after Ctrl-C, never come. */
  #explain(label: string, line: string, failure: Failure): void {
    this.#print(describeProblem(this.#screen, line, failure, "red") + (this.#live ? "\n" : ""));
    annotate(this.#screen, "error", label, failure);
  }

  #printFor(label: string, lines: readonly string[]): void {
    const text = printable(lines.join("\n"));
    if (this.#groups) this.#groups.add(label, text);
    else this.#print(text);
  }

  #print(text: string): void {
    this.#live?.clear();
    this.#screen.write(`${defused(text)}\n`);
    this.#live?.wake();
  }

  #liveLines(): string[] {
    const [width, paint] = [widthOf(this.#screen) - 1, paintFor(this.#screen)];
    const lines = [...this.#activities.values()].map((activity) => activity.line(width, paint));
    const { builds, ended, failed } = this.#tally;
    if (builds < 2 || ended >= builds) return lines;
    return [...lines, `${ended} of ${builds} builds done${failed > 0 ? `, ${paint("red", `${failed} failed`)}` : ""}`];
  }
}
