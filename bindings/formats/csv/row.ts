// Takes one row of CSV apart, whatever is in it. It is the twin of assembly/columns/parse/csv.ts.

import { afterLineEnd, LINE_FEED, RETURN } from "../text/line-reader.js";

const SPACE = 0x20;
const QUOTE = 0x22;

export interface CsvSyntax {
  /** An ASCII character. */
  readonly delimiter: number;
  /** The file has spaces after its delimiters, which are no part of the cells. */
  readonly skipsSpaces: boolean;
}

export interface CsvCell {
  /** Without its quotes. */
  readonly start: number;
  readonly end: number;
  readonly isQuoted: boolean;
  /** Two quotes in it stand for one. */
  readonly hasPairs: boolean;
}

export interface CsvRow {
  readonly cells: readonly CsvCell[];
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

/** It ends at `end` if no quote closes it before. */
function quotedCell(bytes: Uint8Array, start: number, end: number): CsvCell & { lineEnds: number } {
  let [at, lineEnds, hasPairs] = [start, 0, false];
  for (; at < end; at++) {
    if (bytes[at] === LINE_FEED || (bytes[at] === RETURN && bytes[at + 1] !== LINE_FEED)) lineEnds++;
    if (bytes[at] !== QUOTE) continue;
    if (bytes[at + 1] !== QUOTE) break;
    hasPairs = true;
    at++;
  }
  return { start, end: Math.min(at, end), isQuoted: true, hasPairs, lineEnds };
}

/** A quote within a cell that starts with none is text. Nothing if the row does not end before `end`. */
export function csvRowAt(bytes: Uint8Array, start: number, end: number, syntax: CsvSyntax): CsvRow | undefined {
  const cells: CsvCell[] = [];
  let lines = 1;
  let brokenColumn: number | undefined;
  for (let at = start; at < end; at++) {
    while (syntax.skipsSpaces && bytes[at] === SPACE) at++;
    const quoted = bytes[at] === QUOTE ? quotedCell(bytes, at + 1, end) : undefined;
    let rest = quoted ? quoted.end + 1 : at;
    at = cellEnd(bytes, rest, end, syntax.delimiter);
    cells.push(quoted ?? { start: rest, end: at, isQuoted: false, hasPairs: false });
    if (quoted) {
      lines += quoted.lineEnds;
      while (rest < at && bytes[rest] === SPACE) rest++;
      if (rest < at) brokenColumn ??= cells.length;
    }
    if (at >= end || bytes[at] === syntax.delimiter) continue;
    const next = afterLineEnd(bytes, at, end);
    return next === undefined ? undefined : { cells, end: at, next, lines, brokenColumn };
  }
  return undefined;
}

/** Copies a cell with one quote for each pair, and returns where the copy ends. */
export function undouble(bytes: Uint8Array, { start, end }: CsvCell, copy: number): number {
  let to = copy;
  for (let at = start; at < end; at += bytes[at] === QUOTE ? 2 : 1) bytes[to++] = bytes[at];
  return to;
}
