// What encoding can be asked for, and what it reports. Both are plain data, which a thread can be sent.

import { type Checks, checkBoolean, checkString, listOf, oneOf } from "../../arguments.js";
import type { Diagnostic } from "../../errors.js";
import { ROW_FORMATS, type RowReadOptions } from "../../formats/rows.js";
import { type RecordFormat, readFormatChecks, writeFormatChecks } from "../../framing/record-format.js";
import { checkBackend } from "../../kernel/backend.js";

export const ON_INVALID = ["fail", "cut", "null", "reject"] as const;

/** How rows are read and turned into records, and the format of those. */
export interface EncodingOptions extends RowReadOptions, RecordFormat {
  /** Each is `NAME` or `NAME WHEN CONDITION`, and names a level 01 or one of the items that redefine each other. */
  readonly types?: readonly string[];
  /** As given to `decode`. A value for an item whose condition does not hold gets a warning. */
  readonly overlays?: readonly string[];
  /** Each is `FIELD=KIND`, and says what a field really holds. */
  readonly as?: readonly string[];
  /** What a null or a missing column gives in place of its VALUE: `CONSTANT` for every field, or `FIELD=CONSTANT`. */
  readonly nullAs?: readonly string[];
  /** For a value that does not fit: stop (the default), cut it, take it as a null, or leave its row out. */
  readonly onInvalid?: (typeof ON_INVALID)[number];
  /** As given to `decode`. Text whose padding a length field cuts off then gets no warning. */
  readonly padText?: boolean;
}

export function encodingChecks(): Checks<EncodingOptions> {
  return {
    ...readFormatChecks(1),
    ...writeFormatChecks(1),
    format: oneOf(...ROW_FORMATS),
    types: listOf(checkString),
    overlays: listOf(checkString),
    as: listOf(checkString),
    nullAs: listOf(checkString),
    onInvalid: oneOf(...ON_INVALID),
    ignoreColumns: listOf(checkString),
    inputEncoding: checkString,
    delimiter: checkString,
    decimalMark: oneOf("point", "comma"),
    keepBlankRows: checkBoolean,
    formulaGuard: checkBoolean,
    lossless: checkBoolean,
    padText: checkBoolean,
    backend: checkBackend,
  };
}

/** A row that was left out, with the first of its faults. */
export interface RejectedRow {
  /** The part that it is in, if the input is a folder. */
  readonly file?: string;
  /** In CSV and JSON Lines, counting from 1. */
  readonly line?: number;
  readonly column?: number;
  /** In Arrow and Parquet, counting from 1. */
  readonly row?: number;
  readonly field?: string;
  readonly cause: string;
  readonly value?: string;
  /** The whole row: as the file has it, or, from Arrow and Parquet, as JSON. */
  readonly text: string;
}

/** What became of the rows. `read` is always `written` plus `rejected`. */
export interface EncodeSummary {
  read: number;
  written: number;
  rejected: number;
  /** Blank rows, which are not among those read. */
  blank: number;
  /** Values that were cut to fit. */
  cut: number;
  /** Values that were taken as nulls because they do not fit. */
  invalid: number;
  /** With types, the records written of each. */
  types?: Record<string, number>;
  warnings: Diagnostic[];
}

export type RowCounts = Omit<EncodeSummary, "warnings">;

export function noRows(): RowCounts {
  return { read: 0, written: 0, rejected: 0, blank: 0, cut: 0, invalid: 0 };
}
