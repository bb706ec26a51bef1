// The values of one elementary column, in whichever form the caller has them.

import { formatDecimal } from "../../encoding/decimal.js";
import { decodeFloat } from "../../encoding/floats.js";
import { fail } from "../../errors.js";
import {
  type CountValues,
  isContinuation,
  isNullValue,
  type StoredValues,
  type TextValues,
} from "../../kernel/columns/write/store.js";
import { bytesOf, clearBit, everyRecord, hasBit, viewOf } from "../../kernel/operands.js";
import { POINT } from "../../kernel/single/put-number.js";
import { stringOfUtf8 } from "../../kernel/single/put-text.js";
import { integerAt } from "../../kernel/single/read-number.js";
import { type ArrowColumn, type Utf8Column, VALUE_BYTES } from "../arrow-column.js";
import type { LeafPlan } from "../plan.js";
import type { LeafValue } from "./store-value.js";

export interface LeafValues {
  readonly validity?: Uint8Array;
  /** The same values as a kernel takes them, if one does. */
  readonly stored?: StoredValues;
  /** Precondition: it is not null. */
  valueAt(index: number): LeafValue;
}

/** More digits than any item has. */
export const ANY_FRACTION = 99;
const DAY_MILLISECONDS = 86_400_000;
/** From 1970 to the end of the year 9999. */
const LAST_SECOND = 253_402_300_800n;

export function isNullAt({ validity, stored }: LeafValues, index: number): boolean {
  return isNullValue(stored, validity, index);
}

/** Null, or text of no characters, which is how a CSV writer that quotes every cell writes a null. */
export function isEmptyAt(values: LeafValues, index: number): boolean {
  const { stored } = values;
  return isNullAt(values, index) || (stored?.kind === "text" && stored.starts[index] === stored.ends[index]);
}

export function refuseColumn(reason: string): never {
  return fail("INVALID_ARGUMENT", `the column is not in Arrow's layout: ${reason}`);
}

/** Refuses offsets that are out of order, or that leave the `size` values which they point into. */
export function checkOffsets(offsets: Int32Array, count: number, size: number): void {
  if (!ArrayBuffer.isView(offsets) || offsets.BYTES_PER_ELEMENT !== 4) refuseColumn("its offsets are no Int32Array");
  if (count === 0) return;
  let isInOrder = offsets[0] >= 0 && offsets[count] <= size;
  for (let index = 0; index < count; index++) if (offsets[index] > offsets[index + 1]) isInOrder = false;
  if (!isInOrder) refuseColumn("its offsets are too few, out of order, or past the end of its values");
}

/** Whether no text starts or ends within a character. */
export function hasWholeCharacters({ bytes, starts, ends }: TextValues): boolean {
  for (let index = 0; index < starts.length; index++) if (isContinuation(bytes[starts[index]])) return false;
  return !isContinuation(bytes[ends[ends.length - 1]]);
}

function storedText(bytes: Uint8Array, offsets: Int32Array, count: number): TextValues {
  const [starts, ends] = [offsets.subarray(0, count), offsets.subarray(1, count + 1)];
  return { kind: "text", bytes, starts, ends, mark: POINT, mostFraction: ANY_FRACTION };
}

type RaggedColumn = Omit<Utf8Column, "type">;

function byteValues({ offsets, values, length, validity }: RaggedColumn): LeafValues {
  const bytes = bytesOf(values);
  checkOffsets(offsets, length, bytes.length);
  return {
    validity,
    stored: { ...storedText(bytes, offsets, length), kind: "bytes" },
    valueAt: (index) => bytes.subarray(offsets[index], offsets[index + 1]),
  };
}

function textValues({ offsets, values, length, validity }: RaggedColumn): LeafValues {
  const bytes = bytesOf(values);
  checkOffsets(offsets, length, bytes.length);
  return {
    validity,
    stored: storedText(bytes, offsets, length),
    valueAt: (index) =>
      stringOfUtf8(bytes, offsets[index], offsets[index + 1]) ?? fail("INVALID_VALUE", "the text is not UTF-8"),
  };
}

function isoText(milliseconds: number): string {
  const date = new Date(milliseconds);
  return Number.isNaN(date.getTime()) ? fail("OUT_OF_RANGE", "the date is out of range") : date.toISOString();
}

function timeText(milliseconds: number): string {
  if (milliseconds === DAY_MILLISECONDS) return "24:00:00";
  if (milliseconds < 0 || milliseconds > DAY_MILLISECONDS) fail("OUT_OF_RANGE", "the time is not within a day");
  return isoText(milliseconds).slice(11, milliseconds % 1000 ? 23 : 19);
}

/** `digits` is how many of them the count has below a second. The end of 9999 is its hour 24, which is RPG's *HIVAL. */
export function timestampText(count: bigint, digits: number): string {
  const unit = 10n ** BigInt(digits);
  const fraction = ((count % unit) + unit) % unit;
  const seconds =
    count === LAST_SECOND * unit
      ? "9999-12-31T24:00:00"
      : isoText(Number((count - fraction) / unit) * 1000).slice(0, -5);
  return digits > 0 ? `${seconds}.${String(fraction).padStart(digits, "0")}` : seconds;
}

function integerValues(bytes: Uint8Array, width: number, scale: number, validity?: Uint8Array): LeafValues {
  const view = viewOf(bytes);
  const hasKernel = width === 4 || width === 8 || width === 16;
  return {
    validity,
    stored: hasKernel ? { kind: "integer", bytes, width, scale } : undefined,
    valueAt: (index) => formatDecimal({ unscaled: BigInt(integerAt(view, width, index)), scale }),
  };
}

function doubleValues(values: ArrayLike<number>, validity?: Uint8Array): LeafValues {
  const doubles = values instanceof Float64Array ? values : new Float64Array(values);
  return { validity, stored: { kind: "double", bytes: bytesOf(doubles) }, valueAt: (index) => doubles[index] };
}

function withoutNaNs(
  values: Float32Array | Float64Array,
  length: number,
  validity?: Uint8Array,
): Uint8Array | undefined {
  if (!values.includes(Number.NaN)) return validity;
  const kept = validity ? Uint8Array.from(validity) : everyRecord(length);
  for (let index = 0; index < length; index++) if (Number.isNaN(values[index])) clearBit(kept, index);
  return kept;
}

/**
 * Floats that other tools made of a field's values. NaN is their null. A short one stands for its shortest text, unless
 * the field holds it exactly. One that is too large to tell whole numbers apart may not be the number that was meant.
 */
function decimalFloats(
  values: Float32Array | Float64Array,
  leaf: LeafPlan,
  length: number,
  validity?: Uint8Array,
): LeafValues {
  const wereShort = values.BYTES_PER_ELEMENT === 4;
  const { scale } = leaf.storage.numval ?? leaf.storage;
  const limit = 2 ** (wereShort ? 24 : 53) * 10 ** Math.max(0, -scale);
  const valueAt = (index: number): LeafValue => {
    const value = values[index];
    if (Math.abs(value) >= limit && Number.isFinite(value)) {
      const message = `the ${wereShort ? "float" : "double"} ${value} may have lost its last digits; save the column as integers, decimals or text`;
      fail("INVALID_VALUE", message);
    }
    if (!wereShort || (value * 2 ** Math.max(0, scale)) % 1 === 0) return value;
    return Number(
      decodeFloat(bytesOf(values), 4 * index, { length: 4, hexadecimal: false, littleEndian: true }) ?? value,
    );
  };
  const bytes = bytesOf(wereShort ? new Float64Array(values) : values);
  return { validity: withoutNaNs(values, length, validity), stored: { kind: "double", bytes, wereShort }, valueAt };
}

/** `leaf` is the item that they are for. */
export function arrowValues(column: ArrowColumn, leaf?: LeafPlan): LeafValues {
  if (column.type === "list" || column.type === "struct") {
    return fail("INVALID_ARGUMENT", `it is an elementary item, and its column is a ${column.type}`);
  }
  const { type, validity, length } = column;
  if (!ArrayBuffer.isView(column.values)) refuseColumn("its values are no typed array");
  if (column.type === "utf8") return textValues(column);
  if (column.type === "binary") return byteValues(column);
  const width = column.type === "bool" ? 1 / 8 : VALUE_BYTES[column.type];
  if (width === undefined) refuseColumn(`there is no type ${type}`);
  if (column.values.byteLength < width * length) refuseColumn(`it has fewer than ${length} values`);
  const counts = (kind: CountValues["kind"], valueAt: LeafValues["valueAt"]): LeafValues => ({
    validity,
    stored: { kind, bytes: bytesOf(column.values) },
    valueAt,
  });
  switch (column.type) {
    case "bool":
      return counts("bool", (index) => hasBit(column.values, index));
    case "float32":
    case "float64":
      if (leaf?.valueKind === "number" || leaf?.storage.integer)
        return decimalFloats(column.values, leaf, length, validity);
      return doubleValues(
        column.values,
        leaf && leaf.valueKind !== "float" ? withoutNaNs(column.values, length, validity) : validity,
      );
    case "date":
      return counts("date", (index) => isoText(column.values[index] * DAY_MILLISECONDS).slice(0, -14));
    case "time":
      return counts("time", (index) => timeText(column.values[index]));
    case "timestamp":
      return counts("timestamp", (index) => timestampText(column.values[index], 6));
    case "int32":
    case "int64":
      return integerValues(bytesOf(column.values), width, 0, validity);
    default:
      if (!Number.isInteger(column.scale) || Math.abs(column.scale) > ANY_FRACTION) refuseColumn("it has no scale");
      return integerValues(bytesOf(column.values), width, column.scale, validity);
  }
}

const LONGEST_STRING = 2 ** 28;

/** Strings as one run of UTF-8. Nothing if one has half of a surrogate pair, which UTF-8 cannot hold. */
function joinedText(values: readonly (string | null | undefined)[]): StoredValues | undefined {
  const offsets = new Int32Array(values.length + 1);
  let size = 0;
  for (let index = 0; index < values.length; index++) {
    size += values[index]?.length ?? 0;
    offsets[index + 1] = size;
  }
  if (size > LONGEST_STRING) return undefined;
  const text = values.join("");
  const bytes = new TextEncoder().encode(text);
  if (bytes.length > size) {
    if (/[\ud800-\udfff]/.test(text) && values.some((value) => value && /\p{Cs}/u.test(value))) return undefined;
    for (let index = 1, units = 0, at = 0; index < offsets.length; index++) {
      for (; units < offsets[index]; units++) {
        const lead = bytes[at];
        at += lead < 0x80 ? 1 : Math.clz32(~lead << 24);
        if (lead >= 0xf0) units++;
      }
      offsets[index] = at;
    }
  }
  return storedText(bytes, offsets, values.length);
}

function storedOf(values: readonly unknown[], type: string): StoredValues | undefined {
  if (type === "string") return joinedText(values as string[]);
  if (type === "boolean") {
    const bytes = everyRecord(values.length);
    for (let index = 0; index < values.length; index++) if (!values[index]) clearBit(bytes, index);
    return { kind: "bool", bytes };
  }
  if (type !== "bigint") return undefined;
  const integers = new BigInt64Array(values.length);
  for (let index = 0; index < values.length; index++) {
    const value = (values[index] ?? 0n) as bigint;
    integers[index] = value;
    if (integers[index] !== value) return undefined;
  }
  return { kind: "integer", bytes: bytesOf(integers), width: 8, scale: 0 };
}

/** An array of any values, with null or undefined for a null. One whose values are of one plain type goes to a kernel. */
export function plainValues(values: readonly unknown[]): LeafValues {
  const validity = everyRecord(values.length);
  let type: string | undefined;
  for (let index = 0; index < values.length; index++) {
    const value = values[index];
    if (value === null || value === undefined) clearBit(validity, index);
    else if (typeof value !== type) type = type ? "object" : typeof value;
  }
  if (type === undefined || type === "number") return doubleValues(values as number[], validity);
  return { validity, stored: storedOf(values, type), valueAt: (index) => values[index] as LeafValue };
}

export function typedValues(values: ArrayLike<number | bigint> & ArrayBufferView): LeafValues {
  const type = (values as Uint8Array)[Symbol.toStringTag] as string;
  if (type === "Int32Array") return integerValues(bytesOf(values), 4, 0);
  if (type === "BigInt64Array") return integerValues(bytesOf(values), 8, 0);
  if (type === "BigUint64Array") {
    const stored = { kind: "integer", bytes: bytesOf(values), width: 8, scale: 0, isUnsigned: true } as const;
    return { stored, valueAt: (index) => values[index] };
  }
  return doubleValues(values as ArrayLike<number>);
}
