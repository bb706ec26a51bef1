// Takes one row of CSV apart, whatever is in it. It is the twin of assembly/columns/parse/csv.ts.

import { afterLineEnd, LINE_FEED, RETURN } from "../text/line-reader.js";

const SPACE = 0x20;
export const QUOTE = 0x22;
export const BACKSLASH = 0x5c;

export interface CsvSyntax {
  /** An ASCII character. */
  readonly delimiter: number;
  /** The file has spaces after its delimiters, which are no part of the cells. */
  readonly skipsSpaces: boolean;
  /** Within quotes, a backslash stands before a quote or another backslash, as Spark writes them. */
  readonly hasBackslashes?: boolean;
}

export interface CsvCell {
  /** Without its quotes. */
  readonly start: number;
  readonly end: number;
  readonly isQuoted: boolean;
  /** Two characters in it stand for one. */
  readonly hasEscapes: boolean;
}

export interface CsvRow {
  readonly syntax: CsvSyntax;
  /** Past the most that are wanted, only the first that is not empty. */
  readonly cells: readonly CsvCell[];
  readonly cellCount: number;
  readonly end: number;
  readonly next: number;
  readonly lines: number;
  /** From 1, the first cell that goes on after its closing quote. */
  readonly brokenColumn?: number;
}

function cellEnd(bytes: Uint8Array, from: number, end: number, delimiter: number): number {
  let at = from;
  while (at < end && bytes[at] !== delimiter && bytes[at] !== LINE_FEED && bytes[at] !== RETURN) at++;
  return at;
}

function isEscape(bytes: Uint8Array, at: number, { hasBackslashes = false }: CsvSyntax): boolean {
  if (bytes[at] === QUOTE) return bytes[at + 1] === QUOTE;
  return hasBackslashes && bytes[at] === BACKSLASH && (bytes[at + 1] === QUOTE || bytes[at + 1] === BACKSLASH);
}

/** It ends at `end` if no quote closes it before. */
function quotedCell(bytes: Uint8Array, start: number, end: number, syntax: CsvSyntax): CsvCell & { lineEnds: number } {
  let [at, lineEnds, hasEscapes] = [start, 0, false];
  for (; at < end; at++) {
    if (bytes[at] > QUOTE && bytes[at] !== BACKSLASH) continue;
    if (bytes[at] === LINE_FEED || (bytes[at] === RETURN && bytes[at + 1] !== LINE_FEED)) lineEnds++;
    if (isEscape(bytes, at, syntax)) {
      hasEscapes = true;
      at++;
    } else if (bytes[at] === QUOTE) break;
  }
  return { start, end: Math.min(at, end), isQuoted: true, hasEscapes, lineEnds };
}

/** A quote within a cell that starts with none is text. Nothing if the row does not end before `end`. */
export function csvRowAt(
  bytes: Uint8Array,
  start: number,
  end: number,
  syntax: CsvSyntax,
  mostCells: number,
): CsvRow | undefined {
  const cells: CsvCell[] = [];
  let [cellCount, lines] = [0, 1];
  let brokenColumn: number | undefined;
  for (let at = start; at < end; at++) {
    while (syntax.skipsSpaces && bytes[at] === SPACE) at++;
    const quoted = bytes[at] === QUOTE ? quotedCell(bytes, at + 1, end, syntax) : undefined;
    let rest = quoted ? quoted.end + 1 : at;
    at = cellEnd(bytes, rest, end, syntax.delimiter);
    if (cellCount++ < mostCells || (cells.length === mostCells && (quoted ? quoted.end > quoted.start : at > rest)))
      cells.push(quoted ?? { start: rest, end: at, isQuoted: false, hasEscapes: false });
    if (quoted) {
      lines += quoted.lineEnds;
      while (rest < at && bytes[rest] === SPACE) rest++;
      if (rest < at) brokenColumn ??= cellCount;
    }
    if (at >= end || bytes[at] === syntax.delimiter) continue;
    const next = afterLineEnd(bytes, at, end);
    return next === undefined ? undefined : { syntax, cells, cellCount, end: at, next, lines, brokenColumn };
  }
  return undefined;
}

export function isWhole(row: CsvRow | undefined, columns: number): boolean {
  return row?.cellCount === columns && !row.brokenColumn;
}

/** Copies a cell to `to` in `copy`, with one character for each escape, and returns where the copy ends. */
export function unescapeCell(
  bytes: Uint8Array,
  cell: CsvCell,
  syntax: CsvSyntax,
  copy: Uint8Array,
  to: number,
): number {
  let end = to;
  for (let at = cell.start; at < cell.end; at++) copy[end++] = bytes[isEscape(bytes, at, syntax) ? ++at : at];
  return end;
}
