// What each output format provides. A file is a head, sections that any thread can make, and a tail.

import type { BlockReader } from "../columns/block-reader.js";
import type { StructPlan } from "../columns/plan.js";
import type { Schema } from "../layout/schema.js";

/** The columns of one output, or of one type in it. */
export interface Table {
  readonly schema: Schema;
  readonly plan: StructPlan;
  /** Written in each row, where types share an output. */
  readonly typeName?: string;
  /** Its first column is each record's number. */
  readonly recordColumn?: boolean;
  /** A last column of text that is no field. */
  readonly extraColumn?: string;
}

/** Some rows. Its bytes are good until its writer is next used. */
export interface Section {
  readonly parts: readonly Uint8Array[];
  /** Where each row ends, in a format of lines. */
  readonly rowEnds?: Int32Array;
  /** What the file's tail must know of it, besides its size. */
  readonly description?: Uint8Array;
}

/** What is kept of a section once it is written. */
export interface SectionNote {
  readonly size: number;
  readonly description?: Uint8Array;
}

export interface BodyWriter {
  /**
   * Takes the block that the reader last read, and the extra column's value for each of its rows. `start` is the index
   * in the file of the first record of the reader's batch.
   */
  add(extras: readonly (string | null)[], start?: number): Section | undefined;
  /** Gives the rows that it has held back, if any. It can then take more. */
  flush(): Section | undefined;
  /** By field, the cells that were guarded as formulas. */
  readonly guarded?: Map<string, number>;
}

/** What stands around the sections. */
export interface Envelope {
  readonly head: Uint8Array;
  /** Told of each section in the order written. */
  add(note: SectionNote): void;
  tail(): readonly Uint8Array[];
}

export interface FileFormat {
  /** It takes every value as text. Otherwise it takes typed columns, and holds decimals to their precision. */
  readonly isText: boolean;
  /** The bytes of records after which its writer is flushed. */
  readonly flushBytes: number;
  /** The columns as this format is to have them, which is the plan to read and to put in its `Table`. */
  arrange(schema: Schema, plan: StructPlan): StructPlan;
  /** The most that its writer allocates in the reader's workspace, for blocks of so many records. */
  spaceFor(table: Table, records: number): number;
  /** `flushRecords` is how many records, selected or not, come between two flushes. */
  writer(table: Table, reader: BlockReader, flushRecords: number): BodyWriter;
  envelope(table: Table): Envelope;
}

export function sizeOf(parts: readonly Uint8Array[]): number {
  return parts.reduce((size, part) => size + part.length, 0);
}
export type { Section as Piece };
