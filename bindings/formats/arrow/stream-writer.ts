// Gathers blocks into record batches, and has flechette frame them as Arrow's stream format with no copy.

import * as arrow from "@uwdata/flechette";
import type { ArrowColumn, ArrowColumns, LeafType } from "../../columns/arrow-column.js";
import type { BlockReader } from "../../columns/block-reader.js";
import { StructBuilder } from "../../columns/column-builder.js";
import type { ColumnPlan, LeafPlan, StructPlan } from "../../columns/plan.js";
import { bitmapLength } from "../../kernel/operands.js";
import { RECORD_COLUMN } from "../column-names.js";
import type { BodyWriter, Section, Table } from "../file-format.js";

const LEAF_TYPES: Readonly<Record<LeafType, (leaf: LeafPlan) => arrow.DataType>> = {
  utf8: arrow.utf8,
  binary: arrow.binary,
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

function membersOf({ members }: StructPlan): arrow.Field[] {
  return members.map(({ name, plan }) => arrow.field(name, typeOf(plan)));
}

function typeOf(plan: ColumnPlan): arrow.DataType {
  if (plan.kind === "leaf") return LEAF_TYPES[plan.type](plan);
  if (plan.kind === "list") return arrow.list(arrow.field("item", typeOf(plan.element)));
  return arrow.struct(membersOf(plan));
}

export function fieldsOf({ plan, recordColumn, extraColumn }: Table): arrow.Field[] {
  const first = recordColumn ? [arrow.field(RECORD_COLUMN, arrow.int64())] : [];
  return [...first, ...membersOf(plan), ...(extraColumn ? [arrow.field(extraColumn, arrow.utf8())] : [])];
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
export function streamParts(fields: arrow.Field[], columns?: ArrowColumns): Uint8Array[] {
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

/** As pairs of words, since a BigInt for each record would be slow. */
function putNumbers({ indexes, rows }: BlockReader, start: number, words: Uint32Array): void {
  for (let row = 0; row < rows.count; row++) {
    const number = start + indexes[row] + 1;
    words[2 * row] = number;
    words[2 * row + 1] = number / 2 ** 32;
  }
}

/** Gives `sectionOf` the columns at each flush. */
export function batchWriter(
  { recordColumn, extraColumn }: Table,
  reader: BlockReader,
  flushRecords: number,
  sectionOf: (columns: ArrowColumns) => Section,
): BodyWriter {
  const { rows } = reader;
  const builder = new StructBuilder(reader.columns);
  const numbers = new BigInt64Array(recordColumn ? flushRecords : 0);
  const extras: (string | null)[] = [];
  return {
    add(values, start = 0) {
      if (rows.count === 0) return undefined;
      if (recordColumn) putNumbers(reader, start, new Uint32Array(numbers.buffer, 8 * builder.length));
      builder.add(flushRecords / (builder.length + rows.count));
      for (const value of values) extras.push(value);
      return undefined;
    },
    flush() {
      const { length } = builder;
      if (length === 0) return undefined;
      const own: Record<string, ArrowColumn> = {};
      if (recordColumn)
        own[RECORD_COLUMN] = { type: "int64", length, nullCount: 0, values: numbers.subarray(0, length) };
      if (extraColumn) own[extraColumn] = textColumn(extras.splice(0));
      return sectionOf({ ...builder.finishMembers(), ...own });
    },
  };
}
