// The JS twins of the kernels for fields whose place differs from record to record.

import { type Column, INVALID } from "../kernel.js";
import type { Absences, CounterStep, ShiftedColumn, VariableKernel } from "../kernel-variable.js";
import { hasBit, viewOf } from "../operands.js";
import { offsetIn, readCount } from "../single/counter.js";
import { replicate } from "../single/repeat.js";

/** From this length on, a native copy is worth its call and the view that it needs. */
const LONG_FIELD_BYTES = 192;

function shiftAfter({ counter, field, least, stride }: CounterStep, record: number, shift: number): number {
  const offset = offsetIn(field, record);
  if (offset < 0) return offset;
  const used = readCount(field.column.bytes, record * field.column.stride + offset, counter);
  if (used < 0) return used;
  return used < least ? counter.pastCount : shift + (counter.max - used) * stride;
}

function applyCounter(step: CounterStep, count: number, before: Int32Array | undefined, after: Int32Array): void {
  for (let record = 0; record < count; record++) {
    const shift = before ? before[record] : 0;
    after[record] = shift < 0 ? shift : shiftAfter(step, record, shift);
  }
}

/** Copies between two arrays by words, the last one overlapping. */
function copier(source: Uint8Array, target: Uint8Array): (from: number, to: number, length: number) => void {
  const sourceView = viewOf(source);
  const targetView = viewOf(target);
  return (from, to, length) => {
    if (length < 4) {
      for (let at = 0; at < length; at++) target[to + at] = source[from + at];
    } else if (length < LONG_FIELD_BYTES) {
      const last = length - 4;
      for (let at = 0; at < last; at += 4) targetView.setInt32(to + at, sourceView.getInt32(from + at, true), true);
      targetView.setInt32(to + last, sourceView.getInt32(from + last, true), true);
    } else target.set(source.subarray(from, from + length), to);
  };
}

function gather(source: ShiftedColumn, count: number, rows: Uint8Array, pad?: Uint8Array): number {
  const { bytes, stride, length } = source.column;
  const { lengths } = source;
  const copy = copier(bytes, rows);
  if (pad) replicate(rows, 0, count * length, pad);
  let absent = 0;
  for (let record = 0; record < count; record++) {
    const offset = offsetIn(source, record);
    if (offset < 0) absent++;
    else copy(record * stride + offset, record * length, lengths ? lengths[record] : length);
  }
  return absent;
}

function blender(source: Uint8Array, target: Uint8Array, mask: Uint8Array): ReturnType<typeof copier> {
  return (from, to, length) => {
    for (let at = 0; at < length; at++) if (mask[at]) target[to + at] = source[from + at];
  };
}

function scatter(
  source: Column,
  target: ShiftedColumn,
  count: number,
  mask?: Uint8Array,
  selected?: Uint8Array,
): number {
  const { bytes, stride, length } = target.column;
  const { lengths } = target;
  const write = mask ? blender(source.bytes, bytes, mask) : copier(source.bytes, bytes);
  let absent = 0;
  for (let record = 0; record < count; record++) {
    if (selected && !hasBit(selected, record)) continue;
    const offset = offsetIn(target, record);
    if (offset < 0) absent++;
    else write(source.offset + record * source.stride, record * stride + offset, lengths ? lengths[record] : length);
  }
  return absent;
}

function markAbsent(field: ShiftedColumn, count: number, selected?: Uint8Array, results?: Int8Array): Absences {
  const found = { count: 0, first: -1, isOneKind: true };
  let kind = 0;
  for (let record = 0; record < count; record++) {
    const absence = offsetIn(field, record);
    if (absence >= 0 || (selected && !hasBit(selected, record))) continue;
    if (found.count++ === 0) {
      found.first = record;
      kind = absence;
    }
    if (absence !== kind) found.isOneKind = false;
    if (results) results[record] = INVALID;
  }
  return found;
}

export const jsVariableKernel: VariableKernel = { applyCounter, gather, scatter, markAbsent };
