// Cuts the rows of a text file into ranges that can be read apart, each with the line that it starts on.

import type { SeekableFile } from "../../framing/input.js";
import { type BackendChoice, kernelsFor } from "../../kernel/backend.js";
import { PARSE_KERNELS, SCAN } from "../../kernel/columns/parse.js";
import { type CsvSyntax, csvRowAt } from "../csv/row.js";
import { RowMemory } from "../row-memory.js";
import type { RowRange } from "../rows.js";
import { afterLineEnd, LINE_FEED, MAX_ROW_BYTES, RETURN } from "./line-reader.js";

/** A range's records, which may be several times its text, should fit the buffers of its thread. */
const RANGE_BYTES = 2 * 1024 * 1024;
const LEAST_RANGES = 8;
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
  const rowAt = (at: number) => (csv ? csvRowAt(bytes, at, scan[SCAN.end], csv, 0) : lineAt(bytes, at, scan[SCAN.end]));
  for (let row = rowAt(scan[SCAN.at]); row; row = rowAt(row.next)) {
    scan[SCAN.at] = row.next;
    scan[SCAN.line] += row.lines;
  }
}

/** Tells how many of the next bytes of a file are whole rows, and how many lines those are. */
function cutterOf(file: SeekableFile, csv: CsvSyntax | undefined, backend: BackendChoice) {
  const memory = RowMemory.of(MAX_ROW_BYTES + 2 * SLACK_BYTES, backend);
  const scan = memory.takeWords(SCAN.words);
  const window = memory.take(MAX_ROW_BYTES + SLACK_BYTES);
  const start = memory.placeOf(window);
  scan[SCAN.delimiter] = csv?.delimiter ?? 0;
  scan[SCAN.skipsSpaces] = Number(csv?.skipsSpaces);
  const kernel = kernelsFor(PARSE_KERNELS, memory.kernel.backend).scanner("cutRows", memory.bytes, scan);
  const cut = kernel ?? (() => cutRows(memory.bytes, scan, csv));
  return (position: number, size: number): { length: number; lines: number } => {
    file.readAt(window.subarray(0, size), position);
    window[size] = LINE_FEED;
    scan[SCAN.at] = start;
    scan[SCAN.end] = start + size;
    scan[SCAN.line] = 0;
    cut();
    return { length: scan[SCAN.at] - start, lines: scan[SCAN.line] };
  };
}

/** The last takes all that is left, also a row that never ends, for its reader to refuse. */
export function* lineRanges(
  file: SeekableFile,
  whole: RowRange,
  csv: CsvSyntax | undefined,
  backend: BackendChoice,
): Generator<RowRange> {
  const cut = cutterOf(file, csv, backend);
  const size = Math.min(RANGE_BYTES, Math.ceil(file.size / LEAST_RANGES));
  const usualStep = Math.min(size, STEP_BYTES);
  let { start, first } = whole;
  for (let [at, line, step] = [start, first, usualStep]; at + step < file.size && step <= MAX_ROW_BYTES; ) {
    const { length, lines } = cut(at, step);
    step = length > 0 ? usualStep : 2 * step;
    at += length;
    line += lines;
    if (at - start < size) continue;
    yield { start, first, bytes: at - start };
    [start, first] = [at, line];
  }
  yield { start, first, bytes: Math.max(0, file.size - start) };
}
