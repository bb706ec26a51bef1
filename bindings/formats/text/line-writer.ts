// What CSV and JSON Lines share: rows joined by a kernel, an extra column spliced in, and types merged in order.

import type { BlockReader } from "../../columns/block-reader.js";
import { mostBytesOf } from "../../columns/leaf-column.js";
import { type ColumnPlan, leavesOf } from "../../columns/plan.js";
import type { RowSyntax, Step } from "../../kernel/columns/format.js";
import { allocateWords } from "../../kernel/columns/read.js";
import { rowJoiner } from "../../kernel/columns/row-joiner.js";
import { type BodyWriter, type Envelope, type Piece, sizeOf, type Table } from "../file-format.js";

/** JSON writes a control character as six bytes, which is twice the most that any byte takes as UTF-8. */
const ESCAPE_GROWTH = 2;
/** Quotes, brackets, a comma, a colon, a guard or a null. */
const PUNCTUATION_BYTES = 12;
/** A step's description, and the gap behind its literal. */
const STEP_BYTES = 128;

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

function mostRowBytes({ plan, typeName, extraColumn }: Table): number {
  return mostBytes(plan) + keyBytes(typeName) + keyBytes(extraColumn) + 2 * PUNCTUATION_BYTES;
}

/** The rows and their ends, the literals, which are less than a row, and up to two steps for each leaf and table. */
export function spaceForLines(table: Table, records: number): number {
  const steps = leavesOf(table.plan).reduce((count, { node }) => count + 1 + 2 * node.tables.length, 2);
  return (records + 1) * (mostRowBytes(table) + 4) + steps * STEP_BYTES;
}

/** How a format writes the extra column. Kernels write rows that end in `nullEnd`. */
export interface ExtraCell {
  readonly nullEnd: string;
  endOf(value: string): string;
}

function withExtras(rows: Uint8Array, rowEnds: Int32Array, extras: readonly (string | null)[], cell: ExtraCell): Piece {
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

export function lineWriter(
  table: Table,
  { workspace, rows }: BlockReader,
  syntax: RowSyntax,
  steps: readonly Step[],
  extraCell: ExtraCell,
): BodyWriter {
  const bytes = workspace.allocate(rows.capacity * mostRowBytes(table));
  const ends = allocateWords(workspace, rows.capacity);
  const join = rowJoiner(workspace, syntax, steps, { bytes, ends });
  return {
    add(extras) {
      if (rows.count === 0) return undefined;
      join(rows.count);
      const text = bytes.subarray(0, ends[rows.count - 1]);
      if (extras.some((value) => value !== null)) return withExtras(text, ends, extras, extraCell);
      return { parts: [text], rowEnds: ends };
    },
    flush: () => undefined,
  };
}

export function linesEnvelope(head: string): Envelope {
  return { head: utf8(head), add() {}, tail: () => [] };
}

/** One type's lines of a block, and the index of each one's record. */
export interface TypedLines {
  readonly piece: Piece;
  readonly indexes: Int32Array;
}

/** The lines of all the types, in the order of their records. */
export function mergeLines(types: readonly TypedLines[]): Piece {
  if (types.length === 1) return types[0].piece;
  const cursors = types.map(({ piece, indexes }) => {
    return { bytes: piece.parts[0], ends: piece.rowEnds as Int32Array, indexes, row: 0, next: indexes[0] };
  });
  const merged = new Uint8Array(sizeOf(cursors.map(({ bytes }) => bytes)));
  for (let size = 0; size < merged.length; ) {
    const cursor = cursors.reduce((least, other) => (other.next < least.next ? other : least));
    const { bytes, ends, indexes } = cursor;
    const start = cursor.row > 0 ? ends[cursor.row - 1] : 0;
    do cursor.row++;
    while (indexes[cursor.row] === ++cursor.next);
    cursor.next = indexes[cursor.row] ?? Number.POSITIVE_INFINITY;
    merged.set(bytes.subarray(start, ends[cursor.row - 1]), size);
    size += ends[cursor.row - 1] - start;
  }
  return { parts: [merged] };
}
