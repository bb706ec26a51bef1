// Reads one record as a plain object. It is a block of one record, whose values are taken as text.

import { checkIndex } from "../batch/record-index.js";
import type { BatchState } from "../batch/state.js";
import { NULL } from "../kernel/columns/read.js";
import { FaultTally } from "./block-faults.js";
import type { BlockColumn, BlockStruct } from "./block-reader.js";
import type { LeafPlan } from "./plan.js";
import { checkColumnOptions, plannedColumns, type ReadColumnsOptions, readerFor, settingsOf } from "./read.js";

/** A value in what `Batch.readRecord` gives: a group is an object, and a table an array of its elements in use. */
export type RecordValue = string | number | boolean | null | RecordValue[] | { [name: string]: RecordValue };

/** Every whole number of this many digits is exact as a JS number. */
const EXACT_DIGITS = 15;

let decoder: InstanceType<typeof TextDecoder> | undefined;

export function textAt({ offsets, values }: { offsets: Int32Array; values: Uint8Array }, index: number): string {
  decoder ??= new TextDecoder("utf-8", { ignoreBOM: true });
  return decoder.decode(values.subarray(offsets[index], offsets[index + 1]));
}

function leafValue({ valueKind, scale, precision }: LeafPlan, text: string): RecordValue {
  if (valueKind === "boolean") return text === "true";
  const isExact = valueKind === "number" && scale === 0 && precision <= EXACT_DIGITS;
  return isExact || valueKind === "float" ? Number(text) : text;
}

function objectAt({ members }: BlockStruct, index: number): Record<string, RecordValue> {
  return Object.fromEntries(members.map(({ name, column }) => [name, valueAt(column, index)]));
}

function valueAt(column: BlockColumn, index: number): RecordValue {
  if (column.kind === "struct") return objectAt(column, index);
  const { buffers } = column.source;
  if (buffers.flags[index] & NULL) return null;
  if (column.kind === "leaf") return leafValue(column.plan, textAt(buffers, index));
  const first = buffers.offsets[index];
  return Array.from({ length: buffers.offsets[index + 1] - first }, (_, at) => valueAt(column.element, first + at));
}

export function readRecord(
  state: BatchState,
  index: number,
  options: ReadColumnsOptions = {},
): Record<string, RecordValue> {
  checkIndex(state, index);
  const checked = checkColumnOptions(options);
  const reader = readerFor(state, plannedColumns(state, checked.fields), { ...settingsOf(checked), asText: true });
  reader.read(state, index, 1);
  const tally = new FaultTally(reader);
  tally.add(state.start);
  tally.report(state.warn);
  return objectAt(reader.columns, 0);
}
