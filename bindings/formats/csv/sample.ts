// What the first rows of a CSV file show of how it is written, beyond what its header does.

import { isNumber } from "../text/grid.js";
import type { CsvColumn } from "./header.js";
import { type DecimalMark, markShownBy } from "./numbers.js";
import { BACKSLASH, type CsvRow, type CsvSyntax, csvRowAt, isWhole, QUOTE } from "./row.js";

export interface RowSample {
  readonly bytes: Uint8Array;
  /** They are all the file's rows. */
  readonly isAll: boolean;
  readonly columns: readonly CsvColumn[];
}

/** So many numbers with one decimal mark settle which it is. */
const ENOUGH_MARKS = 20;
const SPARK_PART = /(^|[\\/])part-\d{5}-[\da-f-]{36}[^\\/]*$/;

function* rowsIn({ bytes, columns }: RowSample, syntax: CsvSyntax): Generator<CsvRow> {
  const rowAt = (at: number) => csvRowAt(bytes, at, bytes.length, syntax, columns.length);
  for (let row = rowAt(0); row; row = rowAt(row.next)) yield row;
}

function countBroken(sample: RowSample, syntax: CsvSyntax): number {
  let [broken, end] = [0, 0];
  for (const row of rowsIn(sample, syntax)) {
    if (!isWhole(row, sample.columns.length) && row.end > end) broken++;
    end = row.next;
  }
  return broken + Number(sample.isAll && end < sample.bytes.length);
}

/** Whether more rows are whole with Spark's escapes than without. If as many are, the file's name decides. */
export function hasBackslashes(sample: RowSample, syntax: CsvSyntax, file = ""): boolean {
  const { bytes } = sample;
  let at = bytes.indexOf(BACKSLASH);
  while (at >= 0 && bytes[at + 1] !== QUOTE) at = bytes.indexOf(BACKSLASH, at + 1);
  const gain = at < 0 ? 0 : countBroken(sample, syntax) - countBroken(sample, { ...syntax, hasBackslashes: true });
  return gain > 0 || (gain === 0 && SPARK_PART.test(file));
}

/** pandas saves its index as a first column with no name. */
export function hasIndex(sample: RowSample, syntax: CsvSyntax): boolean {
  if (sample.columns[0] !== "unnamed") return false;
  const [first] = rowsIn(sample, syntax);
  return first !== undefined && first.cells[0].end > first.cells[0].start;
}

export function decimalMarkOf(sample: RowSample, syntax: CsvSyntax): DecimalMark | undefined {
  const { bytes, columns } = sample;
  const numeric = columns.flatMap((column, index) =>
    typeof column === "object" && isNumber(column.leaf) ? [index] : [],
  );
  const votes = { point: 0, comma: 0 };
  const decoder = new TextDecoder();
  for (const { cells, cellCount } of numeric.length > 0 ? rowsIn(sample, syntax) : []) {
    if (votes.point + votes.comma >= ENOUGH_MARKS) break;
    for (const index of cellCount === columns.length ? numeric : []) {
      const { start, end } = cells[index];
      let at = start;
      while (at < end && bytes[at] !== 0x2c && bytes[at] !== 0x2e) at++;
      const mark = at < end && markShownBy(decoder.decode(bytes.subarray(start, end)));
      if (mark) votes[mark]++;
    }
  }
  if (votes.point === votes.comma) return undefined;
  return votes.point > votes.comma ? "point" : "comma";
}
