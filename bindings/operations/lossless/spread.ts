// Moves a record between the bytes that it has in use and the offsets of its layout, at which a note's entries apply.

import { readCount } from "../../kernel/single/counter.js";
import { targetOf } from "../../layout/names.js";
import { routeTo } from "../../layout/route.js";
import type { Schema } from "../../layout/schema.js";
import { occursOf, type SlidingTable, variableTablesOf } from "../../layout/variable-tables.js";

/** How far a move has come, in the record as stored and in the layout. */
export interface Reach {
  readonly stored: number;
  readonly spread: number;
}

/** The tables whose unused elements are no part of a record: those that slide, and one at its end. */
function shrinkingTables(schema: Schema): readonly SlidingTable[] {
  const { sliding } = variableTablesOf(schema);
  const variable = routeTo(schema, targetOf(schema.root)).group?.lastTable?.table;
  if (!variable) return sliding;
  const { offset } = variable.node.field;
  return [...sliding, { ...occursOf(variable.node), offset, variable, depth: 0, inner: [], hasEqualElements: true }];
}

export class Spreader {
  private readonly tables: readonly SlidingTable[];
  private readonly length: number;
  /** For each depth, how far the elements that the walk is in lie from the first ones. */
  private readonly displacements = [0];
  private stored: Uint8Array = new Uint8Array(0);
  private wide: Uint8Array = new Uint8Array(0);
  private isSpreading = true;
  private storedAt = 0;
  private spreadAt = 0;

  constructor(schema: Schema) {
    this.tables = shrinkingTables(schema);
    this.length = schema.layout.length;
  }

  /** Stops where `stored` ends, or at a table whose counter is invalid. The other bytes of `wide` stay as they are. */
  spread(stored: Uint8Array, wide: Uint8Array): Reach {
    return this.move(stored, wide, true);
  }

  /** The reverse. */
  gather(wide: Uint8Array, stored: Uint8Array): Reach {
    return this.move(stored, wide, false);
  }

  private move(stored: Uint8Array, wide: Uint8Array, isSpreading: boolean): Reach {
    this.stored = stored;
    this.wide = wide;
    this.isSpreading = isSpreading;
    this.storedAt = 0;
    this.spreadAt = 0;
    if (this.tables.every((table) => this.pass(table))) this.copyUpTo(this.length);
    return { stored: this.storedAt, spread: this.spreadAt };
  }

  private copyUpTo(end: number): boolean {
    const { stored, wide, storedAt, spreadAt } = this;
    const size = Math.min(end - spreadAt, stored.length - storedAt);
    if (this.isSpreading) wide.set(stored.subarray(storedAt, storedAt + size), spreadAt);
    else stored.set(wide.subarray(spreadAt, spreadAt + size), storedAt);
    this.storedAt += size;
    this.spreadAt += size;
    return this.spreadAt === end;
  }

  private countOf({ variable, max }: SlidingTable): number {
    if (!variable) return max;
    const { field, tables } = variable.counter;
    return readCount(this.wide, field.offset + this.displacements[tables.length], variable);
  }

  private pass(table: SlidingTable): boolean {
    const { depth, stride, max, inner } = table;
    const start = table.offset + this.displacements[depth];
    if (!this.copyUpTo(start)) return false;
    const count = this.countOf(table);
    if (count < 0) return false;
    for (let index = 0; inner.length > 0 && index < count; index++) {
      this.displacements[depth + 1] = this.displacements[depth] + index * stride;
      if (!inner.every((each) => this.pass(each))) return false;
    }
    if (!this.copyUpTo(start + count * stride)) return false;
    this.spreadAt = start + max * stride;
    return true;
  }
}

/** The size that a line has unless its note says otherwise. */
export function lineSize(record: Uint8Array, used: number, space: number, isPadded?: boolean): number {
  let size = used;
  while (!isPadded && size > 0 && record[size - 1] === space) size--;
  return size;
}
