import { formatSize } from "@crossbake/archive";
import type { Paint } from "./screen.ts";
import { formatDuration, oneLine, shorten } from "./text.ts";

/** The rate is that of the last few seconds, so that it follows a connection that slows down. */
const RATE_WINDOW_MS = 5000;
const SHORTEST_WINDOW_MS = 300;
const SHORTEST_LABEL = 24;

/** A build or a task that is under way. */
export class Activity {
  phase = "";
  readonly #started = performance.now();
  #bytes = 0;
  #totalBytes: number | undefined;
  readonly #samples = [{ time: this.#started, bytes: 0 }];

  constructor(private readonly label: string) {}

  progress(bytes: number, totalBytes: number | undefined): void {
    // A retry starts again from nothing.
    if (bytes < this.#bytes) this.#samples.splice(0, Number.POSITIVE_INFINITY, { time: performance.now(), bytes });
    [this.#bytes, this.#totalBytes] = [bytes, totalBytes];
  }

  /** Such as `2.5 s, 31.0 MiB`. */
  get cost(): string {
    return this.#elapsed + (this.#bytes > 0 ? `, ${formatSize(this.#bytes)}` : "");
  }

  line(width: number, paint: Paint): string {
    const [bytes, total] = [this.#bytes, this.#totalBytes];
    const labelled = (room: number): string => shorten(oneLine(this.label), Math.max(SHORTEST_LABEL, room));
    if (bytes === 0) {
      const detail = [this.phase, this.#elapsed].filter(Boolean).join("  ");
      return `${labelled(width - detail.length - 2)}  ${paint("dim", detail)}`;
    }
    const rate = this.#rate();
    const speed = rate === undefined ? "" : `${formatSize(Math.round(rate))}/s`;
    if (!total) return `${labelled(width - 25)}  ${paint("dim", `${formatSize(bytes)}  ${speed}`)}`;
    const left = rate
      ? `${formatDuration(1000 * Math.ceil(Math.max(0, total - bytes) / rate)).replace(/\.\d/, "")} left`
      : "";
    const detail = `${formatSize(total).padStart(9)} ${speed.padStart(11)} ${left.padStart(12)}`;
    const cells = width < 100 ? 12 : 24;
    const full = Math.floor(cells * Math.min(1, bytes / total));
    const bar = paint("cyan", "█".repeat(full)) + paint("dim", "░".repeat(cells - full));
    const room = Math.min(width - cells - detail.length - 2, 60);
    return `${labelled(room).padEnd(room)} ${bar} ${paint("dim", detail)}`;
  }

  get #elapsed(): string {
    return formatDuration(performance.now() - this.#started);
  }

  /** Bytes a second. Each call takes a sample. */
  #rate(): number | undefined {
    const [samples, time] = [this.#samples, performance.now()];
    samples.push({ time, bytes: this.#bytes });
    while (time - (samples[1]?.time ?? time) >= RATE_WINDOW_MS) samples.shift();
    const [oldest = { time, bytes: 0 }] = samples;
    const span = time - oldest.time;
    return span < SHORTEST_WINDOW_MS ? undefined : (1000 * (this.#bytes - oldest.bytes)) / span;
  }
}
