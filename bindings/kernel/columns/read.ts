// The kernels that turn a field of many records into a column, as both back ends offer them.

import type { DatePlan } from "../date-plan.js";
import type { Backend, NumberFormat } from "../kernel.js";
import type { EditedPlan, NumvalPlan } from "../single/de-edit.js";

// A value's flags. The lowest three are SPACES_FLAG, LOW_VALUES_FLAG and HIGH_VALUES_FLAG, set only on a null.
export const NULL = 8;
/** Its bytes are no value, and no sentinel either. */
export const NO_VALUE = 16;
/** The record ends before it does. */
export const ABSENT = 32;
/** It has a value, but one to warn of: a number that is not NUMERIC, text full of control characters, or hour 24. */
export const DOUBTFUL = 64;
/** A packed number of an even number of digits has one more. */
export const SPARE_DIGIT = 128;

/** In place of a record's end, for a table element that is not in use. */
export const UNUSED = -1;

/** Records, or the elements of a table in them. Positions count from the start of the workspace's `records`. */
export interface Items {
  count: number;
  /** What to add to a field's offset in the layout. */
  readonly starts: Int32Array;
  /** Where the item's record ends. */
  readonly ends: Int32Array;
}

/** The elements of a table in other items. */
export interface Elements extends Items {
  /** For each, the index of the item that holds it. */
  readonly holders: Int32Array;
}

/** What a kernel fills. Text has `offsets`, of which the first stays 0. A null is 0, or empty. */
export interface ValueBuffers {
  readonly flags: Uint8Array;
  readonly values: Uint8Array;
  readonly offsets: Int32Array;
}

/** Bytes that repeat over a field, and the flag of `classify` that they stand for. */
export interface Pattern {
  readonly flag: number;
  readonly bytes: Uint8Array;
}

export interface ReadField {
  readonly offset: number;
  readonly length: number;
  /** The sentinels, and for text ZEROS. Each has one or two bytes, or as many as the field has behind its prefix. */
  readonly patterns: readonly Pattern[];
  /** The flags of `classify` that make a null of what has a value. */
  readonly nullFlags: number;
}

/** In place of the bytes of a value. */
export const AS_TEXT = 0;

/** The last two are no text: they give the bytes in upper-case hex, and as they are. */
export const ENCODINGS = [
  "single-byte",
  "mixed",
  "double-byte",
  "utf-8",
  "utf-16be",
  "utf-16le",
  "hex",
  "bytes",
] as const;

/** The one or two code points of each of the 65,536 double-byte codes. It is called only if they are needed. */
export type DoubleBytes = () => readonly (string | undefined)[];

export interface TextField extends ReadField {
  readonly kind: "text";
  readonly encoding: (typeof ENCODINGS)[number];
  /** The character that each byte is by itself, where the text is in a code page. */
  readonly characters?: string;
  readonly doubles?: DoubleBytes;
  /** One character position of padding. */
  readonly pad: Uint8Array;
  readonly trims: boolean;
  /** The bytes of a varying field's length, or 0. */
  readonly prefix: number;
  readonly littleEndianPrefix: boolean;
  /** What a varying field whose length is too great is judged by. */
  readonly overlongPatterns: readonly Pattern[];
  /** The text is in use up to its item's end. */
  readonly runsToEnd: boolean;
  /** UTF-8 is cut to so many characters, unless this is 0. */
  readonly mostCharacters: number;
  readonly marksControls: boolean;
}

/** It has a `format` or is `edited`, or neither. Where that gives no value, `numval` may. */
export interface NumberField extends ReadField {
  readonly kind: "number";
  readonly format?: NumberFormat;
  readonly edited?: EditedPlan;
  readonly numval?: NumvalPlan;
  /** 4, 8, 16 or 32, or AS_TEXT. */
  readonly valueBytes: number;
  /** The most digits that a value has. */
  readonly precision: number;
  readonly scale: number;
  /** Zeros to put on the right of the format's or the picture's digits. */
  readonly shift: number;
  /** What the first nibble is: a digit like the others, or one that the picture lacks, to be kept or refused. */
  readonly spare: "none" | "kept" | "refused";
  /** Its text has at least so many digits before the point. */
  readonly wholeDigits: number;
  /** Its text has no zeros at the end of its fraction. */
  readonly dropsZeros: boolean;
}

export interface FloatField extends ReadField {
  readonly kind: "float";
  readonly hexadecimal: boolean;
  readonly littleEndian: boolean;
  /** With this, the values are text. The JS twin calls it, and the kernel gives the same. */
  readonly textAt?: (bytes: Uint8Array, at: number) => string | undefined;
}

/** An external float with a greater exponent has no value. Only a PICTURE that no vendor allows can show one. */
export const MOST_EXPONENT = 99;

export interface ExternalFloatField extends ReadField {
  readonly kind: "external-float";
  /** Its digits are the mantissa's and then the exponent's. */
  readonly plan: EditedPlan;
  readonly digits: number;
  readonly scale: number;
  /** 8, or AS_TEXT. */
  readonly valueBytes: number;
}

/** ISO text, or a count of days, milliseconds or microseconds. */
export const DATE_FORMS = ["text", "date", "time", "timestamp"] as const;

export interface DateField extends ReadField {
  readonly kind: "date";
  readonly plan: DatePlan;
  readonly iso: DatePlan;
  readonly form: (typeof DATE_FORMS)[number];
  readonly marksEndOfDay: boolean;
}

export interface IndicatorField extends ReadField {
  readonly kind: "indicator";
  /** The byte of the digit 0. */
  readonly zero: number;
  /** 1, or AS_TEXT. */
  readonly valueBytes: number;
}

/** A table's counter, if it has one. Its `offsets` are the running count of the elements in use. */
export interface CountField extends ReadField {
  readonly kind: "count";
  readonly format?: NumberFormat;
  readonly max: number;
}

/** What a kernel may use of a count's `values`. */
export const COUNT_BYTES = 16;

export type ValueField =
  CountField | TextField | NumberField | FloatField | ExternalFloatField | DateField | IndicatorField;

/** Fills its buffers, and returns all the values' flags ORed. */
export type FieldReader = (items: Items) => number;

/** Memory for a block of records and their columns, and the kernels that work in it. */
export interface Workspace {
  readonly backend: Backend;
  readonly records: Uint8Array;
  /** Zeroed, aligned, and with room behind for the kernels to overrun. */
  allocate(size: number): Uint8Array;
  /** Adds `base` to each. Precondition: what lies behind them is not in use. */
  moveOffsets(offsets: Int32Array, base: number): void;
  /** Fills `inner` with every element in use. `offsets` are those of the table's count. */
  listElements(outer: Items, offsets: Int32Array, stride: number, inner: Elements): void;
  /** Precondition: the workspace was made for this field, unless it is a count, which takes at most 1 KiB. */
  reader(field: ValueField, buffers: ValueBuffers): FieldReader;
}

export interface ReadKernels {
  /** Room for a block of records, for what the kernels need to read `fields`, and for at most `otherBytes` more. */
  workspace(recordBytes: number, fields: readonly ValueField[], otherBytes: number): Workspace;
}

export function allocateWords(workspace: Workspace, count: number): Int32Array {
  const { buffer, byteOffset } = workspace.allocate(4 * count);
  return new Int32Array(buffer, byteOffset, count);
}
