// What CSV and JSON Lines share: rows joined by a kernel, an extra column spliced in, and types merged in order.

import type { BlockReader } from "../../columns/block-reader.js";
import { mostBytesOf } from "../../columns/leaf-column.js";
import type { ColumnPlan } from "../../columns/plan.js";
import { kernelsFor } from "../../kernel/backend.js";
import type { RowSyntax, Step } from "../../kernel/columns/format.js";
import { allocateWords, type ValueBuffers } from "../../kernel/columns/read.js";
import { JOINING_KERNELS } from "../../kernel/columns/row-joiner.js";
import { viewOf } from "../../kernel/operands.js";
import { RECORD_COLUMN } from "../column-names.js";
import { type BodyWriter, type Envelope, type Section, sizeOf, type Table } from "../file-format.js";

/** JSON writes a control character as six bytes, which is twice the most that any byte takes as UTF-8. */
const ESCAPE_GROWTH = 2;
/** Quotes, brackets, a comma, a colon, a guard or a null. */
const PUNCTUATION_BYTES = 12;
/** A step's description, and the gap behind its literal. */
const STEP_BYTES = 128;
const MOST_NUMBER_DIGITS = 16;
/** For each row, the flag, offset and value of its record's number and of its extra column. */
const NUMBER_SPACE = 2 * (1 + 4) + MOST_NUMBER_DIGITS;
const ZERO = 0x30;
/** Above any index in a batch, and still a small integer to V8. */
const PAST_ALL_RECORDS = 2 ** 30 - 1;

/** Lines are never held back, so this only gives the size of a thread's share. */
export const LINES_FLUSH_BYTES: number = 8 * 1024 * 1024;

export function utf8(text: string): Uint8Array {
  return new TextEncoder().encode(text);
}

function keyBytes(name = ""): number {
  return 6 * name.length + PUNCTUATION_BYTES;
}

function mostBytes(plan: ColumnPlan): number {
  if (plan.kind === "leaf") return ESCAPE_GROWTH * mostBytesOf(plan, { asText: true }) + PUNCTUATION_BYTES;
  if (plan.kind === "list") return plan.max * mostBytes(plan.element) + PUNCTUATION_BYTES;
  return plan.members.reduce((sum, member) => sum + keyBytes(member.name) + mostBytes(member.plan), PUNCTUATION_BYTES);
}

function mostRowBytes({ plan, typeName, recordColumn, extraColumn }: Table): number {
  const numberBytes = recordColumn ? keyBytes(RECORD_COLUMN) + MOST_NUMBER_DIGITS : 0;
  return mostBytes(plan) + numberBytes + keyBytes(typeName) + keyBytes(extraColumn) + 2 * PUNCTUATION_BYTES;
}

/** One for each leaf, and up to two for each table and group. */
function mostSteps(plan: ColumnPlan): number {
  if (plan.kind === "leaf") return 1;
  if (plan.kind === "list") return 2 + mostSteps(plan.element);
  return plan.members.reduce((count, member) => count + mostSteps(member.plan), 2);
}

/** The rows and their ends, the literals, which are less than a row, and the steps, with those of our own columns. */
export function spaceForLines(table: Table, records: number): number {
  return (records + 1) * (mostRowBytes(table) + 4 + NUMBER_SPACE) + (mostSteps(table.plan) + 3) * STEP_BYTES;
}

/** For a column that is no field. At first its values are empty. */
export function ownBuffers({ workspace, rows }: BlockReader, valueBytes: number): ValueBuffers {
  const [flags, values] = [1, valueBytes].map((size) => workspace.allocate(size * rows.capacity));
  return { flags, values, offsets: allocateWords(workspace, rows.capacity + 1) };
}

/** The buffers of the records' numbers, if the table has them. */
export function numberBuffers({ recordColumn }: Table, reader: BlockReader): ValueBuffers | undefined {
  return recordColumn ? ownBuffers(reader, MOST_NUMBER_DIGITS) : undefined;
}

/** Most numbers are the one before with a greater last digit, so they are copied, and not divided into digits. */
function putNumbers({ indexes, rows }: BlockReader, start: number, { values, offsets }: ValueBuffers): void {
  const view = viewOf(values);
  let [end, length, lastDigit] = [0, 0, 10];
  for (let row = 0; row < rows.count; row++) {
    if (row > 0) lastDigit += indexes[row] - indexes[row - 1];
    if (lastDigit < 10) {
      for (let at = 0; at < length; at += 4) view.setInt32(end + at, view.getInt32(end - length + at, true), true);
      values[end + length - 1] = ZERO + lastDigit;
    } else {
      const digits = String(start + indexes[row] + 1);
      length = digits.length;
      for (let at = 0; at < length; at++) values[end + at] = digits.charCodeAt(at);
      lastDigit = values[end + length - 1] - ZERO;
    }
    end += length;
    offsets[row + 1] = end;
  }
}

/** How a format writes the extra column. Kernels write rows that end in `nullEnd`. */
export interface ExtraCell {
  readonly nullEnd: string;
  endOf(value: string): string;
}

function withExtras(
  rows: Uint8Array,
  rowEnds: Int32Array,
  extras: readonly (string | null)[],
  cell: ExtraCell,
): Section {
  const texts = extras.map((value) => (value === null ? undefined : cell.endOf(value)));
  const bytes = new Uint8Array(texts.reduce((size, text) => size + 3 * (text?.length ?? 0), rows.length));
  const encoder = new TextEncoder();
  let copied = 0;
  let growth = 0;
  for (const [row, text] of texts.entries()) {
    if (text !== undefined) {
      const cut = rowEnds[row] - cell.nullEnd.length;
      bytes.set(rows.subarray(copied, cut), copied + growth);
      growth += encoder.encodeInto(text, bytes.subarray(cut + growth)).written - cell.nullEnd.length;
      copied = rowEnds[row];
    }
    rowEnds[row] += growth;
  }
  bytes.set(rows.subarray(copied), copied + growth);
  return { parts: [bytes.subarray(0, rows.length + growth)], rowEnds };
}

export interface LinePlan {
  readonly syntax: RowSyntax;
  readonly steps: readonly Step[];
  /** Where a step expects the records' numbers. */
  readonly numbers?: ValueBuffers;
  readonly extraCell: ExtraCell;
}

export function lineWriter(
  table: Table,
  reader: BlockReader,
  { syntax, steps, numbers, extraCell }: LinePlan,
): BodyWriter {
  const { workspace, rows } = reader;
  const bytes = workspace.allocate(rows.capacity * mostRowBytes(table));
  const ends = allocateWords(workspace, rows.capacity);
  const join = kernelsFor(JOINING_KERNELS, workspace.backend)(syntax, steps, { bytes, ends }, workspace);
  return {
    add(extras, start = 0) {
      if (rows.count === 0) return undefined;
      if (numbers) putNumbers(reader, start, numbers);
      join(rows.count);
      const text = bytes.subarray(0, ends[rows.count - 1]);
      if (extras.some((value) => value !== null)) return withExtras(text, ends, extras, extraCell);
      return { parts: [text], rowEnds: ends };
    },
    flush: () => undefined,
  };
}

export function linesEnvelope(head: Uint8Array = new Uint8Array(0)): Envelope {
  return { head, add() {}, tail: () => [] };
}

/** One type's lines of a block, and the index of each one's record. */
export interface TypedLines {
  readonly piece: Section;
  readonly indexes: Int32Array;
}

/** Gives the lines of all the types in the order of their records, in memory that it uses again for the next block. */
export function lineMerger(): (types: readonly TypedLines[]) => Section {
  let room = new Uint8Array(0);
  return (types) => {
    if (types.length === 1) return types[0].piece;
    const total = sizeOf(types.map(({ piece }) => piece.parts[0]));
    if (room.length < 2 * total) room = new Uint8Array(3 * total);
    // The lines are first put behind the result, since a copy within one array needs no view of each line.
    let behind = total;
    const cursors = types.map(({ piece: { parts, rowEnds }, indexes }) => {
      const base = behind;
      room.set(parts[0], base);
      behind += parts[0].length;
      return { base, from: base, ends: rowEnds as Int32Array, indexes, row: 0, next: indexes[0] };
    });
    for (let size = 0; size < total; ) {
      let cursor = cursors[0];
      for (let other = 1; other < cursors.length; other++)
        if (cursors[other].next < cursor.next) cursor = cursors[other];
      const { base, from, ends, indexes } = cursor;
      do cursor.row++;
      while (cursor.row < indexes.length && indexes[cursor.row] === ++cursor.next);
      cursor.next = cursor.row < indexes.length ? indexes[cursor.row] : PAST_ALL_RECORDS;
      cursor.from = base + ends[cursor.row - 1];
      room.copyWithin(size, from, cursor.from);
      size += cursor.from - from;
    }
    return { parts: [room.subarray(0, total)] };
  };
}
