// The items of a block at each depth: its records, and the elements of their tables that are in use.

import {
  allocateWords,
  type Elements,
  NULL,
  UNUSED,
  type ValueBuffers,
  type Workspace,
} from "../kernel/columns/read.js";
import type { Node, Schema } from "../layout/schema.js";
import { occursOf, variableTablesOf } from "../layout/variable-tables.js";
import { readFieldOf } from "./nulls.js";

export class Level implements Elements {
  count = 0;
  readonly starts: Int32Array;
  readonly ends: Int32Array;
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

  outerAt(depth: number): Level {
    return this.outer && depth < this.depth ? this.outer.outerAt(depth) : this;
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
  table: Node,
  level: Level,
  workspace: Workspace,
  buffers: ValueBuffers,
): () => number {
  const variable = variableTablesOf(schema).byNode.get(table);
  const { storage, field, tables } = variable?.counter ?? table;
  const counter = variable
    ? readFieldOf(storage, field.offset, 0)
    : { offset: 0, length: 0, patterns: [], nullFlags: 0 };
  const read = workspace.reader(
    { ...counter, kind: "count", format: variable?.format, max: occursOf(table).max },
    buffers,
  );
  if (!variable || tables.length === level.depth) return () => read(level);
  // The counter lies outside some of the tables that hold its own.
  const starts = allocateWords(workspace, level.capacity);
  return () => {
    for (let index = 0; index < level.count; index++) starts[index] = level.startAt(tables.length, index);
    return read({ count: level.count, starts, ends: level.ends });
  };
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
