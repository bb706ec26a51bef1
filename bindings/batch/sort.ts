// Sort keys: the bytes that put records in the order of their fields.

import { checkBoolean, checkShape, checkString, listOf } from "../arguments.js";
import { fail } from "../errors.js";
import type { Storage } from "../items/storage.js";
import { kernelsFor } from "../kernel/backend.js";
import { BINARY, type Column, type Projection, UNORDERED_FLAG } from "../kernel/kernel.js";
import { denseColumn, digitCapacity, partOf } from "../kernel/operands.js";
import { projectedBlock } from "../kernel/projections/compare.js";
import { digitsProjection } from "../kernel/projections/digits.js";
import { type KeyPart, SORT_KERNELS } from "../kernel/sort-family.js";
import { SLOT_BYTES } from "../kernel/tuning.js";
import { flagEditedAsText, operandOf } from "../rules/compare/operands.js";
import { type Side, sideOf } from "./compare.js";
import { Locator } from "./locator.js";
import { type BatchState, eachBlock, warnInvalid } from "./state.js";
import { columnOf, type FieldTarget, fieldNamed } from "./targets.js";

/** A field, optionally with `:desc` or `:asc` after it, or the same as an object. */
export type SortKey = string | { readonly field: string; readonly descending?: boolean };

/** One key of `width` bytes for each record. Comparing them as unsigned bytes gives the dialect's order. */
export interface NormalizedKeys {
  readonly bytes: Uint8Array;
  readonly width: number;
}

interface Key extends KeyPart {
  readonly side: Side;
  readonly projection?: Projection;
  /** Its bytes in a record's key. */
  readonly length: number;
}

export interface KeyPlan {
  readonly keys: readonly Key[];
  readonly width: number;
  /** The records to take at a time. */
  readonly block: number;
}

function checkKey(key: unknown, name: string): Exclude<SortKey, string> {
  if (typeof key !== "string")
    return checkShape(key, name, { field: checkString, descending: checkBoolean }, ["field"]);
  const direction = /:(asc|desc)$/i.exec(key);
  return {
    field: direction ? key.slice(0, direction.index) : key,
    descending: direction?.[1].toLowerCase() === "desc",
  };
}

/** An indicator has no alternate sequence. But stored keys have its weights, which are kept wherever off sorts first. */
function indicatorWeights({ descriptor, page, rules }: Storage): Uint8Array | undefined {
  if (descriptor.type !== "indicator" || descriptor.collated === false || page !== rules.page) return undefined;
  const [off, on] = page.encode("01");
  return rules.weights[off] < rules.weights[on] ? rules.weights : undefined;
}

function formOf({ storage }: FieldTarget): Omit<Key, "side" | "descending"> {
  const form = operandOf(storage);
  const { length } = storage.descriptor;
  if (!form.format)
    return {
      projection: form.projection,
      weights: indicatorWeights(storage) ?? form.order.weights,
      length: form.projection?.length ?? length,
    };
  if (form.format.kind === BINARY) return { format: form.format, length };
  const pairs = Math.ceil(digitCapacity(form.format) / 2);
  return { projection: digitsProjection(form.format, 2 * pairs), length: 1 + pairs };
}

export function planKeys(state: BatchState, given: readonly SortKey[]): KeyPlan {
  let block = Number.POSITIVE_INFINITY;
  const keys = listOf(checkKey)(given, "keys").map(({ field, descending = false }): Key => {
    const target = fieldNamed(state.schema, field);
    const side = sideOf(state.schema, target);
    if (target.condition) fail("INVALID_ARGUMENT", `${target.condition.name} is a condition name, not a field`);
    flagEditedAsText(target.storage, (warning) => state.warn({ ...warning, item: target.name }));
    const form = formOf(target);
    block = Math.min(block, projectedBlock(columnOf(state, target), form.projection));
    return { ...form, side, descending };
  });
  if (keys.length === 0) fail("INVALID_ARGUMENT", "at least one key is needed");
  const width = keys.reduce((sum, { length }) => sum + length, 0);
  return { keys, width, block: Math.max(1, Math.min(block, Math.floor((SLOT_BYTES - 16) / width))) };
}

/** An invalid or absent value gets the lowest key, so such records come first, or last when descending. */
function writePart(locator: Locator, key: Key, keys: Column): void {
  const { state } = locator;
  const { kernel, count } = state;
  const { name, route, pad, varying } = key.side;
  const field = locator.follow(route, varying);
  const gathered = locator.gather(field, pad, 0);
  const { column, flags } = key.projection
    ? kernel.project(key.projection, gathered.column, count, 2)
    : { ...gathered, flags: undefined };
  kernelsFor(SORT_KERNELS, kernel.backend).writeKeys(key, column, count, keys);
  const offsets = gathered.absent > 0 ? locator.offsets(field) : undefined;
  if (!offsets && !flags) return;
  if (offsets) locator.warnAbsent(name, offsets);
  let invalid = 0;
  for (let record = 0, at = keys.offset; record < count; record++, at += keys.stride) {
    const isAbsent = offsets !== undefined && offsets[record] < 0;
    if (!isAbsent && !(flags && flags[record] & UNORDERED_FLAG)) continue;
    if (!isAbsent) invalid++;
    for (let index = 0; index < keys.length; index++) keys.bytes[at + index] = key.descending ? 0xff : 0;
  }
  warnInvalid(state, name, invalid);
}

/** The keys of a block are put together beside its records, where the kernels can reach both. */
export function writeKeys(state: BatchState, { keys, width, block: size }: KeyPlan, output: Uint8Array): void {
  eachBlock(state, size, (block, first) => {
    const locator = new Locator(block);
    const rows = denseColumn(state.kernel.borrowRows(state.bytes, block.count * width, 3), width);
    let offset = 0;
    for (const key of keys) {
      writePart(locator, key, partOf(rows, offset, key.length));
      offset += key.length;
    }
    output.set(rows.bytes, first * width);
  });
}

const MAX_KEY_BYTES = 2 ** 31 - 8;

export function checkKeySpace(count: number, width: number): void {
  if (count * width > MAX_KEY_BYTES)
    fail(
      "LIMIT_EXCEEDED",
      `the keys would take ${count * width} bytes, and the limit is 2 GiB; sort fewer records at a time`,
    );
}

export function sortOrder(state: BatchState, plan: KeyPlan, order: Uint32Array): Uint32Array {
  checkKeySpace(state.count, plan.width);
  if (state.count > 0)
    kernelsFor(SORT_KERNELS, state.kernel.backend).sortKeys(
      plan.width,
      state.count,
      (keys) => writeKeys(state, plan, keys),
      order,
    );
  return order;
}
