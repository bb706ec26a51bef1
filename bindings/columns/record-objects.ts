// Makes plain objects of a block's records, a column at a time, from values that were read as text.

import { NULL, type ValueBuffers } from "../kernel/columns/read.js";
import type { BlockColumn, BlockStruct, Source } from "./block-reader.js";
import type { LeafShape } from "./leaf-type.js";

/** A value in what `Batch.readRecord` gives: a group is an object, and a table an array of its elements in use. */
export type RecordValue = string | number | boolean | null | RecordValue[] | { [name: string]: RecordValue };

export type RecordObject = Record<string, RecordValue>;

/** Every whole number of this many digits is exact as a JS number. */
const EXACT_DIGITS = 15;
const MINUS = 0x2d;
const ZERO = 0x30;

let decoder: InstanceType<typeof TextDecoder> | undefined;

function decoded(bytes: Uint8Array, start: number, end: number): string {
  decoder ??= new TextDecoder("utf-8", { ignoreBOM: true });
  return decoder.decode(bytes.subarray(start, end));
}

export function textAt({ offsets, values }: Pick<ValueBuffers, "offsets" | "values">, index: number): string {
  return decoded(values, offsets[index], offsets[index + 1]);
}

/** The type of a leaf's values in an object, where they are not null. */
export function objectTypeOf({ valueKind, scale, precision }: LeafShape): "string" | "number" | "boolean" {
  if (valueKind === "boolean") return "boolean";
  const isExact = valueKind === "number" && scale === 0 && precision <= EXACT_DIGITS;
  return isExact || valueKind === "float" ? "number" : "string";
}

/** The column is decoded as one string, and cut up. */
function stringsOf({ values, offsets }: ValueBuffers, count: number): string[] {
  const text = decoded(values, 0, offsets[count]);
  const isAscii = text.length === offsets[count];
  const strings = new Array<string>(count);
  for (let index = 0, start = 0, at = 0; index < count; index++) {
    const next = offsets[index + 1];
    let end = isAscii ? next : start;
    // A character's first byte counts one, and two if it is beyond U+FFFF.
    if (!isAscii) for (; at < next; at++) end += Number(values[at] >> 6 !== 2) + Number(values[at] >= 0xf0);
    strings[index] = text.substring(start, end);
    start = end;
  }
  return strings;
}

function integersOf({ values, offsets }: ValueBuffers, count: number): number[] {
  const integers = new Array<number>(count);
  for (let index = 0; index < count; index++) {
    const end = offsets[index + 1];
    const isNegative = offsets[index] < end && values[offsets[index]] === MINUS;
    let size = 0;
    for (let at = offsets[index] + Number(isNegative); at < end; at++) size = 10 * size + values[at] - ZERO;
    integers[index] = isNegative ? -size : size;
  }
  return integers;
}

function leafValuesOf(leaf: LeafShape, buffers: ValueBuffers, count: number): RecordValue[] {
  const type = objectTypeOf(leaf);
  if (type === "number" && leaf.valueKind === "number") return integersOf(buffers, count);
  const strings = stringsOf(buffers, count);
  if (type === "string") return strings;
  return type === "number" ? strings.map(Number) : strings.map((text) => text === "true");
}

function withNulls(values: RecordValue[], source: Source | undefined): RecordValue[] {
  if (!source || !(source.seen & NULL)) return values;
  const { flags } = source.buffers;
  for (let index = 0; index < values.length; index++) if (flags[index] & NULL) values[index] = null;
  return values;
}

/** One for each item of the column's level. */
function valuesOf(column: BlockColumn): RecordValue[] {
  if (column.kind === "struct") return withNulls(objectsOf(column), column.presence);
  const { source } = column;
  const { count } = source.level;
  if (column.kind === "leaf") return withNulls(leafValuesOf(column.plan, source.buffers, count), source);
  const elements = valuesOf(column.element);
  const { offsets } = source.buffers;
  const lists = new Array<RecordValue>(count);
  for (let index = 0; index < count; index++) lists[index] = elements.slice(offsets[index], offsets[index + 1]);
  return withNulls(lists, source);
}

const templates = /* @__PURE__ */ new WeakMap<BlockStruct, RecordObject>();

/**
 * One for each item of the struct's level, starting with the keys of `first`. Each is a copy of a template, which has
 * its shape at once, where adding key after key would change the shape each time.
 */
export function objectsOf(struct: BlockStruct, first?: RecordObject): RecordObject[] {
  const { members, level } = struct;
  const template = templates.get(struct) ?? {
    ...first,
    ...Object.fromEntries(members.map(({ name }) => [name, null])),
  };
  templates.set(struct, template);
  const objects = new Array<RecordObject>(level.count);
  for (let index = 0; index < objects.length; index++) objects[index] = { ...template };
  for (const { name, column } of members) {
    const values = valuesOf(column);
    for (let index = 0; index < objects.length; index++) objects[index][name] = values[index];
  }
  return objects;
}
