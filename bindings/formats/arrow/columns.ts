// From some values of an Arrow array of any type to a column as `writeColumns` takes it. Common types are not copied.

import type { ArrowColumn } from "../../columns/arrow-column.js";
import { timestampText } from "../../columns/write/leaf-values.js";
import { fail } from "../../errors.js";
import { hasBit, viewOf } from "../../kernel/operands.js";
import type { ArrowArray } from "./arrays.js";
import { type ArrowType, refuseArrow } from "./metadata.js";
import { integersOf, offsetsOf, type Slice, sliceOf, validityOf, wordsOf } from "./slices.js";

export type Column = ArrowColumn | readonly unknown[];

const DAY_SECONDS = 86_400;
const DAY_NANOSECONDS = 86_400_000_000_000n;
const JULIAN_DAY_OF_1970 = 2_440_588;
const MAX_SCALE = 76;
/** Of the lists of one block of rows. Four times what any layout has room for. */
const MAX_ELEMENTS = 2 ** 23;

/** Only `validity` is looked at by those who store a column. */
function columnWith({ length, validity }: Pick<Slice, "length" | "validity">, buffers: object): ArrowColumn {
  return { length, validity, nullCount: 0, ...buffers } as ArrowColumn;
}

function eachValue({ length, validity }: Slice, valueAt: (index: number) => unknown): unknown[] {
  return Array.from({ length }, (_, index) => (validity && !hasBit(validity, index) ? null : valueAt(index)));
}

function longsOf({ bytes, length }: Slice): BigInt64Array {
  return new BigInt64Array(bytes.buffer, bytes.byteOffset, length);
}

/** Integers of 4 or 8 bytes as decimals of 16, or wider ones as they are. */
function decimalColumn(slice: Slice): Column {
  const { width, isSigned = true, precision = 20, scale = 0 } = slice.type;
  if (Math.abs(scale) > MAX_SCALE) refuseArrow(`a decimal has the scale ${scale}`);
  const words = wordsOf(slice.bytes);
  let values = new Uint32Array(words.buffer, words.byteOffset, words.length);
  if (width < 16) {
    values = new Uint32Array(4 * slice.length);
    for (let index = 0, from = 0; index < slice.length; index++) {
      let at = 4 * index;
      while (at < 4 * index + width / 4) values[at++] = words[from++];
      if (isSigned && words[from - 1] < 0) values.fill(0xffffffff, at, 4 * index + 4);
    }
  }
  return columnWith(slice, { type: width === 32 ? "decimal256" : "decimal128", precision, scale, values });
}

function integerColumn(slice: Slice): Column {
  const { width, isSigned } = slice.type;
  if (width >= 4 && !isSigned) return decimalColumn(slice);
  if (width === 8) return columnWith(slice, { type: "int64", values: longsOf(slice) });
  const values = width === 4 ? wordsOf(slice.bytes) : new Int32Array(integersOf(slice));
  return columnWith(slice, { type: "int32", values });
}

function halfFloat(bits: number): number {
  const [sign, exponent, fraction] = [bits < 0 ? -1 : 1, (bits >> 10) & 31, (bits & 1023) / 1024];
  if (exponent === 31) return fraction ? Number.NaN : sign * Number.POSITIVE_INFINITY;
  return sign * (exponent ? 2 ** (exponent - 15) * (1 + fraction) : 2 ** -14 * fraction);
}

function floatColumn(slice: Slice): Column {
  const { type, bytes, length } = slice;
  if (type.width === 2)
    return columnWith(slice, { type: "float64", values: Float64Array.from(integersOf(slice), halfFloat) });
  const values = new (type.width === 4 ? Float32Array : Float64Array)(
    bytes.buffer as ArrayBuffer,
    bytes.byteOffset,
    length,
  );
  return columnWith(slice, { type: `float${8 * type.width}`, values });
}

function dateColumn(slice: Slice): Column {
  if (slice.type.width === 4) return columnWith(slice, { type: "date", values: wordsOf(slice.bytes) });
  const daysOf = (milliseconds: number): number =>
    Math.max(-(2 ** 31), Math.min(2 ** 31 - 1, Math.floor(milliseconds / DAY_SECONDS / 1000)));
  return columnWith(slice, { type: "date", values: Int32Array.from(integersOf(slice), daysOf) });
}

/** Times that are finer than our column's milliseconds stay text, for their fields to refuse. */
function timeColumn(slice: Slice): Column {
  const { length, validity, type } = slice;
  const { scale = 0 } = type;
  const [counts, values, perSecond] = [integersOf(slice), new Int32Array(length), 10 ** scale];
  let isExact = true;
  for (let index = 0; index < length; index++) {
    if (validity && !hasBit(validity, index)) continue;
    if (counts[index] < 0 || counts[index] > DAY_SECONDS * perSecond) refuseArrow("a time is not within a day");
    values[index] = scale > 3 ? counts[index] / (perSecond / 1000) : counts[index] * (1000 / perSecond);
    isExact &&= scale <= 3 || values[index] * (perSecond / 1000) === counts[index];
  }
  if (isExact) return columnWith(slice, { type: "time", values });
  return eachValue(slice, (index) => timestampText(BigInt(counts[index]), scale).slice(11));
}

/** Counts of any unit as microseconds, or as text where one of them is finer. */
function inMicroseconds(slice: Slice, scale: number, countAt: (index: number) => bigint): Column {
  const { length, validity } = slice;
  const [values, factor] = [new BigInt64Array(length), 10n ** BigInt(Math.abs(6 - scale))];
  for (let index = 0; index < length; index++) {
    if (validity && !hasBit(validity, index)) continue;
    const count = countAt(index);
    const microseconds = scale > 6 ? count / factor : count * factor;
    values[index] = microseconds;
    if (values[index] !== microseconds) fail("OUT_OF_RANGE", "the timestamp is out of range");
    if (scale > 6 && microseconds * factor !== count)
      return eachValue(slice, (at) => timestampText(countAt(at), scale));
  }
  return columnWith(slice, { type: "timestamp", values });
}

function timestampColumn(slice: Slice): Column {
  const [{ scale = 0 }, values] = [slice.type, longsOf(slice)];
  if (scale === 6) return columnWith(slice, { type: "timestamp", values });
  return inMicroseconds(slice, scale, (index) => values[index]);
}

function int96Column(slice: Slice): Column {
  const view = viewOf(slice.bytes);
  const daysAt = (index: number): bigint => BigInt(view.getInt32(12 * index + 8, true) - JULIAN_DAY_OF_1970);
  return inMicroseconds(slice, 9, (index) => daysAt(index) * DAY_NANOSECONDS + view.getBigInt64(12 * index, true));
}

function textColumn(slice: Slice): Column {
  return columnWith(slice, { type: "utf8", offsets: slice.offsets, values: slice.bytes });
}

function binaryColumn(slice: Slice): Column {
  const { type, length, bytes } = slice;
  const offsets = type.width ? new Int32Array(length + 1).map((_, index) => index * type.width) : slice.offsets;
  return columnWith(slice, { type: "binary", offsets, values: bytes });
}

const CONVERTERS: Partial<Record<ArrowType["name"], (slice: Slice) => Column>> = {
  Bool: (slice) => columnWith(slice, { type: "bool", values: slice.bytes }),
  Int: integerColumn,
  Float: floatColumn,
  Decimal: decimalColumn,
  Date: dateColumn,
  Time: timeColumn,
  Timestamp: timestampColumn,
  Int96: int96Column,
  Utf8: textColumn,
  LargeUtf8: textColumn,
  Utf8View: textColumn,
  Binary: binaryColumn,
  LargeBinary: binaryColumn,
  BinaryView: binaryColumn,
  FixedSizeBinary: binaryColumn,
};

/** By its name, the key of each member of a struct that is wanted. */
type MemberKeys = ReadonlyMap<string, string>;

function listColumn(array: ArrowArray, first: number, length: number, keys: MemberKeys): Column {
  const validity = validityOf(array, first, length);
  const { offsets, start } = offsetsOf(array, first, length);
  if (offsets[length] > MAX_ELEMENTS) fail("LIMIT_EXCEEDED", `some rows' lists have over ${MAX_ELEMENTS} elements`);
  const elements = columnOf(array.children[0], start, offsets[length], keys);
  return columnWith({ length, validity }, { type: "list", offsets, elements });
}

function structColumn(array: ArrowArray, first: number, length: number, keys: MemberKeys): Column {
  const validity = validityOf(array, first, length);
  const wanted = array.children.filter(({ field }) => keys.has(field.name));
  const fields = Object.fromEntries(
    wanted.map((member) => [keys.get(member.field.name), columnOf(member, first, length, keys)]),
  );
  if (Object.keys(fields).length < wanted.length) fail("AMBIGUOUS_NAME", "a struct has two members of one name");
  return columnWith({ length, validity }, { type: "struct", fields });
}

export function columnOf(array: ArrowArray, first: number, length: number, keys: MemberKeys): Column {
  const { type, dictionary } = array.field;
  if (type.name === "Null") return new Array(length).fill(null);
  if (!dictionary && type.name === "Struct") return structColumn(array, first, length, keys);
  if (!dictionary && type.name.endsWith("List")) return listColumn(array, first, length, keys);
  if (!CONVERTERS[type.name]) {
    const name = `${dictionary ? "Dictionary of " : ""}${type.name}`;
    fail("INVALID_ARGUMENT", `no field takes Arrow's type ${name}; cast the column first`);
  }
  const slice = sliceOf(array, first, length);
  return (CONVERTERS[slice.type.name] as (slice: Slice) => Column)(slice);
}
