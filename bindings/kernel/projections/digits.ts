// The projections of a zoned, packed or binary number to its digits, with their JS twins.

import { BINARY, INVALID, NO_VALUE, type NumberFormat, PACKED, type Projection, SIGN_DIGIT_FIRST } from "../kernel.js";
import { digitCapacity } from "../operands.js";
import { decodeDigits } from "../single/read-number.js";
import { packFormat, packPlan } from "../wasm/staging.js";

const PICK_BYTES = 68;

/** The length of a kernel's row, which ends with a sign and so many digits. */
export function digitRowLength(width: number): number {
  return 24 + (width & ~15);
}

/** For each vector of a row, a `Pick` of assembly/project/digits.ts. `start` is where the row has the first digit. */
function picksOf(format: NumberFormat, start: number, rowLength: number): Uint8Array {
  const { kind, length, step, signDigit, littleEndian } = format;
  const picks = new Uint8Array(PICK_BYTES * (rowLength >> 4));
  const count = kind === BINARY ? 0 : digitCapacity(format);
  for (let lane = 0; kind === BINARY && lane < 16; lane++) {
    const byte = Math.min(lane, length - 1);
    picks[lane] = littleEndian ? byte : length - 1 - byte;
    picks[lane + 32] = lane < length ? 0xff : 0;
  }
  const skipped = signDigit === SIGN_DIGIT_FIRST ? 0 : Math.floor(format.digitsAt / step);
  for (let digit = 0, first = 0; digit < count; digit++) {
    const lane = (start - 8 + digit) & 15;
    const pick = PICK_BYTES * ((start - 8 + digit) >> 4);
    const character = kind === PACKED ? digit >> 1 : skipped + digit;
    if (digit === 0 || lane === 0) first = character;
    picks[pick + 64] = first * step;
    picks[pick + lane] = character - first;
    if (kind === PACKED) picks[pick + lane + 16] = digit & 1 ? 0 : 0xff;
    if (signDigit && character === Math.floor(format.signAt / step)) picks[pick + lane + 48] = 0x0f;
    else picks[pick + lane + 32] = kind === PACKED ? 0x0f : 0xff;
  }
  return picks;
}

/** The `DigitsPlan` of assembly/project/digits.ts, for `width` digits that end in `shift` zeros. */
export function packDigits(format: NumberFormat, width: number, shift: number, words: readonly number[]): Uint8Array {
  const rowLength = digitRowLength(width);
  const start = rowLength - shift - digitCapacity(format);
  const all = [rowLength, rowLength - width - 1, start, rowLength - shift, ...words, 0, 0, 0, 0];
  return packPlan(all.slice(0, 10), packFormat(format), picksOf(format, start, rowLength));
}

/**
 * 1 for a number below zero and else 2, then `width` digits that end in `shift` zeros. Each is XORed with `plus`, or
 * below zero with `minus`. `classify` takes only the kernel's flags, and they heed `spareBits`.
 */
export function digitsProjection(
  format: NumberFormat,
  width: number,
  shift = 0,
  [plus, minus, spareBits] = [0, 0xff, 0],
  length = 1 + width,
): Projection {
  const digits = new Uint8Array(1 + width);
  return {
    kernel: "digits",
    length,
    rowLength: digitRowLength(width),
    pack: () => packDigits(format, width, shift, [plus, minus, spareBits]),
    write(bytes, at, key, to) {
      const sign = decodeDigits(bytes, at, format, digits, 1 + width - shift);
      const flip = sign < 0 ? minus : plus;
      digits[0] = (sign < 0 ? 1 : 2) ^ flip;
      for (let index = 1 + width - length; index <= width; index++) key[to++] = digits[index] ^ flip;
      return sign === INVALID ? NO_VALUE : 0;
    },
  };
}

/** The last `length` digits as text, with no sign. `zero` is the byte of the digit 0. */
export function digitTextProjection(format: NumberFormat, length: number, zero: number): Projection {
  return digitsProjection(format, Math.max(length, digitCapacity(format)), 0, [zero, zero, 0], length);
}
