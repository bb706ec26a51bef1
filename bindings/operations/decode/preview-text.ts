// Lays a preview out for a terminal. Columns that do not fit its width go on in a panel below.

import { printable } from "../../errors.js";
import type { PreviewTable } from "./preview.js";

const GAP = "  ";
const DOUBLE_WIDTH = /[\u1100-\u115f\u2e80-\ua4cf\uac00-\ud7a3\uf900-\ufaff\ufe30-\ufe4f\uff00-\uff60\uffe0-\uffe6]/gu;

/** The terminal cells that it takes. A character past U+FFFF counts as two, which most of them are. */
function widthOf(text: string): number {
  return text.length + (text.match(DOUBLE_WIDTH)?.length ?? 0) - (text.match(/\p{Mn}/gu)?.length ?? 0);
}

/** Its lines, all of one width: the header, a rule, and the cells. */
function columnLines(header: string, cells: readonly string[], isNumber: boolean): string[] {
  const texts = [header, ...cells].map(printable);
  const width = texts.reduce((widest, text) => Math.max(widest, widthOf(text)), 0);
  const [first, ...others] = texts.map((text) => {
    const padding = " ".repeat(width - widthOf(text));
    return isNumber ? padding + text : text + padding;
  });
  return [first, "-".repeat(width), ...others];
}

function panelsOf({ columns, rows }: PreviewTable, width: number): string[] {
  const numbers = columnLines(
    "#",
    rows.map(({ record }) => String(record)),
    true,
  );
  const panels: string[][][] = [];
  let room = 0;
  for (const [index, { header, isNumber }] of columns.entries()) {
    const lines = columnLines(
      header,
      rows.map(({ cells }) => cells[index] ?? ""),
      isNumber,
    );
    const needed = GAP.length + lines[1].length;
    if (needed > room) {
      panels.push([numbers]);
      room = width - numbers[1].length;
    }
    panels[panels.length - 1].push(lines);
    room -= needed;
  }
  return panels.map((panel) =>
    numbers
      .map((_, line) =>
        panel
          .map((lines) => lines[line])
          .join(GAP)
          .trimEnd(),
      )
      .join("\n"),
  );
}

export function previewText(tables: readonly PreviewTable[], width: number): string {
  const used = tables.filter(({ rows }) => rows.length > 0);
  const sections = (used.length > 0 ? used : tables).flatMap((table) => {
    const panels = panelsOf(table, width);
    return table.typeName === undefined ? panels : [`${printable(table.typeName)}:`, ...panels];
  });
  return sections.join("\n\n");
}
