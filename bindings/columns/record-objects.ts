// Makes plain objects of a block's records, a column at a time, from values that were read as text.

import { NULL, type ValueBuffers } from "../kernel/columns/read.js";
import type { BlockColumn, BlockStruct, ValueSource } from "./block-reader.js";
import type { LeafShape } from "./leaf-type.js";
import { EXACT_DIGITS, numbersOf, stringsOf } from "./text-values.js";

/** A value in what `Batch.readRecord` gives: a group is an object, and a table an array of its elements in use. */
export type RecordValue = string | number | boolean | null | RecordValue[] | { [name: string]: RecordValue };

export type RecordObject = Record<string, RecordValue>;

/** The type of a leaf's values in an object, where they are not null. */
export function objectTypeOf({ valueKind, scale, precision }: LeafShape): "string" | "number" | "boolean" {
  if (valueKind === "boolean") return "boolean";
  const isExact = valueKind === "number" && scale === 0 && precision <= EXACT_DIGITS;
  return isExact || valueKind === "float" ? "number" : "string";
}

function leafValuesOf(leaf: LeafShape, buffers: ValueBuffers, count: number): RecordValue[] {
  const type = objectTypeOf(leaf);
  if (type === "number") return numbersOf(buffers, count);
  const strings = stringsOf(buffers, count);
  return type === "string" ? strings : strings.map((text) => text === "true");
}

function withNulls(values: RecordValue[], source: ValueSource | undefined): RecordValue[] {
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
