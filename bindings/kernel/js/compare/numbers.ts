// The JS twins of the kernels that read numbers and compare them by value.

import { INVALID, type NumberColumn, type Order } from "../../kernel.js";
import { digitCapacity } from "../../operands.js";
import { approximate, decodeDigits } from "../../single/read-number.js";

/** Every integer of this many digits is exact as a double. */
const EXACT_DIGITS = 15;

/** The digits that hold either number once it is shifted. */
export function commonWidth(left: NumberColumn, right: NumberColumn): number {
  return Math.max(digitCapacity(left.format) + left.shift, digitCapacity(right.format) + right.shift);
}

export function compareNumbers(
  left: NumberColumn,
  right: NumberColumn,
  count: number,
  tie: Order,
  results: Int8Array,
): void {
  const width = commonWidth(left, right);
  if (width <= EXACT_DIGITS) compareAsDoubles(left, right, count, tie, results);
  else compareAsDigits(left, right, width, count, tie, results);
}

function compareAsDoubles(
  left: NumberColumn,
  right: NumberColumn,
  count: number,
  tie: Order,
  results: Int8Array,
): void {
  const { bytes, offset, stride } = left.column;
  const other = right.column;
  const leftFactor = 10 ** left.shift;
  const rightFactor = 10 ** right.shift;
  let bound = 0;
  for (let record = 0; record < count; record++) {
    if (record === 0 || other.stride !== 0) {
      bound = approximate(other.bytes, other.offset + record * other.stride, right.format) * rightFactor;
    }
    const value = approximate(bytes, offset + record * stride, left.format) * leftFactor;
    if (value < bound) results[record] = -1;
    else if (value > bound) results[record] = 1;
    else results[record] = value === bound ? tie : INVALID;
  }
}

function compareAsDigits(
  left: NumberColumn,
  right: NumberColumn,
  width: number,
  count: number,
  tie: Order,
  results: Int8Array,
): void {
  const leftDigits = new Uint8Array(width);
  const rightDigits = new Uint8Array(width);
  const decode = ({ column, format, shift }: NumberColumn, record: number, digits: Uint8Array): number =>
    decodeDigits(column.bytes, column.offset + record * column.stride, format, digits, width - shift);
  let rightSign = 0;
  for (let record = 0; record < count; record++) {
    const leftSign = decode(left, record, leftDigits);
    if (record === 0 || right.column.stride !== 0) rightSign = decode(right, record, rightDigits);
    let order = leftSign - rightSign;
    for (let at = 0; order === 0 && at < width; at++) order = leftSign * (leftDigits[at] - rightDigits[at]);
    results[record] = leftSign === INVALID || rightSign === INVALID ? INVALID : Math.sign(order) || tie;
  }
}
