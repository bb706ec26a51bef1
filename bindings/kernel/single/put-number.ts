// The twin of assembly/columns/write/numbers.ts: one number into one zoned, packed or binary field.

import type { NumberField } from "../columns/write/fields.js";
import { BINARY, PACKED, SIGN_DIGIT_FIRST, SIGN_DIGIT_LAST } from "../kernel.js";

const PLUS = 0x2b;
const MINUS = 0x2d;
export const DIGIT_ZERO = 0x30;
export const POINT = 0x2e;

/** The digits of the number in hand, one a byte, the last one first. */
const digits = /* @__PURE__ */ new Uint8Array(65);
const characters = /* @__PURE__ */ new Uint8Array(80);
/** Whole numbers of so many digits are exact as doubles. */
const SAFE_DIGITS = 15;

function putDecimal(field: NumberField, isNegative: boolean, bytes: Uint8Array, at: number): void {
  const { format, length, digitCount, signBytes } = field;
  if (format.kind === PACKED) {
    let place = signBytes ? 1 : 0;
    for (let index = length - 1 - place; index >= 0; index--, place += 2) {
      bytes[at + index] = (digits[place + 1] << 4) | digits[place];
    }
  } else {
    const { step, zero } = format;
    if (step > 1) bytes.fill(0, at, at + length);
    const last = at + field.digitsAt + (digitCount - 1) * step;
    for (let place = 0; place < digitCount; place++) bytes[last - place * step] = zero | digits[place];
  }
  if (!signBytes) return;
  let digit = 0;
  if (format.signDigit === SIGN_DIGIT_LAST) digit = digits[0];
  if (format.signDigit === SIGN_DIGIT_FIRST) digit = digits[digitCount - 1];
  bytes[at + format.signAt] = signBytes[(isNegative ? 16 : 0) + digit];
}

function putBinary(value: number | bigint, field: NumberField, bytes: Uint8Array, at: number): boolean {
  if (value < field.min || value > field.max) return false;
  const { length, littleEndian } = field.format;
  for (let index = 0, rest = value; index < length; index++) {
    bytes[at + (littleEndian ? index : length - 1 - index)] = typeof rest === "number" ? rest : Number(rest & 0xffn);
    rest = typeof rest === "number" ? Math.floor(rest / 256) : rest >> 8n;
  }
  return true;
}

/** Stores the `count` digits in hand. Precondition: they are no more than the field takes, and zero is not negative. */
function putDigits(count: number, isNegative: boolean, field: NumberField, bytes: Uint8Array, at: number): boolean {
  if (isNegative && !field.format.signed) return false;
  if (field.format.kind !== BINARY) {
    for (let place = count; place < field.digitCount; place++) digits[place] = 0;
    putDecimal(field, isNegative, bytes, at);
    return true;
  }
  if (count > SAFE_DIGITS) {
    const magnitude = BigInt(digits.slice(0, count).reverse().join(""));
    return putBinary(isNegative ? -magnitude : magnitude, field, bytes, at);
  }
  let magnitude = 0;
  for (let place = count - 1; place >= 0; place--) magnitude = 10 * magnitude + digits[place];
  return putBinary(isNegative ? -magnitude : magnitude, field, bytes, at);
}

/** Returns false, with nothing written, unless the text is a sign, digits and a fraction that fit the field. */
export function putNumberText(
  text: Uint8Array,
  start: number,
  end: number,
  mark: number,
  mostFraction: number,
  field: NumberField,
  bytes: Uint8Array,
  at: number,
): boolean {
  const { scale, wholeDigits } = field;
  const hasMinus = text[start] === MINUS;
  const first = hasMinus || text[start] === PLUS ? start + 1 : start;
  let point = first;
  while (point < end && text[point] !== mark) point++;
  const fraction = Math.max(0, end - point - 1);
  if (point === first || fraction > mostFraction) return false;
  let count = 0;
  let seen = 0;
  while (count < scale - fraction && count < wholeDigits + scale) digits[count++] = 0;
  for (let from = end - 1, place = scale - fraction; from >= first; from--) {
    if (from === point) continue;
    const digit = text[from] ^ DIGIT_ZERO;
    const hasPlace = place >= 0 && place < wholeDigits + scale;
    if (digit > (hasPlace ? 9 : 0)) return false;
    if (hasPlace) digits[count++] = digit;
    seen |= digit;
    place++;
  }
  return putDigits(count, hasMinus && seen !== 0, field, bytes, at);
}

export function putNumberString(text: string, field: NumberField, bytes: Uint8Array, at: number): boolean {
  if (text.length > characters.length) return false;
  for (let index = 0; index < text.length; index++) characters[index] = Math.min(text.charCodeAt(index), 0xff);
  return putNumberText(characters, 0, text.length, POINT, text.length, field, bytes, at);
}

/** Past the safe integers, a number's shortest text ends in zeros that are not its digits. */
export function putDouble(value: number, field: NumberField, bytes: Uint8Array, at: number): boolean {
  return Math.abs(value) <= Number.MAX_SAFE_INTEGER && putNumberString(String(value), field, bytes, at);
}

/** Stores a whole number that is at the field's scale, if it fits. Precondition: it is a bigint or a safe integer. */
export function putUnscaled(value: number | bigint, field: NumberField, bytes: Uint8Array, at: number): boolean {
  if (field.format.kind === BINARY) return putBinary(value, field, bytes, at);
  let count = 0;
  if (typeof value === "number") {
    for (let rest = Math.abs(value); rest > 0; ) {
      const tenth = Math.floor(rest / 10);
      digits[count++] = rest - 10 * tenth;
      rest = tenth;
    }
  } else if (value !== 0n) {
    const text = String(value < 0n ? -value : value);
    for (; count < text.length; count++) digits[count] = text.charCodeAt(text.length - 1 - count) ^ DIGIT_ZERO;
  }
  return count <= field.wholeDigits + field.scale && putDigits(count, value < 0, field, bytes, at);
}
