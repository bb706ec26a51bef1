// Finds a field in one record, and that record's length, from its counters. batch/locator.ts does so for many at once.

import { SHORT } from "../kernel/kernel-variable.js";
import { readCount } from "../kernel/single/counter.js";
import { targetOf } from "./names.js";
import { type CountedTable, type GroupMeasure, type Route, routeTo, strideOf } from "./route.js";
import type { Schema } from "./schema.js";
import { type SlidingTable, type VariableTable, variableTablesOf } from "./variable-tables.js";

/** Every result is negative where the record lacks the field: an absence, which `describeAbsence` puts in words. */
export class RecordLocator {
  /** The length of the field that `locate` last found. */
  length = 0;
  private readonly sliding: readonly SlidingTable[];
  private readonly wholeRecord: Route;
  private bytes: Uint8Array = new Uint8Array(0);
  private start = 0;
  private available = 0;
  /** For each depth, how far the layout has the elements that the walk is in from the first ones. */
  private readonly displacements = [0];
  /** The trail of the walk: from each of these offsets on, the shift beside it holds. */
  private readonly trailOffsets = [0];
  private readonly trailShifts = [0];
  private trailLength = 1;

  constructor(schema: Schema) {
    this.sliding = variableTablesOf(schema).sliding;
    this.wholeRecord = routeTo(schema, targetOf(schema.root));
  }

  /** Turns to the record at `start`, of which `available` bytes can be read. */
  at(bytes: Uint8Array, start: number, available: number): this {
    this.bytes = bytes;
    this.start = start;
    this.available = available;
    return this;
  }

  /** The length that the record's counters give it, which may be more than is available. SHORT: a counter is not. */
  recordLength(): number {
    const { group, length } = this.wholeRecord;
    return group ? this.groupLength(group, 0, 0) : length;
  }

  /** The field's offset in the record. */
  locate({ offset, length, anchor, gates, group, hasVariableLength }: Route): number {
    for (const gate of gates) {
      const count = this.count(gate);
      if (count < 0) return count;
      if (count < gate.subscript) return gate.table.pastCount;
    }
    const shift = this.shiftAt(anchor);
    if (shift < 0) return shift;
    const start = offset - shift;
    this.length = length;
    if (group?.isGreatest && hasVariableLength) {
      this.length = Math.min(length, this.available - start);
      return this.length > 0 ? start : SHORT;
    }
    if (group && !group.isGreatest) {
      const groupLength = this.groupLength(group, anchor, shift);
      if (groupLength < 0) return groupLength;
      const rest = groupLength - (offset - anchor);
      if (hasVariableLength) this.length = rest;
      if (rest < Math.max(0, this.length)) return group.pastEnd;
    }
    return start + this.length <= this.available ? start : SHORT;
  }

  /** The elements in use. */
  count({ table, counterOffset }: CountedTable): number {
    const shift = this.shiftAt(counterOffset);
    return shift < 0 ? shift : this.countAt(table, counterOffset - shift);
  }

  private groupLength({ end, lastTable }: GroupMeasure, anchor: number, shift: number): number {
    const endShift = this.shiftAt(end);
    if (endShift < 0) return endShift;
    const length = end - endShift - (anchor - shift);
    if (!lastTable) return length;
    const count = this.count(lastTable);
    return count < 0 ? count : length - (lastTable.table.max - count) * strideOf(lastTable);
  }

  private countAt(table: VariableTable, offset: number): number {
    if (offset + table.format.length > this.available) return SHORT;
    return readCount(this.bytes, this.start + offset, table);
  }

  private shiftAt(offset: number): number {
    this.trailLength = 1;
    return this.walk(this.sliding, 0, offset);
  }

  /** Passes the tables of one level that start before `goal`, and returns the shift there. */
  private walk(tables: readonly SlidingTable[], shiftBefore: number, goal: number): number {
    let shift = shiftBefore;
    for (let index = 0; index < tables.length && shift >= 0; index++) {
      const table = tables[index];
      const start = table.offset + this.displacements[table.depth];
      if (start >= goal) break;
      const end = start + table.max * table.stride;
      if (end > goal) return this.enter(table, shift, Math.floor((goal - start) / table.stride), goal);
      shift = this.pass(table, shift);
      this.trailOffsets[this.trailLength] = end;
      this.trailShifts[this.trailLength++] = shift;
    }
    return shift;
  }

  private pass(table: SlidingTable, shiftBefore: number): number {
    const { variable, max, stride, inner } = table;
    const count = variable ? this.countOnTrail(variable) : max;
    if (count < 0) return count;
    const shift = inner.length > 0 ? this.passElements(table, shiftBefore, count) : shiftBefore;
    return shift < 0 ? shift : shift + (max - count) * stride;
  }

  private enter(table: SlidingTable, shiftBefore: number, element: number, goal: number): number {
    if (table.inner.length === 0) return shiftBefore;
    const shift = this.passElements(table, shiftBefore, element);
    return shift < 0 ? shift : this.walkElement(table, shift, element, goal);
  }

  private passElements(table: SlidingTable, shiftBefore: number, count: number): number {
    const walked = table.hasEqualElements ? Math.min(1, count) : count;
    let shift = shiftBefore;
    for (let element = 0; element < walked && shift >= 0; element++) {
      shift = this.walkElement(table, shift, element, Number.POSITIVE_INFINITY);
    }
    if (shift < 0 || walked === count) return shift;
    return shiftBefore + count * (shift - shiftBefore);
  }

  private walkElement(
    { depth, stride, inner, offset }: SlidingTable,
    shift: number,
    element: number,
    goal: number,
  ): number {
    this.displacements[depth + 1] = this.displacements[depth] + element * stride;
    this.trailOffsets[this.trailLength] = offset + this.displacements[depth + 1];
    this.trailShifts[this.trailLength++] = shift;
    return this.walk(inner, shift, goal);
  }

  /** A sliding table's counter comes before it, so the walk has been there. */
  private countOnTrail(table: VariableTable): number {
    const { field, tables } = table.counter;
    const offset = field.offset + this.displacements[tables.length];
    let low = 0;
    for (let high = this.trailLength - 1; low < high; ) {
      const middle = (low + high + 1) >> 1;
      if (this.trailOffsets[middle] <= offset) low = middle;
      else high = middle - 1;
    }
    return this.countAt(table, offset - this.trailShifts[low]);
  }
}

const locators = new WeakMap<Schema, RecordLocator>();

/** One for each layout, so that finding a field allocates nothing. */
export function recordLocatorOf(schema: Schema): RecordLocator {
  let locator = locators.get(schema);
  if (!locator) {
    locator = new RecordLocator(schema);
    locators.set(schema, locator);
  }
  return locator;
}
