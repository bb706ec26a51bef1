// What each reader is asked for, and what it yields: blocks of rows, as columns whose values have places in records.

import type { PlacedColumns, PlacedLeaf } from "../columns/write/placed-columns.js";
import type { Diagnostic, Warn } from "../errors.js";
import type { BackendChoice } from "../kernel/backend.js";
import type { Node, Schema } from "../layout/schema.js";
import type { RowMemory } from "./row-memory.js";

export const ROW_FORMATS = ["csv", "jsonl", "arrow", "parquet"] as const;

export interface RowReadOptions {
  /** By default, the input's extension or its first bytes say. */
  readonly format?: (typeof ROW_FORMATS)[number];
  /** Columns or keys to pass over. Any other that names no field is an error. */
  readonly ignoreColumns?: readonly string[];
  /** Of CSV and JSON Lines: `utf-8`, `utf-16le`, `utf-16be` or a single-byte code page. By default it is detected. */
  readonly inputEncoding?: string;
  /** Of CSV. By default it is detected. */
  readonly delimiter?: string;
  /** Of the numbers in CSV. By default it is detected. */
  readonly decimalMark?: "point" | "comma";
  /** Makes a record of defaults from a CSV row whose cells are all empty. */
  readonly keepBlankRows?: boolean;
  /** Set to false to keep the apostrophe before CSV text that a spreadsheet would run. */
  readonly formulaGuard?: boolean;
  /** Applies the notes in `_lossless` even if the first lines of JSON Lines lack that key. Other inputs need no telling. */
  readonly lossless?: boolean;
  readonly backend?: BackendChoice;
}

/** What the rows may hold. */
export interface RowRequest {
  readonly types: readonly { readonly name: string; readonly schema: Schema }[];
  /** The type of the rows that name none, if that is known. */
  readonly defaultType?: number;
  /** The name of a column of text that is no field. */
  readonly notesColumn: string;
  readonly options: RowReadOptions;
  readonly warn: Warn;
}

/** Where the rows are to go. */
export interface RowTarget extends RowRequest {
  /** The bytes from one record to the next. */
  readonly stride: number;
  /** The most rows of a block. */
  readonly capacity: number;
  readonly memory: RowMemory;
}

/** Where a row is in the input: by its line, or in Arrow and Parquet by its number. Both count from 1. */
export interface RowPlace {
  readonly line?: number;
  readonly row?: number;
  text(): string;
}

/** An element of an item and, if it has one, the value that was given for it. */
export interface CellPlace {
  /** Among the rows of its type. */
  readonly row: number;
  readonly node: Node;
  readonly subscripts: readonly number[];
  readonly cell?: { readonly column: PlacedLeaf; readonly index: number };
}

/** The rows of one type in a block. */
export interface TypeRows {
  readonly type: number;
  readonly count: number;
  readonly placed: PlacedColumns;
  /** The cells of the column of notes. */
  readonly notes?: readonly (string | null)[];
  /** Where each is in the block, if the block has rows of several types. */
  readonly rows?: readonly number[];
  /** From 1, in a format of lines. */
  columnNumberOf?(place: CellPlace): number | undefined;
}

/** Good until the next is asked for. */
export interface RowBlock {
  readonly count: number;
  readonly byType: readonly TypeRows[];
  placeOf(row: number): RowPlace;
  /** How many blank rows stood among them. */
  readonly blank?: number;
  /** The row after them, which cannot be taken apart. */
  readonly broken?: { readonly place: RowPlace; readonly fault: Diagnostic };
}

/** Plain data: the bytes of some lines and the number of the first, or a row group and the rows before it. */
export interface RowRange {
  readonly start: number;
  readonly bytes: number;
  readonly first: number;
}

/** A file whose head has been read. */
export interface RowFile {
  /** Of a range, or with none of all the rows, which can be read only once. */
  blocks(target: RowTarget, range?: RowRange): AsyncIterable<RowBlock>;
  readonly hasNotes: boolean;
  /** Only where rows can be read apart. There is one range at least. */
  ranges?(): Iterable<RowRange>;
}

export const ZONE_WARNING: Diagnostic = {
  code: "NONCONFORMING",
  message: "a timestamp with a time zone was stored as the time in UTC, since no field has a zone",
};

const MOST_SHOWN = 40;

/** Text from the input, as a message shows it. */
export function shown(text: string): string {
  return JSON.stringify(text.length > MOST_SHOWN ? `${text.slice(0, MOST_SHOWN)}...` : text);
}
