// From a run of an Arrow array of any type to a column as `writeColumns` takes it. Common types are not copied.

import { Type } from "@uwdata/flechette";
import type { ArrowColumn } from "../../columns/arrow-column.js";
import { timestampText } from "../../columns/write/leaf-values.js";
import { formatDecimal } from "../../encoding/decimal.js";
import { fail } from "../../errors.js";
import { bitmapLength, hasBit } from "../../kernel/operands.js";
import { refuseArrow } from "./messages.js";

interface ArrayType {
  readonly typeId: number;
  readonly bitWidth: number;
  readonly signed: boolean;
  readonly unit: number;
  readonly precision: number;
  readonly scale: number;
  readonly stride: number;
  readonly children: readonly { readonly name: string }[];
  readonly dictionary: ArrayType;
}

/** What is used here of the library's `Batch`. Each type has only some of it. */
export interface ArrowArray {
  readonly type: ArrayType;
  readonly length: number;
  readonly nullCount: number;
  readonly validity?: Uint8Array;
  readonly values: Int32Array | BigInt64Array | Uint8Array;
  readonly offsets: Int32Array | BigInt64Array;
  readonly children: readonly ArrowArray[];
  at(index: number): unknown;
}

export type Column = ArrowColumn | readonly unknown[];

/** Which of an array's values, and which members of its structs, are wanted. */
export interface Run {
  readonly first: number;
  readonly count: number;
  isWanted(name: string): boolean;
}

const DAY_MILLISECONDS = 86_400_000;
/** Their values are strings, numbers, booleans or bytes as the library gives them. */
const PLAIN_TYPES: readonly number[] = [
  Type.Null,
  Type.Int,
  Type.Float,
  Type.Bool,
  Type.Utf8,
  Type.LargeUtf8,
  Type.Utf8View,
  Type.Binary,
  Type.LargeBinary,
  Type.BinaryView,
  Type.FixedSizeBinary,
];

function bitsOf(bitmap: Uint8Array, { first, count }: Run): Uint8Array {
  const [start, shift] = [first >>> 3, first & 7];
  if (bitmap.length < bitmapLength(first + count)) refuseArrow("a bitmap is too short");
  const bits = bitmap.subarray(start, start + bitmapLength(count));
  return shift === 0 ? bits : bits.map((byte, at) => (byte >> shift) | (bitmap[start + at + 1] << (8 - shift)));
}

function baseOf({ nullCount, validity }: ArrowArray, run: Run) {
  return { length: run.count, nullCount, validity: nullCount > 0 && validity ? bitsOf(validity, run) : undefined };
}

function mapped(array: ArrowArray, run: Run, convert: (value: bigint) => unknown): unknown[] {
  const { validity } = baseOf(array, run);
  return Array.from({ length: run.count }, (_, index) =>
    validity && !hasBit(validity, index) ? null : convert(BigInt(array.values[run.first + index])),
  );
}

function plainColumn(array: ArrowArray, { first, count }: Run): unknown[] {
  const { typeId, dictionary } = array.type;
  const ownId = typeId === Type.Dictionary ? dictionary.typeId : typeId;
  if (!PLAIN_TYPES.includes(ownId)) {
    const name = Object.entries(Type).find(([, id]) => id === ownId)?.[0];
    fail(
      "INVALID_ARGUMENT",
      `no field takes Arrow's type ${typeId === ownId ? "" : "Dictionary of "}${name}; cast the column first`,
    );
  }
  return Array.from({ length: count }, (_, index) => array.at(first + index));
}

function numberColumn(array: ArrowArray, run: Run): Column {
  const { typeId, bitWidth, signed, precision } = array.type;
  const isHalfFloat = typeId === Type.Float && precision === 0;
  if (isHalfFloat || (typeId === Type.Int && !(signed && bitWidth >= 32))) return plainColumn(array, run);
  const values = array.values.subarray(run.first, run.first + run.count);
  const type = `${typeId === Type.Int ? "int" : "float"}${8 * values.BYTES_PER_ELEMENT}`;
  return { ...baseOf(array, run), type, values } as ArrowColumn;
}

function decimalColumn(array: ArrowArray, run: Run): Column {
  const { bitWidth, precision, scale } = array.type;
  if (bitWidth < 128)
    return mapped(array, run, (value) => formatDecimal({ unscaled: BigInt.asIntN(bitWidth, value), scale }));
  const { buffer, byteOffset, byteLength } = array.values;
  const words = bitWidth / 32;
  const values = new Uint32Array(buffer, byteOffset, byteLength / 4).subarray(
    run.first * words,
    (run.first + run.count) * words,
  );
  return { ...baseOf(array, run), type: bitWidth === 128 ? "decimal128" : "decimal256", precision, scale, values };
}

/** Zeros at the end of a fraction go, so that a field with a shorter one takes it. */
function clockText(count: bigint, unit: number): string {
  return timestampText(count, 3 * unit).replace(/\.0+$|(?<=\.\d*[1-9])0+$/, "");
}

function timeText(count: bigint, unit: number): string {
  const day = BigInt(DAY_MILLISECONDS / 1000) * 1000n ** BigInt(unit);
  if (count < 0n || count > day) refuseArrow("a time is not within a day");
  return count === day ? "24:00:00" : clockText(count, unit).slice(11);
}

function dateColumn(array: ArrowArray, run: Run): Column {
  const counts = array.values.subarray(run.first, run.first + run.count);
  const perDay = array.type.unit === 0 ? 1 : DAY_MILLISECONDS;
  const values = Int32Array.from(counts as Int32Array, (count) => Math.floor(Number(count) / perDay));
  return { ...baseOf(array, run), type: "date", values };
}

/** The run's offsets, counted from its first. */
function offsetsOf({ offsets, type }: ArrowArray, { first, count }: Run): { offsets: Int32Array; start: number } {
  const own = new Int32Array(count + 1);
  if (type.typeId === Type.FixedSizeList)
    return { offsets: own.map((_, index) => index * type.stride), start: first * type.stride };
  if (count === 0) return { offsets: own, start: 0 };
  const start = Number(offsets[first]);
  if (!(start >= 0 && offsets[first + count] >= start)) refuseArrow("a column's offsets are out of order");
  for (let index = 1; index <= count; index++) own[index] = Number(offsets[first + index]) - start;
  return { offsets: own, start };
}

function textColumn(array: ArrowArray, run: Run): Column {
  const { offsets, start } = offsetsOf(array, run);
  const values = (array.values as Uint8Array).subarray(start, start + offsets[run.count]);
  return { ...baseOf(array, run), type: "utf8", offsets, values };
}

function listColumn(array: ArrowArray, run: Run): Column {
  const { offsets, start } = offsetsOf(array, run);
  const elements = columnOf(array.children[0], { ...run, first: start, count: offsets[run.count] }) as ArrowColumn;
  return { ...baseOf(array, run), type: "list", offsets, elements };
}

function structColumn(array: ArrowArray, run: Run): Column {
  const members = array.type.children.map(({ name }, index) => ({ name, member: array.children[index] }));
  const wanted = members.filter(({ name }) => run.isWanted(name));
  const fields = Object.fromEntries(wanted.map(({ name, member }) => [name, columnOf(member, run) as ArrowColumn]));
  if (Object.keys(fields).length < wanted.length) fail("AMBIGUOUS_NAME", "a struct has two members of one name");
  return { ...baseOf(array, run), type: "struct", fields };
}

const CONVERTERS: Readonly<Record<number, (array: ArrowArray, run: Run) => Column>> = {
  [Type.Int]: numberColumn,
  [Type.Float]: numberColumn,
  [Type.Decimal]: decimalColumn,
  [Type.Date]: dateColumn,
  [Type.Time]: (array, run) => mapped(array, run, (count) => timeText(count, array.type.unit)),
  [Type.Timestamp]: (array, run) => mapped(array, run, (count) => clockText(count, array.type.unit)),
  [Type.Utf8]: textColumn,
  [Type.LargeUtf8]: textColumn,
  [Type.List]: listColumn,
  [Type.LargeList]: listColumn,
  [Type.FixedSizeList]: listColumn,
  [Type.Struct]: structColumn,
};

export function columnOf(array: ArrowArray, run: Run): Column {
  if (run.first + run.count > array.length) refuseArrow("a column is shorter than its record batch or its list");
  return (CONVERTERS[array.type.typeId] ?? plainColumn)(array, run);
}
