import { paintFor, type Screen, type Style, widthOf } from "./screen.ts";
import { cut, oneLine } from "./text.ts";

export type Cell = string | { text: string; style?: Style };

export interface Layout {
  /** The columns that hold amounts. */
  alignRight?: readonly number[];
  /** Columns to leave out, in this order, while the table is wider than the screen. */
  spare?: readonly number[];
  /** Whether the last column is cut at the screen's edge. */
  cutsLast?: boolean;
}

const GAP = "  ";

export function tableLines(screen: Screen, rows: readonly (readonly Cell[])[], layout: Layout = {}): string[] {
  const { alignRight = [], spare = [], cutsLast } = layout;
  const paint = paintFor(screen);
  const cells = rows.map((row) =>
    row.map((cell) => (typeof cell === "string" ? { text: oneLine(cell) } : { ...cell, text: oneLine(cell.text) })),
  );
  let columns = (cells[0] ?? []).map((_, index) => ({
    index,
    width: cells.reduce((widest, row) => Math.max(widest, row[index]?.text.length ?? 0), 0),
  }));
  const excess = (): number =>
    columns.reduce((sum, { width }) => sum + width + GAP.length, -GAP.length) - widthOf(screen);
  for (const unwanted of spare) if (excess() > 0) columns = columns.filter(({ index }) => index !== unwanted);
  const last = columns.at(-1);
  if (last && cutsLast && excess() > 0) last.width = Math.max(1, last.width - excess());
  return cells.map((row) =>
    columns
      .map(({ index, width }) => {
        const { text = "", style }: Partial<Exclude<Cell, string>> = row[index] ?? {};
        const [shown, padding] = [paint(style, cut(text, width)), " ".repeat(Math.max(0, width - text.length))];
        return alignRight.includes(index) ? padding + shown : shown + padding;
      })
      .join(GAP)
      .trimEnd(),
  );
}
