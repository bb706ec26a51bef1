// The kernels for fields whose place differs from record to record, and their operands.

import type { Column, NumberFormat } from "./kernel.js";

/** The absence of a field that its record ends before. Every absence is negative, and every shift is not. */
export const SHORT = -1;

/** An item that counts a table's elements, and the absences that it can cause. */
export interface Counter {
  readonly format: NumberFormat;
  /** The bytes of the count 0. */
  readonly zero: Uint8Array;
  readonly max: number;
  readonly invalid: number;
  readonly pastCount: number;
}

/** A field that lies `shifts[i]` bytes before the column's offset in record i, unless that is an absence. */
export interface ShiftedColumn {
  readonly column: Column;
  readonly shifts?: Int32Array;
  /** The bytes that each record has. A field that ends past them is SHORT. */
  readonly recordLengths?: Uint32Array;
  /** The field's own length in each record, where that can be less than the column's. */
  readonly lengths?: Int32Array;
}

/** What one counter does to a shift. */
export interface CounterStep {
  readonly counter: Counter;
  readonly field: ShiftedColumn;
  /** A smaller count gives the absence `pastCount`. */
  readonly least: number;
  /** The shift grows by this for each unused element. */
  readonly stride: number;
}

/** A field that only one table moves, whose counter never moves. The layout has both where that table is full. */
export interface ColumnBehind {
  readonly column: Column;
  readonly recordLengths?: Uint32Array;
  readonly counter: Counter;
  readonly counterOffset: number;
  /** Of the table's elements. */
  readonly stride: number;
}

/** The records that lack a field. */
export interface Absences {
  readonly count: number;
  /** The index of the first, or -1. */
  readonly first: number;
  /** All have the same absence. */
  readonly isOneKind: boolean;
}

export interface VariableKernel {
  /** Writes each record's new shift. The first absence wins: that in `before`, the counter's own, or what it causes. */
  applyCounter(step: CounterStep, count: number, before: Int32Array | undefined, after: Int32Array): void;
  /**
   * Copies the field to rows of the column's length, and returns how many records lack it. `pad` is a whole row, which
   * supplies what follows a record's own length. The rows are outside linear memory, or from `borrowRows`.
   */
  gather(source: ShiftedColumn, count: number, rows: Uint8Array, pad?: Uint8Array): number;
  /** A short cut for `gather` with no array of shifts. It may decline, and does if a record lacks the field. */
  gatherBehind?(source: ColumnBehind, count: number, rows: Uint8Array): boolean;
  /** The same for `scatter` of one image. If it declines, it may have written some of the records. */
  scatterBehind?(image: Uint8Array, target: ColumnBehind, count: number, selected?: Uint8Array): boolean;
  /** Finds the selected records that lack the field, and makes their results INVALID. */
  markAbsent(field: ShiftedColumn, count: number, selected?: Uint8Array, results?: Int8Array): Absences;
  /** Copies `source`, where `mask` is FF, to the field of each selected record. Returns how many of those lack it. */
  scatter(source: Column, target: ShiftedColumn, count: number, mask?: Uint8Array, selected?: Uint8Array): number;
}
