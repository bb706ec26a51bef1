// The items of a block at each depth: its records, and the elements of their tables that are in use.

import { noValueFlags } from "../kernel/columns/each-value.js";
import {
  ABSENT,
  allocateWords,
  type Items,
  NULL,
  UNUSED,
  type ValueBuffers,
  type Workspace,
} from "../kernel/columns/read.js";
import { readCount } from "../kernel/single/counter.js";
import type { Node, Schema } from "../layout/schema.js";
import { occursOf, variableTablesOf } from "../layout/variable-tables.js";
import { readFieldOf } from "./nulls.js";

export class Level implements Items {
  count = 0;
  readonly starts: Int32Array;
  readonly ends: Int32Array;
  /** For each item, the index of the one that holds it in the outer level. */
  readonly holders: Int32Array;
  readonly depth: number;

  /** With `alike`, it has that level's items, and only its ends are its own. */
  constructor(
    workspace: Workspace,
    readonly capacity: number,
    readonly outer?: Level,
    alike?: Level,
  ) {
    this.starts = alike?.starts ?? allocateWords(workspace, capacity);
    this.ends = allocateWords(workspace, capacity);
    this.holders = alike?.holders ?? allocateWords(workspace, capacity);
    this.depth = outer ? outer.depth + 1 : 0;
  }

  /** The index of what holds an item at a lesser depth; at depth 0, of its record. */
  holderAt(depth: number, index: number): number {
    return this.outer && depth < this.depth ? this.outer.holderAt(depth, this.holders[index]) : index;
  }

  startAt(depth: number, index: number): number {
    return this.outer && depth < this.depth ? this.outer.startAt(depth, this.holders[index]) : this.starts[index];
  }

  /** An item's subscripts, from 1, in the tables of a node. */
  subscriptsAt(index: number, { tables }: Node): number[] {
    const shiftAt = (depth: number): number => this.startAt(depth + 1, index) - this.startAt(depth, index);
    return tables.map((table, depth) => 1 + shiftAt(depth) / occursOf(table).stride);
  }
}

/** Sets `offsets` to the running count of a table's elements in use, and flags the items whose count is unknown. */
export function tableCounter(
  schema: Schema,
  records: Uint8Array,
  table: Node,
  { flags, offsets }: ValueBuffers,
): (level: Level) => number {
  const variable = variableTablesOf(schema).byNode.get(table);
  const { max } = occursOf(table);
  const counter = variable && readFieldOf(variable.counter.storage, variable.counter.field.offset, 0);
  const countOf = (level: Level, index: number): number => {
    if (level.ends[index] === UNUSED) return -NULL;
    if (!variable || !counter) return max;
    const at = level.startAt(variable.counter.tables.length, index) + counter.offset;
    if (at + counter.length > level.ends[index]) return -(NULL | ABSENT);
    const count = readCount(records, at, variable);
    return count < 0 ? -noValueFlags(counter, records, at) : count;
  };
  return (level) => {
    let seen = 0;
    for (let index = 0; index < level.count; index++) {
      const countOrFlags = countOf(level, index);
      flags[index] = Math.max(0, -countOrFlags);
      offsets[index + 1] = offsets[index] + Math.max(0, countOrFlags);
      seen |= flags[index];
    }
    return seen;
  };
}

/** Fills `inner` with every element in use. */
export function listElements(outer: Level, offsets: Int32Array, stride: number, inner: Level): void {
  const { starts, ends, holders } = inner;
  for (let holder = 0; holder < outer.count; holder++) {
    const end = outer.ends[holder];
    let start = outer.starts[holder];
    for (let index = offsets[holder]; index < offsets[holder + 1]; index++, start += stride) {
      starts[index] = start;
      ends[index] = end;
      holders[index] = holder;
    }
  }
  inner.count = offsets[outer.count];
}

/** Fills `inner` with one element for each outer item, whether it is in use or not. */
export function pickElement(outer: Level, offsets: Int32Array, stride: number, inner: Level, subscript: number): void {
  for (let index = 0; index < outer.count; index++) {
    inner.starts[index] = outer.starts[index] + (subscript - 1) * stride;
    inner.ends[index] = offsets[index + 1] - offsets[index] < subscript ? UNUSED : outer.ends[index];
    inner.holders[index] = index;
  }
  inner.count = outer.count;
}

/** Ends each item behind the elements in use of a table of characters. An item that ends sooner then lacks them all. */
export function endAtCount(level: Level, { flags, offsets }: ValueBuffers, table: Node, ended: Level): void {
  const { stride } = occursOf(table);
  for (let index = 0; index < level.count; index++) {
    const end = level.starts[index] + table.field.offset + stride * (offsets[index + 1] - offsets[index]);
    if (flags[index] & NULL) ended.ends[index] = UNUSED;
    else ended.ends[index] = end <= level.ends[index] ? end : 0;
  }
  ended.count = level.count;
}
