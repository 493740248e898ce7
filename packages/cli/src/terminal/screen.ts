export interface Screen {
  write(text: string): unknown;
  isTTY?: boolean;
  columns?: number;
  rows?: number;
}

const CODES = { bold: 1, dim: 2, red: 31, green: 32, yellow: 33, cyan: 36 };

export type Style = keyof typeof CODES;
export type Paint = (style: Style | undefined, text: string) => string;

export function canRedraw(screen: Screen): boolean {
  return Boolean(screen.isTTY) && process.env.TERM !== "dumb";
}

/** A file or a pipe has no edge. */
export function widthOf(screen: Screen): number {
  return screen.isTTY ? screen.columns || 80 : Number.POSITIVE_INFINITY;
}

/** Text has to be made printable before it is painted. */
export function paintFor(screen: Screen): Paint {
  const { NO_COLOR, FORCE_COLOR } = process.env;
  const hasColour = !NO_COLOR && (FORCE_COLOR ? !/^(0|false)$/.test(FORCE_COLOR) : canRedraw(screen));
  return (style, text) => (hasColour && style && text ? `\x1b[${CODES[style]}m${text}\x1b[0m` : text);
}
