// What decoding can be asked for, and what it reports. Both are plain data, which a thread can be sent.

import { type Checks, checkBoolean, checkString, listOf, oneOf } from "../../arguments.js";
import type { ChoiceOptions } from "../../batch/chooser.js";
import type { Diagnostic } from "../../errors.js";
import { type ColumnOptions, NAME_STYLES } from "../../formats/column-names.js";
import type { ReadFormat } from "../../framing/record-format.js";
import type { BackendChoice } from "../../kernel/backend.js";

export const DECODE_FORMATS = ["csv", "jsonl", "arrow", "parquet"] as const;
export const SENTINEL_NAMES = ["spaces", "lowValues", "highValues"] as const;

/** How records are turned into rows. */
export interface RowOptions extends ChoiceOptions, ColumnOptions {
  /** JSON Lines by default. */
  readonly format?: (typeof DECODE_FORMATS)[number];
  /** Arrow's file format, which ends in an index, in place of its stream format. */
  readonly arrowFile?: boolean;
  /** Items, groups or table elements. The default is the record's items, without FILLER and those that redefine. */
  readonly fields?: readonly string[];
  /** Each is `FIELD=KIND`, and says what a field really holds: bytes, text, number, varchar or date:PATTERN. */
  readonly as?: readonly string[];
  /** Each is `FIELD=CONSTANT` or `FIELD WHEN CONDITION`, and makes the field null there. */
  readonly nullIf?: readonly string[];
  /** Adds the column `_record`: each record's number in the whole file, from 1. */
  readonly recordColumn?: boolean;
  /** What makes text null: LOW-VALUES and HIGH-VALUES by default. */
  readonly nullWhen?: readonly (typeof SENTINEL_NAMES)[number][];
  /** Set to false to keep text's trailing spaces and LOW-VALUES. */
  readonly trim?: boolean;
  /** For bytes that are neither a value nor a sentinel: stop (the default), write a null, or leave the record out. */
  readonly onInvalid?: "fail" | "null" | "reject";
  /** Set to false to leave CSV text that a spreadsheet would run as it is. */
  readonly formulaGuard?: boolean;
  /** Set to false to leave out CSV's header line. */
  readonly header?: boolean;
  /** Adds the column from which `encode` can restore every byte. */
  readonly lossless?: boolean;
}

export function rowChecks(): Checks<RowOptions> {
  return {
    format: oneOf(...DECODE_FORMATS),
    arrowFile: checkBoolean,
    fields: listOf(checkString),
    where: checkString,
    types: listOf(checkString),
    overlays: listOf(checkString),
    as: listOf(checkString),
    nullIf: listOf(checkString),
    recordColumn: checkBoolean,
    names: oneOf(...NAME_STYLES),
    flat: checkBoolean,
    nullWhen: listOf(oneOf(...SENTINEL_NAMES)),
    trim: checkBoolean,
    onInvalid: oneOf("fail", "null", "reject"),
    formulaGuard: checkBoolean,
    header: checkBoolean,
    lossless: checkBoolean,
  };
}

export interface DecodeSettings extends RowOptions {
  /** All types go to one stream of JSON Lines, each record with its type's name. Otherwise each has its own output. */
  readonly isMerged?: boolean;
  readonly backend?: BackendChoice;
  /** That of the data, whose framing the lossless notes tell. */
  readonly recordFormat?: ReadFormat;
}

/** A record that was left out, with the first of its fields that has no value. */
export interface RejectedRecord {
  /** Its number in the whole file, counting from 1. */
  readonly record: number;
  readonly field: string;
  readonly cause: string;
  /** The field's, in hex. */
  readonly bytes: string;
  /** The whole record's, in hex. */
  readonly recordBytes: string;
}

/** What became of the records. `read` is always `written` plus `filtered` plus `rejected`. */
export interface DecodeCounts {
  read: number;
  written: number;
  /** They do not meet the condition, or are of none of the types. */
  filtered: number;
  rejected: number;
  /** Values that were written as null because they are invalid. */
  invalid: number;
  /** CSV cells that were guarded as formulas. */
  guarded: number;
  /** With types, the records written of each. */
  types?: Record<string, number>;
}

/** What became of the records, and the warnings about them. */
export interface DecodeSummary extends DecodeCounts {
  warnings: Diagnostic[];
}

export function noCounts(): DecodeCounts {
  return { read: 0, written: 0, filtered: 0, rejected: 0, invalid: 0, guarded: 0 };
}
