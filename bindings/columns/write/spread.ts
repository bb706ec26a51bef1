// Whole records are built with every table full, and then closed up behind the elements that their counters count.

import type { BatchState } from "../../batch/state.js";
import { readCount } from "../../kernel/single/counter.js";
import type { Schema } from "../../layout/schema.js";
import { type SlidingTable, variableTablesOf } from "../../layout/variable-tables.js";

/** Whether any item of the record lies behind a variable table that moves it. */
export function movesItems(schema: Schema): boolean {
  const [first] = variableTablesOf(schema).sliding;
  return (
    first !== undefined && (first.inner.length > 0 || first.offset + first.max * first.stride < schema.layout.length)
  );
}

/** Copies the bytes in use between records as they are stored and as they are when spread out. */
class Slider {
  /** The absence that stopped the last record, if its counter was invalid. */
  absence = 0;
  private spreadStart = 0;
  private spreadAt = 0;
  private storedAt = 0;
  private storedEnd = 0;
  private readonly displacements = [0];

  constructor(
    private readonly stored: BatchState,
    private readonly spread: BatchState,
    private readonly isSpreading: boolean,
  ) {}

  /** Returns how far into the spread record the stored one reaches. */
  slide(record: number): number {
    const { schema, stride, lengths } = this.stored;
    this.absence = 0;
    this.spreadStart = record * this.spread.stride;
    this.spreadAt = 0;
    this.storedAt = record * stride;
    this.storedEnd = this.storedAt + (lengths?.[record] ?? stride);
    if (this.pass(variableTablesOf(schema).sliding, 0)) this.copyUpTo(schema.layout.length);
    return this.spreadAt;
  }

  private copyUpTo(end: number): boolean {
    const size = Math.min(end - this.spreadAt, this.storedEnd - this.storedAt);
    const spreadAt = this.spreadStart + this.spreadAt;
    if (this.isSpreading)
      this.spread.bytes.set(this.stored.bytes.subarray(this.storedAt, this.storedAt + size), spreadAt);
    else this.stored.bytes.set(this.spread.bytes.subarray(spreadAt, spreadAt + size), this.storedAt);
    this.spreadAt += size;
    this.storedAt += size;
    return this.spreadAt === end;
  }

  private countOf({ variable, max }: SlidingTable): number {
    if (!variable) return max;
    const { field, tables } = variable.counter;
    return readCount(this.spread.bytes, this.spreadStart + field.offset + this.displacements[tables.length], variable);
  }

  private pass(tables: readonly SlidingTable[], depth: number): boolean {
    for (const table of tables) {
      const { offset, stride, max, inner } = table;
      const start = offset + this.displacements[depth];
      if (!this.copyUpTo(start)) return false;
      const count = this.countOf(table);
      if (count < 0) {
        this.absence = table.variable?.invalid ?? count;
        return false;
      }
      for (let element = 0; inner.length > 0 && element < count; element++) {
        this.displacements[depth + 1] = this.displacements[depth] + element * stride;
        if (!this.pass(inner, depth + 1)) return false;
      }
      if (!this.copyUpTo(start + count * stride)) return false;
      this.spreadAt = start + max * stride;
    }
    return true;
  }
}

/** What cannot be found, being past a table's count or behind an invalid counter, stays as `spread` has it. */
export function spreadOut(stored: BatchState, spread: BatchState): void {
  const slider = new Slider(stored, spread, true);
  for (let record = 0; record < stored.count; record++) slider.slide(record);
}

/**
 * The reverse. `cutShort` is told of each record that stops early: how far into the spread record it reaches, and the
 * absence of its invalid counter, or 0 if the record is too short.
 */
export function closeUp(
  spread: BatchState,
  stored: BatchState,
  cutShort?: (record: number, reach: number, absence: number) => void,
): void {
  const slider = new Slider(stored, spread, false);
  for (let record = 0; record < stored.count; record++) {
    const reach = slider.slide(record);
    if (reach < stored.schema.layout.length) cutShort?.(record, reach, slider.absence);
  }
}
