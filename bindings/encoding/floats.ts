// IEEE 754 and IBM hexadecimal floats, to and from exact decimals.

import type { FloatFormat } from "../kernel/projections/floats.js";
import { type Decimal, formatDecimal, magnitude, powerOfTen, wordBytes } from "./decimal.js";

export type FloatStorage = FloatFormat;

/** A finite float is `significand` times two to the power of `exponent`. */
interface Parts {
  readonly significand: bigint;
  readonly exponent: number;
}

/** The stored fraction's bits, the bits that one step of the exponent shifts, and the last bit's least exponent. */
function shapeOf({ length, hexadecimal }: FloatStorage): { bits: number; step: number; least: number } {
  if (hexadecimal) return { bits: 8 * length - 8, step: 4, least: -256 - (8 * length - 8) };
  return length === 4 ? { bits: 23, step: 1, least: -149 } : { bits: 52, step: 1, least: -1074 };
}

function bitLength(value: bigint): number {
  return value.toString(2).length;
}

/** The nearest float, or the one next towards zero if `truncates`. Nothing if the number is too large. */
export function encodeFloat(value: Decimal, storage: FloatStorage, truncates = false): Uint8Array | undefined {
  const { bits, step, least } = shapeOf(storage);
  const precision = storage.hexadecimal ? bits : bits + 1;
  const numerator = magnitude(value.unscaled) * powerOfTen(Math.max(0, -value.scale));
  const denominator = powerOfTen(Math.max(0, value.scale));
  const estimate = bitLength(numerator) - bitLength(denominator) - precision - least;
  let steps = Math.max(0, Math.floor(estimate / step) - 1);
  let significand: bigint;
  for (; ; steps++) {
    const exponent = least + steps * step;
    const top = numerator << BigInt(Math.max(0, -exponent));
    const bottom = denominator << BigInt(Math.max(0, exponent));
    significand = top / bottom;
    const excess = 2n * (top % bottom) - bottom;
    // IEEE rounds a tie to even; the hexadecimal format rounds it away from zero.
    const tieRoundsUp = storage.hexadecimal || significand % 2n === 1n;
    const roundsUp = excess > 0n || (excess === 0n && tieRoundsUp);
    if (roundsUp && !truncates) significand++;
    if (significand >> BigInt(precision) === 0n) break;
  }
  // An IEEE significand's hidden bit carries into the exponent field, which makes subnormals come out right.
  let word = significand === 0n ? 0n : (BigInt(steps) << BigInt(bits)) + significand;
  const signBit = 1n << BigInt(8 * storage.length - 1);
  if (word >= (storage.hexadecimal ? signBit : signBit - (1n << BigInt(bits)))) return undefined;
  if (value.unscaled < 0n && word !== 0n) word |= signBit;
  return wordBytes(word, storage.length, storage.littleEndian);
}

/** The greatest or least finite IEEE float: 7F7FFFFF and FF7FFFFF, or 7FEFFFFFFFFFFFFF and FFEFFFFFFFFFFFFF. */
export function floatLimit({ length, littleEndian }: FloatStorage, highest: boolean): Uint8Array {
  const bytes = new Uint8Array(length).fill(0xff);
  bytes.set([highest ? 0x7f : 0xff, length === 4 ? 0x7f : 0xef]);
  return littleEndian ? bytes.reverse() : bytes;
}

/** Nothing for a NaN. An infinity comes out above every finite number. */
function partsOf(bytes: Uint8Array, offset: number, storage: FloatStorage): (Parts & { finite: boolean }) | undefined {
  const { length, littleEndian, hexadecimal } = storage;
  const { bits, step, least } = shapeOf(storage);
  let word = 0n;
  for (let at = 0; at < length; at++)
    word = (word << 8n) | BigInt(bytes[offset + (littleEndian ? length - 1 - at : at)]);
  const exponentBits = 8 * length - 1 - bits;
  let steps = Number(BigInt.asUintN(exponentBits, word >> BigInt(bits)));
  let significand = BigInt.asUintN(bits, word);
  const finite = hexadecimal || steps < 2 ** exponentBits - 1;
  if (!finite && significand !== 0n) return undefined;
  if (!hexadecimal && steps > 0) {
    significand += 1n << BigInt(bits);
    steps--;
  }
  const isNegative = word >> BigInt(8 * length - 1) === 1n;
  return { significand: isNegative ? -significand : significand, exponent: least + steps * step, finite };
}

/** A hexadecimal float may have leading zeros. It is then stored again without them, as far as its exponent goes. */
function normalized({ significand, exponent }: Parts, storage: FloatStorage): Parts & { lowest: bigint } {
  const { bits, step, least } = shapeOf(storage);
  const lowest = 1n << BigInt(storage.hexadecimal ? bits - step : bits);
  const parts = { significand: magnitude(significand), exponent, lowest };
  for (; parts.significand < lowest && parts.exponent > least; parts.exponent -= step)
    parts.significand <<= BigInt(step);
  return parts;
}

/** The shortest decimal text that is stored as the same float. Nothing for an infinity or a NaN. */
export function decodeFloat(bytes: Uint8Array, offset: number, storage: FloatStorage): string | undefined {
  const parts = partsOf(bytes, offset, storage);
  if (!parts?.finite) return undefined;
  if (parts.significand === 0n) return "0";
  const { significand, exponent, lowest } = normalized(parts, storage);
  const { step, least } = shapeOf(storage);
  const scale = Math.max(0, -exponent);
  const gap = exponent < 0 ? 5n ** BigInt(scale) : 1n << BigInt(exponent);
  const exact = significand * gap;
  // Below the lowest significand the floats lie closer together. Ties go as in `encodeFloat`.
  const closeness = significand === lowest && exponent > least ? 2n << BigInt(step) : 2n;
  const isEven = significand % 2n === 0n;
  const isSameFloat = (error: bigint): boolean => {
    const distance = error > 0n ? 2n * error : -closeness * error;
    if (distance !== gap) return distance < gap;
    return storage.hexadecimal ? error < 0n : isEven;
  };
  // Any text of up to 6 or 15 digits survives a float with all its bits, so a shorter one is found as that with zeros.
  const sureDigits = storage.length === 4 ? 6 : 15;
  for (let dropped = Math.max(0, String(exact).length - (significand < lowest ? 1 : sureDigits)); ; dropped--) {
    const unit = powerOfTen(dropped);
    const rounded = (exact + unit / 2n) / unit;
    if (!isSameFloat(rounded * unit - exact)) continue;
    const text = formatDecimal({ unscaled: parts.significand < 0n ? -rounded : rounded, scale: scale - dropped });
    return text.includes(".") ? text.replace(/\.?0+$/, "") : text;
  }
}
