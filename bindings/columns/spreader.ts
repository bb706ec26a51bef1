// Moves the items behind variable tables to the offsets that the layout has for them, so that one offset serves a column.

import { readCount } from "../kernel/single/counter.js";
import type { Schema } from "../layout/schema.js";
import { type SlidingTable, variableTablesOf } from "../layout/variable-tables.js";

/** Whether any item can lie before its offset. A lone variable table at the record's end moves nothing. */
export function hasMovingItems(schema: Schema): boolean {
  const { sliding } = variableTablesOf(schema);
  return sliding.some(({ offset, max, stride, inner }) => {
    return inner.length > 0 || offset + max * stride < schema.layout.length;
  });
}

/** Copies records to another place in the same bytes. */
export class Spreader {
  private readonly sliding: readonly SlidingTable[];
  /** For each depth, where offset 0 would be if the elements that the walk is in were the first. */
  private readonly bases = [0];
  private from = 0;
  private fromEnd = 0;
  private to = 0;

  constructor(
    private readonly schema: Schema,
    private readonly bytes: Uint8Array,
  ) {
    this.sliding = variableTablesOf(schema).sliding;
  }

  /** Returns where the copy ends. That is at a table whose counter is invalid, as nothing behind it can be found. */
  spread(from: number, size: number, to: number): number {
    this.from = from;
    this.fromEnd = from + size;
    this.to = to;
    this.bases[0] = to;
    if (this.passTables(this.sliding)) this.copyUpTo(to + this.schema.layout.length);
    return this.to;
  }

  private copyUpTo(end: number): boolean {
    const size = Math.min(end - this.to, this.fromEnd - this.from);
    this.bytes.copyWithin(this.to, this.from, this.from + size);
    this.from += size;
    this.to += size;
    return this.to === end;
  }

  private passTables(tables: readonly SlidingTable[]): boolean {
    const { bytes, bases } = this;
    for (const { offset, stride, max, depth, variable, inner } of tables) {
      const start = bases[depth] + offset;
      if (!this.copyUpTo(start)) return false;
      const counter = variable?.counter;
      const count = counter ? readCount(bytes, bases[counter.tables.length] + counter.field.offset, variable) : max;
      if (count < 0) return false;
      for (let element = 0; inner.length > 0 && element < count; element++) {
        bases[depth + 1] = bases[depth] + element * stride;
        if (!this.passTables(inner)) return false;
      }
      if (!this.copyUpTo(start + count * stride)) return false;
      this.to = start + max * stride;
    }
    return true;
  }
}
