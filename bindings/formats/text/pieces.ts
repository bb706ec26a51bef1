// Cuts the rows of a text file into pieces that can be read apart, each with the line that it starts on.

import type { BackendChoice } from "../../kernel/backend.js";
import { SCAN } from "../../kernel/columns/parse.js";
import { scanner } from "../../kernel/wasm/columns/parse.js";
import { Workspace } from "../../operations/encode/workspace.js";
import { type CsvSyntax, csvRowAt } from "../csv/row.js";
import { afterLineEnd, LINE_FEED, MAX_ROW_BYTES, RETURN } from "./line-reader.js";

export interface TextPiece {
  readonly start: number;
  readonly end: number;
  readonly line: number;
}

/** Fills `target` from that offset of the file. */
export type ReadAt = (target: Uint8Array, position: number) => void;

/** So much is looked at in one go, while it is in the cache. */
const STEP_BYTES = 256 * 1024;
const SLACK_BYTES = 1024;

function lineAt(bytes: Uint8Array, start: number, end: number): { next: number; lines: number } | undefined {
  let at = start;
  while (bytes[at] !== LINE_FEED && bytes[at] !== RETURN) at++;
  const next = afterLineEnd(bytes, at, end);
  return next === undefined ? undefined : { next, lines: 1 };
}

/** The twin of assembly/columns/parse/cut.ts. */
function cutRows(bytes: Uint8Array, scan: Int32Array, csv: CsvSyntax | undefined): void {
  const rowAt = (at: number) => (csv ? csvRowAt(bytes, at, scan[SCAN.end], csv) : lineAt(bytes, at, scan[SCAN.end]));
  for (let row = rowAt(scan[SCAN.at]); row; row = rowAt(row.next)) {
    scan[SCAN.at] = row.next;
    scan[SCAN.line] += row.lines;
  }
}

/** Tells how many of the next bytes of a file are whole rows, and how many lines those are. */
function cutterOf(readAt: ReadAt, csv: CsvSyntax | undefined, backend: BackendChoice) {
  const space = new Workspace(MAX_ROW_BYTES + 2 * SLACK_BYTES, backend);
  const scan = space.takeWords(SCAN.words);
  const window = space.take(MAX_ROW_BYTES + SLACK_BYTES);
  const start = space.placeOf(window);
  scan[SCAN.delimiter] = csv?.delimiter ?? 0;
  scan[SCAN.skipsSpaces] = Number(csv?.skipsSpaces);
  const cut =
    space.kernel.backend === "simd" ? scanner("cutRows", space.bytes, scan) : () => cutRows(space.bytes, scan, csv);
  return (position: number, size: number): { length: number; lines: number } => {
    readAt(window.subarray(0, size), position);
    window[size] = LINE_FEED;
    scan[SCAN.at] = start;
    scan[SCAN.end] = start + size;
    scan[SCAN.line] = 0;
    cut();
    return { length: scan[SCAN.at] - start, lines: scan[SCAN.line] };
  };
}

/** Pieces of about `size` bytes. The last takes all that is left, also a row that never ends, for its reader to refuse. */
export function* textPieces(
  readAt: ReadAt,
  whole: TextPiece,
  size: number,
  csv: CsvSyntax | undefined,
  backend: BackendChoice = "auto",
): Generator<TextPiece> {
  const cut = cutterOf(readAt, csv, backend);
  let piece = whole;
  let { start: at, line } = whole;
  const usualStep = Math.min(size, STEP_BYTES);
  for (let step = usualStep; at + step < whole.end && step <= MAX_ROW_BYTES; ) {
    const { length, lines } = cut(at, step);
    step = length > 0 ? usualStep : 2 * step;
    at += length;
    line += lines;
    if (at - piece.start < size) continue;
    yield { ...piece, end: at };
    piece = { start: at, end: whole.end, line };
  }
  yield piece;
}
