// The values of one elementary column, in whichever form the caller has them.

import { formatDecimal } from "../../encoding/decimal.js";
import { fail } from "../../errors.js";
import { isContinuation, type StoredValues, type TextValues } from "../../kernel/columns/write/store.js";
import { bitmapLength, bytesOf, clearBit, hasBit, viewOf } from "../../kernel/operands.js";
import { POINT } from "../../kernel/single/put-number.js";
import { stringOfUtf8 } from "../../kernel/single/put-text.js";
import { integerAt } from "../../kernel/single/read-number.js";
import { type ArrowColumn, type Utf8Column, VALUE_BYTES } from "../arrow-column.js";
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

export function isNullAt({ validity, stored }: LeafValues, index: number): boolean {
  if (validity && !hasBit(validity, index)) return true;
  return stored?.kind === "text" && stored.starts[index] < 0;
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

function textValues({ offsets, values, length, validity }: Utf8Column): LeafValues {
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

/** `digits` is how many of them the count has below a second. */
export function timestampText(count: bigint, digits: number): string {
  const unit = 10n ** BigInt(digits);
  const fraction = ((count % unit) + unit) % unit;
  const seconds = isoText(Number((count - fraction) / unit) * 1000).slice(0, -5);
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

export function arrowValues(column: ArrowColumn): LeafValues {
  if (column.type === "list" || column.type === "struct") {
    return fail("INVALID_ARGUMENT", `it is an elementary item, and its column is a ${column.type}`);
  }
  const { type, validity, length } = column;
  if (!ArrayBuffer.isView(column.values)) refuseColumn("its values are no typed array");
  if (column.type === "utf8") return textValues(column);
  const width = column.type === "bool" ? 1 / 8 : VALUE_BYTES[column.type];
  if (width === undefined) refuseColumn(`there is no type ${type}`);
  if (column.values.byteLength < width * length) refuseColumn(`it has fewer than ${length} values`);
  switch (column.type) {
    case "bool":
      return { validity, valueAt: (index) => hasBit(column.values, index) };
    case "float32":
    case "float64":
      return doubleValues(column.values, validity);
    case "date":
      return { validity, valueAt: (index) => isoText(column.values[index] * DAY_MILLISECONDS).slice(0, -14) };
    case "time":
      return { validity, valueAt: (index) => timeText(column.values[index]) };
    case "timestamp":
      return { validity, valueAt: (index) => timestampText(column.values[index], 6) };
    case "int32":
    case "int64":
      return integerValues(bytesOf(column.values), width, 0, validity);
    default:
      if (!Number.isInteger(column.scale) || Math.abs(column.scale) > ANY_FRACTION) refuseColumn("it has no scale");
      return integerValues(bytesOf(column.values), width, column.scale, validity);
  }
}

/** Strings as one run of UTF-8, if they are all ASCII. Other text is stored from the strings themselves. */
function asciiText(values: readonly unknown[]): StoredValues | undefined {
  const offsets = new Int32Array(values.length + 1);
  let size = 0;
  for (let index = 0; index < values.length; index++) {
    size += (values[index] as string | null)?.length ?? 0;
    offsets[index + 1] = size;
  }
  const longestString = 2 ** 28;
  if (size > longestString) return undefined;
  const bytes = new Uint8Array(size);
  const { read } = new TextEncoder().encodeInto(values.join(""), bytes);
  return read === size ? storedText(bytes, offsets, values.length) : undefined;
}

/** An array of any values, with null or undefined for a null. One of only numbers or only strings goes to a kernel. */
export function plainValues(values: readonly unknown[]): LeafValues {
  const validity = new Uint8Array(bitmapLength(values.length)).fill(0xff);
  let [numbers, strings, nulls] = [0, 0, 0];
  for (let index = 0; index < values.length; index++) {
    const value = values[index];
    if (typeof value === "number") numbers++;
    else if (typeof value === "string") strings++;
    else if (value === null || value === undefined) {
      clearBit(validity, index);
      nulls++;
    }
  }
  if (numbers + nulls === values.length) return doubleValues(values as number[], validity);
  const stored = strings + nulls === values.length ? asciiText(values) : undefined;
  return { validity, stored, valueAt: (index) => values[index] as LeafValue };
}

export function typedValues(values: ArrayLike<number | bigint> & ArrayBufferView): LeafValues {
  const type = (values as Uint8Array)[Symbol.toStringTag] as string;
  if (type === "Int32Array") return integerValues(bytesOf(values), 4, 0);
  if (type === "BigInt64Array") return integerValues(bytesOf(values), 8, 0);
  if (type === "BigUint64Array") return { valueAt: (index) => values[index] };
  return doubleValues(values as ArrayLike<number>);
}
