// Gathers blocks into record batches, and has flechette frame them as Arrow's stream format with no copy.

import * as arrow from "@uwdata/flechette";
import type { ArrowColumn, LeafType } from "../../columns/arrow-column.js";
import type { BlockReader } from "../../columns/block-reader.js";
import { StructBuilder } from "../../columns/column-builder.js";
import type { ColumnPlan, LeafPlan, StructPlan } from "../../columns/plan.js";
import { bitmapLength } from "../../kernel/operands.js";
import type { BodyWriter, Piece, Table } from "../file-format.js";

const LEAF_TYPES: Readonly<Record<LeafType, (leaf: LeafPlan) => arrow.DataType>> = {
  utf8: arrow.utf8,
  int32: arrow.int32,
  int64: arrow.int64,
  float32: arrow.float32,
  float64: arrow.float64,
  bool: arrow.bool,
  date: arrow.dateDay,
  time: arrow.timeMillisecond,
  timestamp: () => arrow.timestamp(arrow.TimeUnit.MICROSECOND),
  decimal128: ({ precision, scale }) => arrow.decimal(precision, scale, 128),
  decimal256: ({ precision, scale }) => arrow.decimal(precision, scale, 256),
};

function fieldsOf({ members }: StructPlan): arrow.Field[] {
  return members.map(({ name, plan }) => arrow.field(name, typeOf(plan)));
}

function typeOf(plan: ColumnPlan): arrow.DataType {
  if (plan.kind === "leaf") return LEAF_TYPES[plan.type](plan);
  if (plan.kind === "list") return arrow.list(arrow.field("item", typeOf(plan.element)));
  return arrow.struct(fieldsOf(plan));
}

function batchOf(column: ArrowColumn, type: arrow.DataType): arrow.Batch<unknown> {
  const { length, nullCount, validity = new Uint8Array(0) } = column;
  const common = { type, length, nullCount, validity };
  const inner = "children" in type ? (type.children as arrow.Field[]) : [];
  if (column.type === "struct") {
    return new arrow.Batch({ ...common, children: inner.map(({ name, type }) => batchOf(column.fields[name], type)) });
  }
  if (column.type !== "list") return new arrow.Batch({ ...column, ...common });
  return new arrow.Batch({ ...common, offsets: column.offsets, children: [batchOf(column.elements, inner[0].type)] });
}

function textColumn(texts: readonly (string | null)[]): ArrowColumn {
  const { length } = texts;
  const values = new Uint8Array(texts.reduce((size, text) => size + 3 * (text?.length ?? 0), 0));
  const offsets = new Int32Array(length + 1);
  const validity = new Uint8Array(bitmapLength(length));
  const encoder = new TextEncoder();
  let nullCount = length;
  for (const [index, text] of texts.entries()) {
    offsets[index + 1] = offsets[index];
    if (text === null) continue;
    offsets[index + 1] += encoder.encodeInto(text, values.subarray(offsets[index])).written;
    validity[index >>> 3] |= 1 << (index & 7);
    nullCount--;
  }
  return { type: "utf8", length, nullCount, validity, offsets, values: values.subarray(0, offsets[length]) };
}

/** The parts of a whole stream: the schema, a record batch if there are columns, and the end mark. */
export function streamParts({ plan, extraColumn }: Table, columns?: Record<string, ArrowColumn>): Uint8Array[] {
  const fields = [...fieldsOf(plan), ...(extraColumn ? [arrow.field(extraColumn, arrow.utf8())] : [])];
  const children = fields.map(
    ({ name, type }) => new arrow.Column(columns ? [batchOf(columns[name], type)] : [], type),
  );
  const parts: Uint8Array[] = [];
  const sink = {
    write: (bytes: Uint8Array) => void parts.push(bytes),
    pad: (size: number) => void parts.push(new Uint8Array(size)),
    finish: () => null,
  };
  arrow.tableToIPC(new arrow.Table({ version: arrow.Version.V5, fields }, children), { sink });
  return parts.filter(({ length }) => length > 0);
}

/** Gives `pieceOf` a whole stream at each flush. */
export function batchWriter(
  table: Table,
  { columns, rows }: BlockReader,
  flushRecords: number,
  pieceOf: (stream: Uint8Array[]) => Piece,
): BodyWriter {
  const { extraColumn } = table;
  const builder = new StructBuilder(columns);
  const extras: (string | null)[] = [];
  return {
    add(values) {
      if (rows.count === 0) return undefined;
      builder.add(flushRecords / (builder.length + rows.count));
      for (const value of values) extras.push(value);
      return undefined;
    },
    flush() {
      if (builder.length === 0) return undefined;
      const extra = extraColumn ? { [extraColumn]: textColumn(extras.splice(0)) } : {};
      return pieceOf(streamParts(table, { ...builder.finishMembers(), ...extra }));
    },
  };
}
