// Finds out from the start of a CSV file how it is written: its delimiter, its header and its decimal mark.

import { MAX_CELLS } from "../../columns/cells.js";
import { advise, fail, type Warn } from "../../errors.js";
import type { ChunkReader } from "../chunks.js";
import { passOverIndex } from "../column-finder.js";
import { type RowRequest, shown } from "../rows.js";
import { LINE_FEED, MAX_ROW_BYTES, RETURN } from "../text/line-reader.js";
import { type CsvColumn, CsvNames } from "./header.js";
import type { DecimalMark } from "./numbers.js";
import { type CsvCell, type CsvRow, type CsvSyntax, csvRowAt, unescapeCell } from "./row.js";
import { decimalMarkOf, hasBackslashes, hasIndex, type RowSample } from "./sample.js";

/** How all the rows are read. */
export interface CsvHead extends CsvSyntax {
  readonly type: number;
  readonly columns: readonly CsvColumn[];
  /** Where the rows start: on which line, and after how many bytes of UTF-8. */
  readonly firstLine: number;
  readonly length: number;
  readonly decimalMark?: DecimalMark;
}

/** With the notes and the record's number. */
const MAX_COLUMNS = MAX_CELLS + 2;
const SAMPLE_BYTES = 256 * 1024;
const DELIMITERS = [",", ";", "\t", "|"];
const DELIMITER_NAMES: Readonly<Record<string, string>> = { tab: "\t", "\\t": "\t" };
/** The header is among so many lines. */
const MOST_HEAD_LINES = 100;

interface Header extends CsvSyntax {
  /** Without its cells, which take much room. */
  readonly row: Omit<CsvRow, "cells">;
  readonly names: string[];
  readonly line: number;
  readonly known: number;
}

/** `decode` guards a name that a spreadsheet would run, as it does any other text. */
function namesIn(sample: Uint8Array, cells: CsvRow["cells"], syntax: CsvSyntax): string[] {
  const decoder = new TextDecoder();
  return cells.map((cell) => {
    if (cell.start === cell.end) return "";
    const bytes = sample.slice(cell.start, cell.end);
    const size = cell.hasEscapes ? unescapeCell(sample, cell, syntax, bytes, 0) : bytes.length;
    return decoder.decode(bytes.subarray(0, size)).replace(/^'(?=[=+@-])/, "");
  });
}

/** Where each of the first lines starts, quotes or not, since a title may have a stray one. */
function lineStarts(sample: Uint8Array): number[] {
  const starts = [0];
  for (let at = 0; at < sample.length - 1 && starts.length <= MOST_HEAD_LINES; at++) {
    if (sample[at] === LINE_FEED || (sample[at] === RETURN && sample[at + 1] !== LINE_FEED)) starts.push(at + 1);
  }
  return starts;
}

function lineAt(sample: Uint8Array, starts: readonly number[], index: number): string {
  const end = Math.min(starts[index + 1] ?? sample.length, starts[index] + 200);
  return new TextDecoder().decode(sample.subarray(starts[index], end)).trimEnd();
}

function isDelimiter(text: string): boolean {
  return text.length === 1 && text > "\0" && text < "\x7f" && !/[a-z\d "\r\n]/i.test(text);
}

function delimitersOf(firstLine: string, delimiter: string | undefined): number[] {
  const given = (delimiter && DELIMITER_NAMES[delimiter]) ?? delimiter ?? /^"?sep=(.)"?$/i.exec(firstLine)?.[1];
  if (given !== undefined && !isDelimiter(given)) {
    fail("INVALID_ARGUMENT", `the delimiter must be "tab" or one ASCII sign other than a quote, not ${shown(given)}`);
  }
  return (given === undefined ? DELIMITERS : [given]).map((character) => character.charCodeAt(0));
}

function headerAt(
  sample: Uint8Array,
  start: number,
  line: number,
  delimiter: number,
  names: CsvNames,
): Header | undefined {
  const plain = csvRowAt(sample, start, sample.length, { delimiter, skipsSpaces: false }, MAX_COLUMNS);
  const isSpaced = ({ start, end, isQuoted }: CsvCell, index: number): boolean =>
    index > 0 && end > start && !isQuoted && sample[start] === 0x20;
  const skipsSpaces =
    plain?.cells.some(isSpaced) === true &&
    plain.cells.every((cell, index) => index === 0 || cell.start === cell.end || isSpaced(cell, index));
  const row = skipsSpaces ? csvRowAt(sample, start, sample.length, { delimiter, skipsSpaces }, MAX_COLUMNS) : plain;
  if (!row) return undefined;
  const { cells, ...rest } = row;
  const texts = namesIn(sample, cells, row.syntax);
  return {
    delimiter,
    skipsSpaces,
    row: rest,
    names: texts,
    line,
    known: texts.filter((name) => names.isLikely(name)).length,
  };
}

/** The first line that is mostly names of fields, or else the one with the most, under the delimiter that gives most. */
function findHeader(sample: Uint8Array, starts: readonly number[], delimiters: readonly number[], names: CsvNames) {
  let best: Header | undefined;
  for (const [index, start] of starts.entries()) {
    for (const delimiter of delimiters) {
      const header = headerAt(sample, start, index + 1, delimiter, names);
      if (header && header.known > (best?.known ?? 0)) best = header;
    }
    if (best && best.known > 1 && 2 * best.known > best.names.length) break;
  }
  return best;
}

/** With no name of an elementary item anywhere, the first line that is not blank must do, and its faults be shown. */
function firstRow(sample: Uint8Array, starts: readonly number[], delimiters: readonly number[], names: CsvNames) {
  const index = starts.findIndex((_, line) => !/^(\s*|sep=.)$/i.test(lineAt(sample, starts, line)));
  if (index < 0) return undefined;
  const headers = delimiters.flatMap((delimiter) => headerAt(sample, starts[index], index + 1, delimiter, names) ?? []);
  return headers.sort((left, right) => right.names.length - left.names.length)[0];
}

/** The start of the input, ending in a line feed if it is all of it. */
async function sampleOf(input: ChunkReader, size: number): Promise<{ sample: Uint8Array; isAll: boolean }> {
  const head = await input.peek(size);
  if (head.length === size) return { sample: head, isAll: false };
  const sample = new Uint8Array(head.length + 1).fill(LINE_FEED);
  sample.set(head);
  return { sample, isAll: true };
}

function warnOfTitle(sample: Uint8Array, starts: readonly number[], header: Header, warn: Warn) {
  const above = starts.slice(0, header.line - 1).map((_, index) => lineAt(sample, starts, index));
  const titles = above.filter((line) => !/^([\s,;|"]*|"?sep=."?)$/i.test(line));
  if (titles.length === 0) return;
  const lines = titles.length === 1 ? "1 line above the header was" : `${titles.length} lines above the header were`;
  warn({
    code: "NONCONFORMING",
    message: `${lines} passed over: ${shown(titles[0])}`,
    line: header.line,
  });
}

function checkHeader(header: Header, names: CsvNames): CsvColumn[] {
  const { line } = header;
  if (header.row.cellCount > MAX_COLUMNS)
    fail("LIMIT_EXCEEDED", `the header has more than ${MAX_CELLS} columns`, { line });
  const isUsable = (name: string): boolean => {
    try {
      return typeof names.columnOf(name) === "object";
    } catch {
      return false;
    }
  };
  if (header.known > 0 || header.names.slice(0, 8).some(isUsable)) return names.columnsOf(header.names, header.line);
  const start = shown(header.names.join(String.fromCharCode(header.delimiter)));
  const cure = advise`add one, or give ${{ delimiter: null }} if it has another`;
  return fail("UNKNOWN_NAME", advise`no header names a field of the record: the file starts with ${start}; ${cure}`, {
    line,
  });
}

/** Reads up to the first row. */
export async function readCsvHead(input: ChunkReader, file: string | undefined, request: RowRequest): Promise<CsvHead> {
  const { options, warn } = request;
  const names = new CsvNames(request);
  for (let size = SAMPLE_BYTES; size <= MAX_ROW_BYTES; size *= 4) {
    const { sample, isAll } = await sampleOf(input, size);
    const starts = lineStarts(sample);
    const delimiters = delimitersOf(lineAt(sample, starts, 0), options.delimiter);
    const found = findHeader(sample, starts, delimiters, names);
    if (!found && !isAll && starts.length <= MOST_HEAD_LINES) continue;
    const header = found ?? firstRow(sample, starts, delimiters, names);
    if (!header) fail("NO_DATA", "the input has no header line");
    const columns = checkHeader(header, names);
    warnOfTitle(sample, starts, header, warn);
    const { delimiter, skipsSpaces, row, line } = header;
    const rows: RowSample = { bytes: sample.subarray(row.next), isAll, columns };
    const syntax = { delimiter, skipsSpaces, hasBackslashes: hasBackslashes(rows, row.syntax, file) };
    if (hasIndex(rows, syntax)) columns[0] = passOverIndex("", request);
    const decimalMark = options.decimalMark ?? decimalMarkOf(rows, syntax);
    const { length } = await input.read(row.next);
    return {
      ...syntax,
      type: names.type,

      columns,
      firstLine: line + row.lines,
      length,
      decimalMark,
    };
  }
  return fail("LIMIT_EXCEEDED", `no header ends within the first ${MAX_ROW_BYTES / 2 ** 20} MiB`, { line: 1 });
}
