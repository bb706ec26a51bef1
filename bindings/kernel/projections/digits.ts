// The projections of a zoned, packed or binary number to its digits, with their JS twins.

import { INVALID, NO_VALUE, type NumberFormat, type Projection } from "../kernel.js";
import { digitCapacity } from "../operands.js";
import { decodeDigits } from "../single/read-number.js";
import { packFormat, packPlan } from "../wasm/staging.js";

/** The bytes of a kernel's row before its digits, the last of which is the sign's. */
export const BEFORE_DIGITS = 9;

/** The `DigitsPlan` of assembly/project/digits.ts, for `width` digits that end in `shift` zeros. */
export function packDigits(format: NumberFormat, width: number, shift: number, words: readonly number[]): Uint8Array {
  const end = BEFORE_DIGITS + width - shift;
  const [plus = 0, minus = 0, spareBits = 0, groups = 0, isHexadecimal = 0, truncates = 0] = words;
  const places = [BEFORE_DIGITS + width, end - digitCapacity(format), end];
  return packPlan([...places, plus, minus, spareBits, groups, isHexadecimal, truncates], packFormat(format));
}

/**
 * 1 for a number below zero and else 2, then `width` digits that end in `shift` zeros, inverted below zero. `classify`
 * takes only the kernel's flags, and they heed `spareBits`.
 */
export function digitsProjection(format: NumberFormat, width: number, shift = 0, spareBits = 0): Projection {
  const digits = new Uint8Array(width);
  return {
    kernel: "digits",
    length: 1 + width,
    rowLength: BEFORE_DIGITS + width,
    pack: () => packDigits(format, width, shift, [0, 0xff, spareBits]),
    write(bytes, at, key, to) {
      const sign = decodeDigits(bytes, at, format, digits, width - shift);
      key[to++] = sign < 0 ? 1 : 2;
      for (let index = 0; index < width; index++) key[to + index] = digits[index] ^ (sign >> 1);
      return sign === INVALID ? NO_VALUE : 0;
    },
  };
}

/** The last `length` digits as text, with no sign. `zero` is the byte of the digit 0. */
export function digitTextProjection(format: NumberFormat, length: number, zero: number): Projection {
  const width = Math.max(length, digitCapacity(format));
  const digits = new Uint8Array(width);
  return {
    kernel: "digits",
    length,
    rowLength: BEFORE_DIGITS + width,
    pack: () => packDigits(format, width, 0, [zero, zero]),
    write(bytes, at, key, to) {
      const sign = decodeDigits(bytes, at, format, digits, width);
      for (let index = width - length; index < width; index++) key[to++] = digits[index] ^ zero;
      return sign === INVALID ? NO_VALUE : 0;
    },
  };
}
