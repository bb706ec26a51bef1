// Reads one counter of a variable table, and finds one field behind it.

import type { Varying } from "../kernel.js";
import { type Counter, SHORT, type ShiftedColumn } from "../kernel-variable.js";
import { usedBytes } from "../operands.js";
import { approximate } from "./read-number.js";

/** The count at `offset`, or the counter's absence `invalid`. */
export function readCount(bytes: Uint8Array, offset: number, { format, max, invalid }: Counter): number {
  const count = approximate(bytes, offset, format);
  return count >= 0 && count <= max ? count | 0 : invalid;
}

/** The field's offset in a record, or an absence. */
export function offsetIn({ column, shifts, recordLengths, lengths }: ShiftedColumn, record: number): number {
  const shift = shifts ? shifts[record] : 0;
  if (shift < 0) return shift;
  const offset = column.offset - shift;
  const end = offset + (lengths ? lengths[record] : column.length);
  return recordLengths && end > recordLengths[record] ? SHORT : offset;
}

/** The records' lengths, raised to the end of a varying field where one ends in it, but not in its characters in use. */
export function pastVarying({ column, shifts }: ShiftedColumn, lengths: Uint32Array, varying: Varying): Uint32Array {
  return lengths.map((length, record) => {
    const start = column.offset - (shifts?.[record] ?? 0);
    const end = start + column.length;
    const isWhole =
      length < end &&
      start + varying.prefix + usedBytes(column.bytes, record * column.stride + start, varying) <= length;
    return isWhole ? end : length;
  });
}
