import type { Screen } from "./screen.ts";

const REDRAW_MS = 100;
// A line that wrapped could not be erased again, and only the terminal knows how wide a character is.
const [WRAP_OFF, WRAP_ON] = ["\x1b[?7l", "\x1b[?7h"];

/** The lines at the foot of a terminal that are drawn again and again. */
export class LiveLines {
  #drawn = 0;
  #timer: NodeJS.Timeout | undefined;

  constructor(
    private readonly screen: Screen,
    private readonly lines: () => string[],
  ) {}

  /** Draws soon, and goes on for as long as there are lines. */
  wake(): void {
    this.#timer ??= setTimeout(() => this.#draw(), REDRAW_MS).unref();
  }

  clear(): void {
    clearTimeout(this.#timer);
    this.#timer = undefined;
    if (this.#drawn > 0) this.screen.write(this.#eraser());
    this.#drawn = 0;
  }

  #eraser(): string {
    return this.#drawn > 0 ? `\r\x1b[${this.#drawn}A\x1b[J` : "";
  }

  #draw(): void {
    this.#timer = undefined;
    const lines = this.lines().slice(-Math.max(1, (this.screen.rows || 24) - 1));
    if (lines.length === 0) {
      this.clear();
      return;
    }
    // In one piece, so that nothing flickers and Ctrl-C cannot leave wrapping off.
    this.screen.write(`${this.#eraser()}${WRAP_OFF}${lines.join("\n")}\n${WRAP_ON}`);
    this.#drawn = lines.length;
    this.wake();
  }
}
