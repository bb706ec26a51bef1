// The number that an item's characters spell, as COBOL's NUMVAL reads it: the kind `number` of the option `as`.

import { atScale, compareDecimals, type Decimal, magnitude, powerOfTen } from "../encoding/decimal.js";
import type { Numval } from "../items/held.js";
import type { Storage } from "../items/storage.js";
import { editedValue } from "./store/de-editing.js";

function spelledNumber(text: string, point: string, impliedScale: number): Decimal | undefined {
  const [, before, whole, mark, fraction = "", after] =
    /^(?:([+-]) *)?(\d*)(?:([.,])(\d*))?(?: *([+-]|CR|DB))?$/i.exec(text.replace(/^[ \0]+|[ \0]+$/g, "")) ?? [];
  if (!(whole || fraction) || (before && after) || (mark && mark !== point)) return undefined;
  const digits = BigInt(whole + fraction);
  const isNegative = (before ?? after ?? "+") !== "+";
  return { unscaled: isNegative ? -digits : digits, scale: mark ? fraction.length : impliedScale };
}

function declaredValue(storage: Storage, bytes: Uint8Array, offset: number): Decimal | undefined {
  if (storage.picture) return editedValue(storage, bytes, offset);
  const unscaled = storage.integer?.decode(bytes, offset);
  return unscaled === undefined ? undefined : { unscaled, scale: storage.scale };
}

/**
 * The value that the declared item has, or else the one that its characters spell, at the column's scale. Nothing if
 * they spell none, or one that the column cannot hold.
 */
export function numvalOf(storage: Storage, bytes: Uint8Array, offset: number): Decimal | undefined {
  const { page, size, rules } = storage;
  const { precision, scale, impliedScale } = storage.numval as Numval;
  const text = (): string =>
    Array.from(bytes.subarray(offset, offset + size), (byte) => page.characters[byte]).join("");
  const value =
    declaredValue(storage, bytes, offset) ?? spelledNumber(text(), rules.decimalComma ? "," : ".", impliedScale);
  if (!value) return undefined;
  const kept = { unscaled: atScale(value, scale), scale };
  return compareDecimals(kept, value) === 0 && magnitude(kept.unscaled) < powerOfTen(precision) ? kept : undefined;
}
