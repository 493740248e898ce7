import { type CrossbakeEvent, printable } from "@crossbake/core";
import { describeProblem } from "./output.ts";

const REDRAW_MS = 100;
const MEGABYTE = 1e6;

export interface Screen {
  write(text: string): unknown;
  isTTY?: boolean;
  columns?: number;
  rows?: number;
}

interface Activity {
  started: number;
  detail: string;
  bytes?: number;
}

/** Shows events: on a terminal as one live line for each activity, and elsewhere as plain lines. */
export class Reporter {
  readonly #screen: Screen;
  readonly #verbose: boolean;
  readonly #activities = new Map<string, Activity>();
  readonly #mentioned = new Set<string>();
  #live: boolean;
  #drawnLines = 0;
  #timer: NodeJS.Timeout | undefined;

  constructor(screen: Screen, { verbose = false }: { verbose?: boolean } = {}) {
    this.#screen = screen;
    this.#verbose = verbose;
    this.#live = Boolean(screen.isTTY) && process.env.TERM !== "dumb";
  }

  readonly emit = (event: CrossbakeEvent): void => {
    if (event.type === "warning") {
      this.#print(describeProblem("warning", event));
      return;
    }
    const label = "task" in event ? event.task : `${event.recipe} ${event.triplet}`;
    if (event.type === "task-start") this.#update(label, "");
    else if (event.type === "task-progress") this.#progress(label, event.bytes, event.totalBytes);
    else if (event.type === "task-end") this.#end(label, event.ok ? "done" : "failed");
    else if (event.type === "build-phase") this.#update(label, event.phase);
    else if (event.type === "build-end") this.#end(label, event.status, event.cause);
    else if (this.#verbose) this.#print(event.text.replace(/\r?\n$/, "").replace(/^/gm, () => `[${label}] `));
  };

  /** Takes the live lines off the terminal. */
  clear(): void {
    clearTimeout(this.#timer);
    this.#timer = undefined;
    if (this.#drawnLines > 0) this.#screen.write(`\x1b[${this.#drawnLines}A\x1b[J`);
    this.#drawnLines = 0;
  }

  /** For when something else, such as a shell, will draw on the terminal too. */
  usePlainLines(): void {
    this.clear();
    this.#live = false;
  }

  #update(label: string, detail: string): void {
    this.#activities.set(label, { started: this.#activities.get(label)?.started ?? performance.now(), detail });
    if (this.#live) this.#scheduleDraw();
    else this.#print(detail ? `${label}: ${detail}` : `${label}...`);
  }

  #progress(label: string, bytes: number, totalBytes: number | undefined): void {
    const activity = this.#activities.get(label);
    if (!activity) return;
    activity.bytes = bytes;
    activity.detail = totalBytes ? `${megabytes(bytes)} of ${megabytes(totalBytes)}` : megabytes(bytes);
  }

  #end(label: string, outcome: string, cause?: string): void {
    const activity = this.#activities.get(label);
    this.#activities.delete(label);
    const size = activity?.bytes ? `, ${megabytes(activity.bytes)}` : "";
    const cost = activity ? ` (${secondsSince(activity.started)}${size})` : "";
    this.#print(`${label}: ${outcome}${cost}${cause ? this.#firstMention(cause) : ""}`);
  }

  /** The whole error comes when the run ends, which may be hours later or, after Ctrl-C, never. */
  #firstMention(cause: string): string {
    const summary = cause.replace(/:\n\s*/, ": ").replace(/\n.*/s, "");
    if (this.#mentioned.has(summary)) return "";
    this.#mentioned.add(summary);
    return `: ${summary}`;
  }

  #print(text: string): void {
    this.clear();
    this.#screen.write(`${printable(text)}\n`);
    if (this.#live) this.#scheduleDraw();
  }

  #scheduleDraw(): void {
    if (this.#activities.size > 0) this.#timer ??= setTimeout(() => this.#draw(), REDRAW_MS).unref();
  }

  #draw(): void {
    this.clear();
    // A line that wraps or scrolls away could not be erased again.
    const [width, height] = [(this.#screen.columns || 80) - 1, (this.#screen.rows || 24) - 1];
    const lines = [...this.#activities]
      .slice(0, height)
      .map(([label, { started, detail }]) => `${label}  ${detail}  ${secondsSince(started)}`)
      .map(
        (line) =>
          `${printable(line)
            .replace(/[\n\t]/g, " ")
            .slice(0, width)}\n`,
      );
    this.#screen.write(lines.join(""));
    this.#drawnLines = lines.length;
    this.#scheduleDraw();
  }
}

function megabytes(bytes: number): string {
  return `${(bytes / MEGABYTE).toFixed(1)} MB`;
}

function secondsSince(start: number): string {
  return `${((performance.now() - start) / 1000).toFixed(1)} s`;
}
