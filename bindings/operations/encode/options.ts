// What encoding can be asked for, and what it reports. Both are plain data, which a thread can be sent.

import { type Checks, checkBoolean, checkString, listOf, oneOf } from "../../arguments.js";
import { addWarning, type Diagnostic } from "../../errors.js";
import type { BackendChoice } from "../../kernel/backend.js";

export const ENCODE_FORMATS = ["csv", "jsonl", "arrow", "parquet"] as const;
export const ON_INVALID = ["fail", "cut", "null", "reject"] as const;

/** How rows are read, and turned into records. */
export interface InputOptions {
  /** By default, the input's first bytes say. */
  readonly format?: (typeof ENCODE_FORMATS)[number];
  /** Each is `NAME` or `NAME WHEN CONDITION`, and names a level 01 or one of the items that redefine each other. */
  readonly types?: readonly string[];
  /** What a null or a missing column gives in place of its VALUE: `CONSTANT` for every field, or `FIELD=CONSTANT`. */
  readonly nullAs?: readonly string[];
  /** For a value that does not fit: stop (the default), cut it, take it as a null, or leave its row out. */
  readonly onInvalid?: (typeof ON_INVALID)[number];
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

export function inputChecks(): Checks<InputOptions> {
  return {
    format: oneOf(...ENCODE_FORMATS),
    types: listOf(checkString),
    nullAs: listOf(checkString),
    onInvalid: oneOf(...ON_INVALID),
    ignoreColumns: listOf(checkString),
    inputEncoding: checkString,
    delimiter: checkString,
    decimalMark: oneOf("point", "comma"),
    keepBlankRows: checkBoolean,
    formulaGuard: checkBoolean,
    lossless: checkBoolean,
    backend: oneOf("auto", "simd", "js"),
  };
}

export interface EncodeSettings extends InputOptions {
  /** The input's name, for messages. */
  readonly file?: string;
  /** Messages name a command's flags. */
  readonly asFlags?: boolean;
}

const FLAGS = {
  format: "--format",
  types: "--type",
  onInvalid: "--on-invalid",
  ignoreColumns: "--ignore-column",
  inputEncoding: "--input-encoding",
  delimiter: "--delimiter",
  decimalMark: "--decimal-mark",
  keepBlankRows: "--keep-blank-rows",
  lossless: "--lossless",
} as const;

/** An option as its user knows it. */
export function optionName({ asFlags }: EncodeSettings, option: keyof typeof FLAGS): string {
  return asFlags ? FLAGS[option] : `the option ${option}`;
}

/** A row that was left out, with the first of its faults. */
export interface RejectedRow {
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

const COUNTS = ["read", "written", "rejected", "blank", "cut", "invalid"] as const;

export function emptySummary(): EncodeSummary {
  return { read: 0, written: 0, rejected: 0, blank: 0, cut: 0, invalid: 0, warnings: [] };
}

/** Adds the summary of a later part of the input. */
export function addSummary(total: EncodeSummary, part: EncodeSummary): void {
  for (const key of COUNTS) total[key] += part[key];
  for (const [name, count] of Object.entries(part.types ?? {})) {
    total.types = { ...total.types, [name]: (total.types?.[name] ?? 0) + count };
  }
  for (const warning of part.warnings) addWarning(total.warnings, warning);
}

/** Into an order that does not depend on where the input was cut. */
export function sortWarnings({ warnings }: EncodeSummary): void {
  const keyOf = ({ code, item, message }: Diagnostic): string => [item, code, message].join();
  warnings.sort((left, right) => (left.line ?? 0) - (right.line ?? 0) || (keyOf(left) < keyOf(right) ? -1 : 1));
}

const MOST_SHOWN = 40;

/** Text from the input, as a message shows it. */
export function shown(text: string): string {
  return JSON.stringify(text.length > MOST_SHOWN ? `${text.slice(0, MOST_SHOWN)}...` : text);
}
