// What the main entry's batches offer.

import type { RecordSet } from "../batch/record-types.js";
import type { RepairOptions, RepairReport } from "../batch/repair.js";
import type { NormalizedKeys, SortKey } from "../batch/sort.js";
import type { Selection, WhereOption } from "../batch/where.js";
import type { ArrowColumns } from "../columns/arrow-column.js";
import type { ReadColumnsOptions } from "../columns/read.js";
import type { RecordValue } from "../columns/read-record.js";
import type { WriteColumnsOptions } from "../columns/write/options.js";
import type { ColumnInput } from "../columns/write/write-columns.js";
import type { RecordOf } from "../columns/write/write-record.js";
import type { Layout } from "../layout/layout.js";
import type { Constant, ConstantInput, Value } from "../rules/constants/constant.js";

import type { CoreBatch, IntoOption } from "./core-batch.js";

/** What `Batch.move` takes. */
export interface MoveOptions extends WhereOption {
  /** The batch to take the field from, with as many records and the same code page. The default is this one. */
  readonly source?: Batch;
}

/** What `Batch.byType` takes. */
export interface TypeOptions {
  /** The other level 01s that the types may name. The batch's stride must have room for the longest. */
  readonly layouts?: readonly Layout[];
}

/** What `Batch.byType` found. */
export interface TypedRecords {
  /**
   * In the order given. A type's `batch` is a view of all the records, whose layout has only the fields that apply to
   * the type: pass it `where`, or `take` that.
   */
  readonly types: readonly (RecordSet & { readonly name: string; readonly batch: Batch })[];
  /** The records that meet no type's condition. */
  readonly untyped: RecordSet;
}

/** A `CoreBatch` that also moves, repairs, sorts, and reads and writes values and columns. */
export interface Batch extends CoreBatch {
  /** Replaces one byte by another within a field, such as LOW-VALUE by SPACE. */
  replace(field: string, from: ConstantInput, to: ConstantInput, options?: WhereOption): void;
  /** Moves one field to another in each record, by MOVE rules. */
  move(from: string, to: string, options?: MoveOptions): void;
  /** Puts each zoned and packed field that holds SPACES, LOW-VALUES or HIGH-VALUES back to zero, in one pass. */
  repair(options?: RepairOptions): RepairReport;

  /**
   * Tells record types apart. Each is `"NAME WHEN CONDITION"`, where NAME is a level 01 or one of the items that
   * redefine each other. The first condition that a record meets gives its type.
   */
  byType(types: readonly string[], options?: TypeOptions): TypedRecords;
  /** The bytes of each record that its DEPENDING ON counters put in use, but never more than it has. */
  usedLengths(): Uint32Array;
  /** The records' indexes in stable sorted order. */
  sortOrder(keys: readonly SortKey[], options?: IntoOption<Uint32Array>): Uint32Array;
  /** The keys that `sortOrder` sorts on, for a database or an external sort. */
  sortKeys(keys: readonly SortKey[], options?: IntoOption<Uint8Array>): NormalizedKeys;

  /** Fields of every record as buffers in Apache Arrow's layout, by name. A group is a struct, and a table a list. */
  readColumns(options?: ReadColumnsOptions): ArrowColumns;
  /**
   * Stores a value from each column in each record, as `write` would. A null leaves its field as it is, and a list sets
   * its table's counter.
   */
  writeColumns(columns: Readonly<Record<string, ColumnInput>>, options?: WriteColumnsOptions): void;
  /**
   * One record as a plain object. A number with a scale, or of more than 15 digits, is exact decimal text.
   * `Shape` is taken on trust; `figurative layout --typescript` prints it.
   */
  readRecord<Shape = Record<string, RecordValue>>(index: number, options?: ReadColumnsOptions): Shape;
  /** Stores a nested object, such as `readRecord` gives, in one record. An array sets its table's counter. */
  writeRecord<Shape extends RecordOf<Shape>>(index: number, values: Shape, options?: WriteColumnsOptions): void;

  /** A field of one record as exact text: a number in decimal, text with its padding. */
  read(index: number, field: string): string;
  /** Stores a JS value in a field of one record by MOVE rules. Anything cut off gives a warning. */
  write(index: number, field: string, value: Value | Constant): void;
  /** A view of the records from `start` up to `end`. Nothing is copied. */
  slice(start: number, end?: number): Batch;
  /** A copy of the records that a condition or a bitmap selects, or of those at the indexes given, in that order. */
  take(which?: Selection | Uint32Array): Batch;
}
