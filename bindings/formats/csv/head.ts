// Finds out from the start of a CSV file how it is written: its delimiter, its header and its decimal mark.

import { fail, type Warn } from "../../errors.js";
import { type EncodeSettings, optionName, shown } from "../../operations/encode/options.js";
import type { ChunkReader } from "../chunks.js";
import { LINE_FEED, MAX_ROW_BYTES, RETURN } from "../text/line-reader.js";
import type { CsvColumn, CsvNames } from "./header.js";
import { type DecimalMark, markShownBy } from "./numbers.js";
import { type CsvRow, type CsvSyntax, csvRowAt } from "./row.js";

/** Plain data, with which any thread can read any of the rows. */
export interface CsvHead extends CsvSyntax {
  readonly names: readonly string[];
  readonly headerLine: number;
  /** Where the rows start: on which line, and after how many bytes of UTF-8. */
  readonly firstLine: number;
  readonly length: number;
  readonly decimalMark?: DecimalMark;
}

const SAMPLE_BYTES = 256 * 1024;
const DELIMITERS = [",", ";", "\t", "|"];
const DELIMITER_NAMES: Readonly<Record<string, string>> = { tab: "\t", "\\t": "\t" };
/** The header is among so many lines. */
const MOST_HEAD_LINES = 100;
/** So many numbers with one decimal mark settle which it is. */
const ENOUGH_MARKS = 20;

interface Header extends CsvSyntax {
  readonly row: CsvRow;
  readonly names: string[];
  readonly line: number;
  readonly known: number;
}

function textsOf(sample: Uint8Array, { cells }: CsvRow, decoder = new TextDecoder()): string[] {
  return cells.map(({ start, end, hasPairs }) => {
    const text = decoder.decode(sample.subarray(start, end));
    return hasPairs ? text.replaceAll('""', '"') : text;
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

function delimitersOf(firstLine: string, settings: EncodeSettings): number[] {
  const { delimiter } = settings;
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
  const plain = csvRowAt(sample, start, sample.length, { delimiter, skipsSpaces: false });
  const later = plain?.cells.slice(1).filter((cell) => cell.end > cell.start) ?? [];
  const skipsSpaces = later.length > 0 && later.every((cell) => !cell.isQuoted && sample[cell.start] === 0x20);
  const row = skipsSpaces ? csvRowAt(sample, start, sample.length, { delimiter, skipsSpaces }) : plain;
  if (!row) return undefined;
  const texts = textsOf(sample, row);
  return {
    delimiter,
    skipsSpaces,
    row,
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

function decimalMarkOf(sample: Uint8Array, header: Header, columns: readonly CsvColumn[]): DecimalMark | undefined {
  const isNumber = (column: CsvColumn): boolean =>
    typeof column === "object" && (column.leaf.valueKind === "number" || column.leaf.valueKind === "float");
  const numeric = columns.flatMap((column, index) => (isNumber(column) ? [index] : []));
  const votes = { point: 0, comma: 0 };
  const decoder = new TextDecoder();
  let row = numeric.length > 0 ? csvRowAt(sample, header.row.next, sample.length, header) : undefined;
  for (; row && votes.point + votes.comma < ENOUGH_MARKS; row = csvRowAt(sample, row.next, sample.length, header)) {
    if (row.cells.length !== columns.length) continue;
    for (const index of numeric) {
      const cell = sample.subarray(row.cells[index].start, row.cells[index].end);
      const mark = (cell.includes(0x2c) || cell.includes(0x2e)) && markShownBy(decoder.decode(cell));
      if (mark) votes[mark]++;
    }
  }
  if (votes.point === votes.comma) return undefined;
  return votes.point > votes.comma ? "point" : "comma";
}

/** The start of the input, ending in a line feed if it is all of it. */
async function sampleOf(input: ChunkReader, size: number): Promise<{ sample: Uint8Array; isAll: boolean }> {
  const head = await input.peek(size);
  if (head.length === size) return { sample: head, isAll: false };
  const sample = new Uint8Array(head.length + 1).fill(LINE_FEED);
  sample.set(head);
  return { sample, isAll: true };
}

function warnOfTitle(
  sample: Uint8Array,
  starts: readonly number[],
  header: Header,
  settings: EncodeSettings,
  warn: Warn,
) {
  const above = starts.slice(0, header.line - 1).map((_, index) => lineAt(sample, starts, index));
  const titles = above.filter((line) => !/^([\s,;|"]*|"?sep=."?)$/i.test(line));
  if (titles.length === 0) return;
  const lines = titles.length === 1 ? "1 line above the header was" : `${titles.length} lines above the header were`;
  warn({
    code: "NONCONFORMING",
    message: `${lines} passed over: ${shown(titles[0])}`,
    file: settings.file,
    line: header.line,
  });
}

function checkHeader(header: Header, names: CsvNames, settings: EncodeSettings): CsvColumn[] {
  const { file } = settings;
  const isUsable = (name: string): boolean => {
    try {
      return typeof names.columnOf(name) === "object";
    } catch {
      return false;
    }
  };
  if (header.known > 0 || header.names.slice(0, 8).some(isUsable)) return names.columnsOf(header.names, header.line);
  const start = shown(header.names.join(String.fromCharCode(header.delimiter)));
  const advice = `add one, or give ${optionName(settings, "delimiter")} if it has another`;
  return fail("UNKNOWN_NAME", `no header names a field of the record: the file starts with ${start}; ${advice}`, {
    file,
    line: header.line,
  });
}

/** Reads up to the first row. */
export async function readCsvHead(
  input: ChunkReader,
  names: CsvNames,
  settings: EncodeSettings,
  warn: Warn,
): Promise<CsvHead> {
  const { file } = settings;
  for (let size = SAMPLE_BYTES; size <= MAX_ROW_BYTES; size *= 4) {
    const { sample, isAll } = await sampleOf(input, size);
    const starts = lineStarts(sample);
    const delimiters = delimitersOf(lineAt(sample, starts, 0), settings);
    const found = findHeader(sample, starts, delimiters, names);
    if (!found && !isAll && starts.length <= MOST_HEAD_LINES) continue;
    const header = found ?? firstRow(sample, starts, delimiters, names);
    if (!header) fail("NO_DATA", "the input has no header line", { file });
    const columns = checkHeader(header, names, settings);
    warnOfTitle(sample, starts, header, settings, warn);
    const { delimiter, skipsSpaces, row, line } = header;
    const decimalMark = settings.decimalMark ?? decimalMarkOf(sample, header, columns);
    const { length } = await input.read(row.next);
    return {
      delimiter,
      skipsSpaces,
      names: header.names,
      headerLine: line,
      firstLine: line + row.lines,
      length,
      decimalMark,
    };
  }
  return fail("LIMIT_EXCEEDED", `no header ends within the first ${MAX_ROW_BYTES / 2 ** 20} MiB`, { file, line: 1 });
}
