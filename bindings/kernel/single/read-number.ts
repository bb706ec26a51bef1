// Reads one number: as a double, as digits, or as text.

import type { FloatField } from "../columns/read.js";
import {
  BAD_SIGN,
  BINARY,
  INVALID,
  NEGATIVE,
  type NumberFormat,
  PACKED,
  SIGN_DIGIT_FIRST,
  SIGN_DIGIT_LAST,
} from "../kernel.js";
import { digitCapacity } from "../operands.js";

/** A number as a double, or NaN if a digit or the sign is bad. Exact up to 15 digits; its sign is right at any size. */
export function approximate(bytes: Uint8Array, at: number, format: NumberFormat): number {
  if (format.kind === BINARY) {
    const { length, littleEndian } = format;
    const top = bytes[at + (littleEndian ? length - 1 : 0)];
    let value = format.signed && top > 127 ? top - 256 : top;
    for (let index = 1; index < length; index++) {
      value = value * 256 + bytes[at + (littleEndian ? length - 1 - index : index)];
    }
    return value;
  }
  const { signDigit, step, zero } = format;
  const sign = format.signs[bytes[at + format.signAt]];
  if (sign & BAD_SIGN) return Number.NaN;
  let value = signDigit === SIGN_DIGIT_FIRST ? sign & 15 : 0;
  let next = at + format.digitsAt;
  const end = next + format.digitBytes * step;
  if (format.kind === PACKED) {
    for (; next < end; next++) {
      const pair = bytes[next];
      if (pair > 0x99 || (pair & 15) > 9) return Number.NaN;
      value = value * 100 + (pair - 6 * (pair >> 4));
    }
  } else {
    for (; next < end; next += step) {
      const digit = bytes[next] ^ zero;
      if (digit > 9) return Number.NaN;
      value = value * 10 + digit;
    }
  }
  if (step === 2) {
    for (let high = Number(format.littleEndian); high < format.length; high += 2) {
      if (bytes[at + high] !== 0) return Number.NaN;
    }
  }
  if (signDigit === SIGN_DIGIT_LAST) value = value * 10 + (sign & 15);
  return sign & NEGATIVE ? -value : value;
}

/** Clears `digits`, spells the number into it up to `end`, and returns its sign or INVALID. */
export function decodeDigits(
  bytes: Uint8Array,
  at: number,
  format: NumberFormat,
  digits: Uint8Array,
  end: number,
): number {
  digits.fill(0);
  const value = approximate(bytes, at, format);
  if (Number.isNaN(value)) return INVALID;
  if (format.kind === BINARY) spellBinary(bytes, at, format, value < 0, digits, end);
  else spellDecimal(bytes, at, format, digits, end);
  return value === 0 ? 0 : Math.sign(value);
}

function spellDecimal(bytes: Uint8Array, at: number, format: NumberFormat, digits: Uint8Array, end: number): void {
  const signDigit = format.signs[bytes[at + format.signAt]] & 15;
  let next = end - digitCapacity(format);
  if (format.signDigit === SIGN_DIGIT_FIRST) digits[next++] = signDigit;
  for (let index = 0; index < format.digitBytes; index++) {
    const byte = bytes[at + format.digitsAt + index * format.step];
    if (format.kind === PACKED) digits[next++] = byte >> 4;
    digits[next++] = byte & 15;
  }
  if (format.signDigit === SIGN_DIGIT_LAST) digits[next] = signDigit;
}

/** Multiplies the decimal digits by 256 for each byte. A negative number is its complement plus one. */
function spellBinary(
  bytes: Uint8Array,
  at: number,
  { length, littleEndian }: NumberFormat,
  isNegative: boolean,
  digits: Uint8Array,
  end: number,
): void {
  for (let index = 0, start = end; index < length; index++) {
    let carry = bytes[at + (littleEndian ? length - 1 - index : index)];
    if (isNegative) carry = (carry ^ 0xff) + Number(index === length - 1);
    let place = end;
    for (; place > start || carry !== 0; carry = (carry / 10) | 0) {
      carry += digits[--place] << 8;
      digits[place] = carry % 10;
    }
    start = place;
  }
}

/** A number's digits with no sign and no leading zeros, given its approximate value. */
export function exactDigits(bytes: Uint8Array, at: number, format: NumberFormat, approximation: number): string {
  if (Number.isSafeInteger(approximation)) return String(Math.abs(approximation));
  const digits = new Uint8Array(digitCapacity(format));
  decodeDigits(bytes, at, format, digits, digits.length);
  return String.fromCharCode(...digits.subarray(digits.findIndex(Boolean)).map((digit) => digit + 0x30));
}

/** A negative scale puts zeros on the right. */
export function decimalText(digits: string, isNegative: boolean, scale: number): string {
  const sign = isNegative ? "-" : "";
  if (scale === 0) return sign + digits;
  if (scale < 0) return digits === "0" ? digits : sign + digits + "0".repeat(-scale);
  const padded = digits.length > scale ? digits : digits.padStart(scale + 1, "0");
  return `${sign}${padded.slice(0, -scale)}.${padded.slice(-scale)}`;
}

const WORD = 2 ** 32;

/** The nearest double. */
export function floatAt(
  view: DataView,
  at: number,
  { length, hexadecimal, littleEndian }: Pick<FloatField, "length" | "hexadecimal" | "littleEndian">,
): number {
  if (!hexadecimal) return length === 4 ? view.getFloat32(at, littleEndian) : view.getFloat64(at, littleEndian);
  const upper = view.getInt32(littleEndian ? at + length - 4 : at, littleEndian);
  const lower = length === 8 ? view.getUint32(littleEndian ? at : at + 4, littleEndian) : 0;
  const size = ((upper & 0xffffff) * WORD + lower) * 2 ** (4 * (((upper >> 24) & 0x7f) - 64) - 56);
  return upper < 0 ? -size : size;
}

/** An upper word from minus this up to it leaves an integer exact as a double. */
const SAFE_UPPER_WORD = 2 ** 20;

/** Integer `index` of a column: a number where that is exact. */
export function integerAt(view: DataView, width: number, index: number): number | bigint {
  const at = index * width;
  if (width === 4) return view.getInt32(at, true);
  const upper = view.getInt32(at + 4, true);
  let isSafe = Math.abs(upper) < SAFE_UPPER_WORD;
  for (let word = 8; word < width; word += 4) isSafe &&= view.getInt32(at + word, true) === upper >> 31;
  if (isSafe) return upper * 2 ** 32 + view.getUint32(at, true);
  let value = view.getBigInt64(at + width - 8, true);
  for (let word = width - 16; word >= 0; word -= 8) value = (value << 64n) | view.getBigUint64(at + word, true);
  return value;
}
