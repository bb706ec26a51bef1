// One field of one record, as a JS value.

import { locateIn } from "../batch/one-record.js";
import { checkIndex, refuseAt } from "../batch/record-index.js";
import type { BatchState } from "../batch/state.js";
import { endOf, type FieldTarget, fieldNamed } from "../batch/targets.js";
import { integerReader, type LeafReader, singleByteReader } from "../columns/leaf-value.js";
import { storePlain, storeValue } from "../columns/write/store-value.js";
import type { Warn } from "../errors.js";
import { readValue } from "../items/read.js";
import type { Storage } from "../items/storage.js";
import { digitCapacity } from "../kernel/operands.js";
import { requireSingle } from "../layout/names.js";
import { routeTo } from "../layout/route.js";
import type { Schema } from "../layout/schema.js";
import type { Constant, Value } from "../rules/constants/constant.js";

const MAX_KEPT_FIELDS = 4096;

/** What is decided once for a field's name. */
interface NamedField {
  readonly target: FieldTarget;
  /** No counter bears on it. */
  readonly isFixed: boolean;
  readonly offset: number;
  readonly end: number;
  /** For the usual kinds of fixed field. What it gives nothing for takes the long way. */
  readonly readQuickly?: LeafReader;
}

const fieldsBySchema = new WeakMap<Schema, Map<string, NamedField>>();

function quickReader(storage: Storage): LeafReader | undefined {
  const { integer, scale, float, descriptor, digits } = storage;
  if (float || descriptor.type === "pointer") return undefined;
  if (!integer) return singleByteReader(storage);
  const read = integerReader(integer.format, scale);
  if (descriptor.type !== "packed" || digits === digitCapacity(integer.format)) return read;
  // A spare nibble that is set needs its warning.
  return (bytes, offset) => (bytes[offset] < 0x10 ? read(bytes, offset) : undefined);
}

function planField(schema: Schema, name: string): NamedField {
  const target = fieldNamed(schema, name);
  requireSingle(target);
  const { isFixed } = routeTo(schema, target);
  const readQuickly = isFixed ? quickReader(target.storage) : undefined;
  return { target, isFixed, offset: target.offset, end: endOf(target), readQuickly };
}

function namedField(schema: Schema, name: string): NamedField {
  let fields = fieldsBySchema.get(schema);
  let field = fields?.get(name);
  if (field) return field;
  if (!fields || fields.size >= MAX_KEPT_FIELDS) {
    fields = new Map();
    fieldsBySchema.set(schema, fields);
  }
  field = planField(schema, name);
  fields.set(name, field);
  return field;
}

function warnerFor(state: BatchState, { name }: FieldTarget): Warn {
  return (warning) => state.warn({ ...warning, item: name });
}

export function readField(state: BatchState, index: number, field: string): string {
  checkIndex(state, index);
  const { schema, bytes, stride, lengths } = state;
  const { target, offset, end, readQuickly } = namedField(schema, field);
  const isThere = !lengths || lengths[index] >= end;
  const text = isThere ? readQuickly?.(bytes, index * stride + offset) : undefined;
  if (text !== undefined) return text;
  try {
    const found = locateIn(state, index, target);
    return readValue(found.storage, bytes, found.offset, warnerFor(state, target));
  } catch (error) {
    return refuseAt(error, target, index);
  }
}

export function writeField(state: BatchState, index: number, field: string, value: Value | Constant): void {
  checkIndex(state, index);
  const { schema, bytes, stride, lengths } = state;
  const { target, isFixed, offset, end } = namedField(schema, field);
  const isThere = isFixed && (!lengths || lengths[index] >= end);
  try {
    if (isThere && storePlain(value, target.storage, bytes, index * stride + offset)) return;
    const found = locateIn(state, index, target, "receiver");
    storeValue(value, found.storage, bytes, found.offset, warnerFor(state, target), target.raw);
  } catch (error) {
    refuseAt(error, target, index);
  }
}
