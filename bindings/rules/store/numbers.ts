// Puts a number into a numeric or numeric-edited item.

import {
  atScale,
  compareDecimals,
  type Decimal,
  formatDecimal,
  magnitude,
  parseDecimal,
  powerOfTen,
} from "../../encoding/decimal.js";
import { encodeFloat, type FloatStorage } from "../../encoding/floats.js";
import type { IntegerCodec } from "../../encoding/integers.js";
import { fail } from "../../errors.js";
import { binaryUsageOf } from "../../items/clauses.js";
import type { Picture } from "../../items/picture.js";
import { type Storage, valueLimits } from "../../items/storage.js";
import { viewOf } from "../../kernel/operands.js";
import { editExternalFloat, editNumber } from "./editing.js";

export function wholeNumber(unscaled: bigint): Decimal {
  return { unscaled, scale: 0 };
}

/** `digits` repeated and cut to `count`. */
export function repeatDigits(digits: string, count: number): bigint {
  return BigInt("".padEnd(count, digits));
}

/** Nothing if the number is too large for the format. */
export function floatBytes(value: Decimal, { rules }: Storage, float: FloatStorage): Uint8Array | undefined {
  if (!rules.quirks?.truncatesToDouble || float.hexadecimal) return encodeFloat(value, float);
  const double = encodeFloat(value, { ...float, length: 8 }, true);
  if (!double || float.length === 8) return double;
  const exact = viewOf(double).getFloat64(0, float.littleEndian).toExponential(100);
  return encodeFloat(parseDecimal(exact) as Decimal, float);
}

/** A float, internal or external, is rounded and not cut. */
function isFixedPoint({ integer, picture }: Storage): boolean {
  return integer !== undefined || picture?.category === "numeric-edited" || picture?.category === "numeric";
}

/** Whether the number is too large for the item, its sign aside. */
export function losesHighDigits(value: Decimal, storage: Storage): boolean {
  if (!isFixedPoint(storage)) return false;
  const { integer, scale, digits } = storage;
  const unscaled = atScale(value, scale);
  const [min, max] = integer ? valueLimits(storage, integer) : [0n, powerOfTen(digits) - 1n];
  const wraps = storage.descriptor.type === "binary" && storage.rules.quirks?.wrapsAt64Bits;
  if (wraps && magnitude(unscaled) >= 1n << 64n) return true;
  return unscaled > max || unscaled < (min < 0n ? min : -max);
}

/** Whether the item holds the number with no nonzero digit lost, its sign aside. */
export function holdsExactly(value: Decimal, storage: Storage): boolean {
  if (!isFixedPoint(storage)) return true;
  const kept = { unscaled: atScale(value, storage.scale), scale: storage.scale };
  return compareDecimals(kept, value) === 0 && !losesHighDigits(value, storage);
}

/** A numeric MOVE: aligned at the point, cut at both ends, and without its sign if the item has none. */
export function storeNumber(value: Decimal, storage: Storage): Uint8Array {
  const { integer, float } = storage;
  if (integer) return storeInteger(value, storage, integer);
  if (!float) return storage.charset.encode(editedText(value, storage));
  return (
    floatBytes(value, storage, float) ??
    fail("OUT_OF_RANGE", `${formatDecimal(value).slice(0, 20)}... is too large for this float`)
  );
}

/** Whether an unsigned item takes a negative number in two's complement. */
function wrapsNegative({ descriptor, rules }: Storage): boolean {
  const usage = binaryUsageOf(descriptor, rules);
  return usage !== "binary" && rules.wrapsNegativeIn.includes(usage);
}

function storeInteger(value: Decimal, storage: Storage, integer: IntegerCodec): Uint8Array {
  const { descriptor, rules } = storage;
  let unscaled = atScale(value, storage.scale);
  if (integer.min === 0n && !wrapsNegative(storage)) unscaled = magnitude(unscaled);
  if (descriptor.type === "binary" && rules.quirks?.wrapsAt64Bits) unscaled %= 1n << 64n;
  if (!descriptor.fullRange) unscaled %= powerOfTen(storage.digits);
  return integer.encode(unscaled, rules.quirks?.keepsNegativeZero ? value.unscaled < 0n : unscaled < 0n);
}

/** The characters that a numeric-edited or external floating-point item shows for a number. */
export function editedText(value: Decimal, storage: Storage): string {
  const picture = storage.picture as Picture;
  const { decimalComma, quirks } = storage.rules;
  if (picture.category === "external-float") return editExternalFloat(value, picture, decimalComma);
  return editNumber(value, picture, {
    blankWhenZero: storage.descriptor.blankWhenZero === true,
    decimalComma,
    keepsInsertionAmongZeros: quirks?.keepsInsertionAmongZeros === true,
  });
}
