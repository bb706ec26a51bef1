// What decoding can be asked for, and what it reports. Both are plain data, which a thread can be sent.

import { type Checks, checkBoolean, checkString, listOf, oneOf } from "../../arguments.js";
import { addWarning, type Diagnostic } from "../../errors.js";
import type { ReadFormat } from "../../framing/record-format.js";
import type { BackendChoice } from "../../kernel/backend.js";

export const DECODE_FORMATS = ["csv", "jsonl", "arrow", "parquet"] as const;
export const SENTINEL_NAMES = ["spaces", "lowValues", "highValues"] as const;

/** How records are turned into rows. */
export interface RowOptions {
  /** JSON Lines by default. */
  readonly format?: (typeof DECODE_FORMATS)[number];
  /** Arrow's file format, which ends in an index, in place of its stream format. */
  readonly arrowFile?: boolean;
  /** Items, groups or table elements. The default is the record's items, without FILLER and those that redefine. */
  readonly fields?: readonly string[];
  /** Only the records that meet this condition. */
  readonly where?: string;
  /** Each is `NAME WHEN CONDITION`, and names a level 01 or one of the items that redefine each other. */
  readonly types?: readonly string[];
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
  /** Messages name a command's flags. */
  readonly asFlags?: boolean;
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
export interface DecodeSummary {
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
  warnings: Diagnostic[];
}

const COUNTS = ["read", "written", "filtered", "rejected", "invalid", "guarded"] as const;

export function emptySummary(): DecodeSummary {
  return { read: 0, written: 0, filtered: 0, rejected: 0, invalid: 0, guarded: 0, warnings: [] };
}

/** Adds the summary of a later part of the data. */
export function addSummary(total: DecodeSummary, part: DecodeSummary): void {
  for (const key of COUNTS) total[key] += part[key];
  for (const [name, count] of Object.entries(part.types ?? {})) {
    total.types = { ...total.types, [name]: (total.types?.[name] ?? 0) + count };
  }
  for (const warning of part.warnings) addWarning(total.warnings, warning);
}

/** By their first records, and then by their words, which is one order however the data was cut into parts. */
export function sortWarnings({ warnings }: DecodeSummary): void {
  const firstOf = ({ record = Number.MAX_SAFE_INTEGER }: Diagnostic): number => record;
  const wordsOf = ({ item, message }: Diagnostic): string => `${item} ${message}`;
  warnings.sort((left, right) => firstOf(left) - firstOf(right) || (wordsOf(left) < wordsOf(right) ? -1 : 1));
}
