// Moves a record between the bytes that it has in use and the offsets of its layout, where every table is full.
//
// In a spread record one offset serves a field, whatever the counters say. Closing it up is the reverse.

import { kernelsFor } from "../kernel/backend.js";
import { type RecordMove, SPREAD_KERNELS, type SpreadTable } from "../kernel/columns/write/spread.js";
import type { Backend } from "../kernel/kernel.js";
import { readCount } from "../kernel/single/counter.js";
import { targetOf } from "../layout/names.js";
import { routeTo } from "../layout/route.js";
import type { Schema } from "../layout/schema.js";
import { occursOf, type SlidingTable, variableTablesOf } from "../layout/variable-tables.js";

/** Whether any item can lie before its offset. A lone variable table at the record's end moves nothing. */
export function hasMovingItems(schema: Schema): boolean {
  return variableTablesOf(schema).sliding.some(
    ({ offset, max, stride, inner }) => inner.length > 0 || offset + max * stride < schema.layout.length,
  );
}

/** The tables whose unused elements are no part of a record in a file: those that slide, and one at its end. */
export function shrinkingTables(schema: Schema): readonly SlidingTable[] {
  const { sliding } = variableTablesOf(schema);
  const variable = routeTo(schema, targetOf(schema.root)).group?.lastTable?.table;
  if (!variable) return sliding;
  const { offset } = variable.node.field;
  return [...sliding, { ...occursOf(variable.node), offset, variable, depth: 0, inner: [], hasEqualElements: true }];
}

/** How far a move came, from the record's start. It stops where the stored record ends, or at an invalid counter. */
export interface Reach {
  readonly stored: number;
  readonly spread: number;
  /** That of the invalid counter which stopped it, or 0. */
  readonly absence: number;
}

/** From this size on, a native copy between two arrays is worth the view that it needs. */
const LONG_COPY_BYTES = 48;

function copy(source: Uint8Array, from: number, target: Uint8Array, to: number, size: number): void {
  if (source === target) target.copyWithin(to, from, from + size);
  else if (size >= LONG_COPY_BYTES) target.set(source.subarray(from, from + size), to);
  else for (let at = 0; at < size; at++) target[to + at] = source[from + at];
}

function spreadTable({ offset, stride, max, depth, variable, inner }: SlidingTable): SpreadTable {
  const [counterOffset, counterDepth] = variable
    ? [variable.counter.field.offset, variable.counter.tables.length]
    : [0, 0];
  return { offset, stride, max, depth, counterDepth, counterOffset, counter: variable, inner: inner.map(spreadTable) };
}

/** Bytes of the target that a move does not reach, such as those of unused elements, stay as they are. */
export class Spreader {
  private readonly length: number;
  private readonly tables: readonly SpreadTable[];
  /** For each depth, where offset 0 would be if the elements that the walk is in were the first. */
  private readonly bases = [0];
  private stored: Uint8Array = new Uint8Array(0);
  private wide: Uint8Array = this.stored;
  private isSpreading = true;
  private storedAt = 0;
  private storedEnd = 0;
  private wideAt = 0;
  private absence = 0;

  /** `tables` are those whose unused elements the stored record lacks. */
  constructor(schema: Schema, tables: readonly SlidingTable[] = variableTablesOf(schema).sliding) {
    this.length = schema.layout.length;
    this.tables = tables.map(spreadTable);
  }

  /** The stored record has `size` bytes from `storedAt`. The arrays may be one, if the two records do not overlap. */
  spread(stored: Uint8Array, wide: Uint8Array, storedAt = 0, size = stored.length, wideAt = 0): Reach {
    this.isSpreading = true;
    return this.move(stored, wide, storedAt, size, wideAt);
  }

  /** The reverse. The stored record has room for `size` bytes. */
  closeUp(wide: Uint8Array, stored: Uint8Array, storedAt = 0, size = stored.length, wideAt = 0): Reach {
    this.isSpreading = false;
    return this.move(stored, wide, storedAt, size, wideAt);
  }

  /** Either of those for many records, by a kernel where they are in one linear memory. */
  moveRecords(move: RecordMove, backend: Backend): void {
    if (kernelsFor(SPREAD_KERNELS, backend).moveRecords?.(this.tables, this.length, move)) return;
    const { stored, wide, wideStride, count, starts, ends } = move;
    this.isSpreading = move.isSpreading;
    for (let index = 0; index < count; index++) {
      ends[index] = this.move(stored, wide, starts[index], ends[index] - starts[index], index * wideStride).spread;
    }
  }

  private move(stored: Uint8Array, wide: Uint8Array, storedAt: number, size: number, wideAt: number): Reach {
    this.stored = stored;
    this.wide = wide;
    this.storedAt = storedAt;
    this.storedEnd = storedAt + size;
    this.wideAt = wideAt;
    this.bases[0] = wideAt;
    this.absence = 0;
    if (this.pass(this.tables)) this.copyUpTo(wideAt + this.length);
    return { stored: this.storedAt - storedAt, spread: this.wideAt - wideAt, absence: this.absence };
  }

  private copyUpTo(end: number): boolean {
    const { stored, wide, storedAt, wideAt } = this;
    const size = Math.min(end - wideAt, this.storedEnd - storedAt);
    if (this.isSpreading) copy(stored, storedAt, wide, wideAt, size);
    else copy(wide, wideAt, stored, storedAt, size);
    this.storedAt += size;
    this.wideAt += size;
    return this.wideAt === end;
  }

  private pass(tables: readonly SpreadTable[]): boolean {
    const { wide, bases } = this;
    for (const { offset, stride, max, depth, counter, counterDepth, counterOffset, inner } of tables) {
      const start = bases[depth] + offset;
      if (!this.copyUpTo(start)) return false;
      const count = counter ? readCount(wide, bases[counterDepth] + counterOffset, counter) : max;
      if (count < 0) {
        this.absence = count;
        return false;
      }
      for (let element = 0; inner.length > 0 && element < count; element++) {
        bases[depth + 1] = bases[depth] + element * stride;
        if (!this.pass(inner)) return false;
      }
      if (!this.copyUpTo(start + count * stride)) return false;
      this.wideAt = start + max * stride;
    }
    return true;
  }
}
