// The work of `scan`: classifies every field of a stream of frames, and adds up the counts.

import type { FieldClassification } from "../batch/classify.js";
import { locateIn } from "../batch/one-record.js";
import { toHex } from "../encoding/charset.js";
import { stateOf, under } from "../framing/batch-views.js";
import type { Frame } from "../framing/frames.js";
import { type Target, targetOf } from "../layout/names.js";
import type { Node, Schema } from "../layout/schema.js";
import type { Batch } from "../records/batch.js";
import { type Choice, Chooser, emptyBatch, fieldsByType } from "./types.js";

export const COUNTS = ["spaces", "lowValues", "highValues", "zero", "invalid", "absent"] as const;

export type FieldTotal = Pick<FieldClassification, "name" | "type" | "offset" | "length"> &
  Record<(typeof COUNTS)[number], number> & {
    /** `record` counts from 1, from the start of the file. */
    firstInvalid: { record: number; bytes: string } | null;
  };

export interface TypeTotal {
  readonly name: string;
  records: number;
  readonly fields: FieldTotal[];
}

export interface ScanSummary {
  recordsRead: number;
  /** With no types, the one entry is the layout's. */
  readonly types: TypeTotal[];
  /** Only with types. `first` counts from 1. */
  readonly untyped?: { records: number; first: number | null };
}

export interface ScanOptions extends Choice {
  readonly fields?: readonly string[];
}

/** The element of an item that lies at this offset of the layout, if any does. */
function elementAt(node: Node, offset: number): Target | undefined {
  let rest = offset - node.field.offset;
  const subscripts: number[] = [];
  for (const { field } of node.tables) {
    const { stride = 1, max = 1 } = field.occurs ?? {};
    const index = Math.floor(rest / stride);
    if (index < 0 || index >= max) return undefined;
    subscripts.push(index + 1);
    rest -= index * stride;
  }
  return rest === 0 ? targetOf(node, subscripts) : undefined;
}

/** By its place and not by its name, which FILLER lacks. */
function invalidBytes(batch: Batch, { firstInvalid, offset, length, type }: FieldClassification): string {
  const state = stateOf(batch);
  const alike = state.schema.nodes.filter(({ field }) => field.length === length && field.type === type);
  const target = alike.map((node) => elementAt(node, offset)).find(Boolean);
  const at = target ? locateIn(state, firstInvalid, target, "sender").offset : firstInvalid * batch.stride + offset;
  return toHex(batch.bytes.subarray(at, at + length));
}

function tally(total: TypeTotal, batch: Batch, fields: readonly string[] | undefined, where?: Uint8Array): void {
  const result = batch.classify({ fields, where });
  total.records += result.records;
  result.fields.forEach((field, index) => {
    const sum = total.fields[index];
    for (const count of COUNTS) sum[count] += field[count];
    if (field.firstInvalid >= 0)
      sum.firstInvalid ??= { record: batch.start + field.firstInvalid + 1, bytes: invalidBytes(batch, field) };
  });
}

export async function scanFrames(
  frames: AsyncIterable<Frame>,
  schema: Schema,
  options: ScanOptions,
): Promise<ScanSummary> {
  const chooser = new Chooser(schema, options);
  const schemas = chooser.types.map((type) => type.schema);
  const fieldsOf = fieldsByType(schemas, options.fields);
  const types = chooser.types.map(({ name, schema }, type): TypeTotal => {
    const { fields } = emptyBatch(schema).classify({ fields: fieldsOf[type] });
    return { name, records: 0, fields: fields.map((field) => ({ ...field, firstInvalid: null })) };
  });
  const summary: ScanSummary = { recordsRead: 0, types, untyped: options.types && { records: 0, first: null } };
  for await (const { batch } of frames) {
    const { chosen, untyped } = chooser.choose(batch);
    summary.recordsRead += batch.count;
    for (const [type, where] of chosen.entries()) {
      under(batch, schemas[type], (view) => tally(types[type], view, fieldsOf[type], where));
    }
    if (!summary.untyped || !untyped?.count) continue;
    summary.untyped.records += untyped.count;
    summary.untyped.first ??= batch.start + untyped.first + 1;
  }
  return summary;
}

export function addScanSummary(total: ScanSummary, later: ScanSummary): void {
  total.recordsRead += later.recordsRead;
  if (total.untyped && later.untyped) {
    total.untyped.records += later.untyped.records;
    total.untyped.first ??= later.untyped.first;
  }
  total.types.forEach((sum, type) => {
    sum.records += later.types[type].records;
    later.types[type].fields.forEach((field, index) => {
      for (const count of COUNTS) sum.fields[index][count] += field[count];
      sum.fields[index].firstInvalid ??= field.firstInvalid;
    });
  });
}
