// What every batch of records offers.

import type { Classification, ClassifyOptions } from "../batch/classify.js";
import type { FillOptions } from "../batch/fill.js";
import type { InitializeOptions } from "../batch/initialize.js";
import type { Selection, WhereOption } from "../batch/where.js";
import type { Diagnostic } from "../errors.js";
import type { Backend } from "../kernel/kernel.js";
import { INVALID } from "../kernel/kernel.js";
import type { Layout } from "../layout/layout.js";
import type { ConstantInput } from "../rules/constants/constant.js";
import type { RawOption } from "../rules/prepared-item.js";

/** What `Batch.compare` gives for a record whose field holds no valid value, or that ends before the field does. */
export const UNORDERED: 2 = INVALID;

/** For calls that return an array. */
export interface IntoOption<Output> {
  /** An array to write the result in, at least as long as the result. The part that was written is returned. */
  readonly into?: Output;
}

/**
 * Records of one layout, side by side in one buffer.
 *
 * A field is named as in source, in any letter case: `"CITY OF ADDRESS"`, `"AMOUNT(3)"`, `"NAME(1:5)"`, RPG's
 * `"order.line(2).price"`, or `"BYTES OF AMOUNT"` for its plain bytes. A refused call writes nothing.
 */
export interface CoreBatch {
  readonly layout: Layout;
  /** All the records. It is a live view, and never detaches. */
  readonly bytes: Uint8Array;
  readonly count: number;
  /** Bytes from one record to the next. */
  readonly stride: number;
  /** For variable-length records, the bytes that each has. */
  readonly lengths: Uint32Array | undefined;
  /** The index that its first record has in the batch or the stream that it came from. */
  readonly start: number;
  readonly backend: Backend;
  /** Of the calls so far. One that repeats adds to its `count`. Those of a view are here too. */
  readonly warnings: readonly Diagnostic[];

  /** Gives the records, or one field, their initial content. */
  initialize(options?: InitializeOptions): void;
  /** RPG's CLEAR: `initialize` in the mode `"initialize"`. */
  clear(field?: string): void;
  /** RPG's RESET: `initialize` in the mode `"load"`. */
  reset(field?: string): void;
  /** Moves a constant to a field in each record. A table with no subscript gets it in every element. */
  fill(field: string, constant: ConstantInput, options?: FillOptions): void;
  /** Fills several fields in one pass. */
  fill(constants: Readonly<Record<string, ConstantInput>>, options?: FillOptions): void;
  /** SET a level-88 name TO TRUE or FALSE. */
  set(conditionName: string, truth: boolean, options?: WhereOption): void;

  /** For each record -1, 0 or 1 as the field is below, equal to or above the constant, or `UNORDERED`. */
  compare(field: string, constant: ConstantInput, options?: RawOption & IntoOption<Int8Array>): Int8Array;
  /** Tells blank, LOW-VALUES, HIGH-VALUES, zero and invalid fields from data, in one pass. */
  classify(options?: ClassifyOptions): Classification;
  /** A bitmap, in Apache Arrow's bit order, of the records that meet a condition. */
  where(condition: string, options?: IntoOption<Uint8Array>): Uint8Array;
  /** How many records meet a condition, or are set in a bitmap. */
  countWhere(selection: Selection): number;

  /** A view of one record's bytes. */
  record(index: number): Uint8Array;
  /** A view of the records from `start` up to `end`. Nothing is copied. */
  slice(start: number, end?: number): CoreBatch;
}
