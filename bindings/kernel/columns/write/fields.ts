// The fields that the kernels store values in. batch/stored/ plans them.

import type { DatePlan } from "../../date-plan.js";
import type { NumberFormat } from "../../kernel.js";

/** The values of `TextField.encoding`. */
export const SINGLE_BYTE = 0;
export const MIXED = 1;
export const DOUBLE_BYTE = 2;
export const UTF_16 = 3;
export const UTF_8 = 4;

/** Where the index of a page's table starts, in entries. It is laid out as assembly/columns/write/text-field.ts says. */
export const TABLE_INDEX = 48;
/** Added to a single byte in a page's table. Any greater entry is a double-byte code. */
export const SINGLE_CODE = 0x100;

export interface PageTable {
  readonly entries: Uint16Array;
  /** The last entry of the index, which stands for all later characters too. */
  readonly lastBlock: number;
}

export interface TextField {
  readonly kind: "text";
  readonly length: number;
  /** The bytes of a varying field's count, and those after it. */
  readonly prefix: number;
  readonly size: number;
  readonly littleEndianPrefix: boolean;
  /** The bytes of a character position, and how many positions there are. Only UTF-8 may have fewer than fit. */
  readonly unit: 1 | 2;
  readonly capacity: number;
  readonly encoding: number;
  readonly littleEndian: boolean;
  readonly justified: boolean;
  /** Two bytes of spaces. */
  readonly pad: Uint8Array;
  readonly table: PageTable;
}

/**
 * How to tell a character of several positions: at an even or an odd byte, the bits of the mask have this value. They
 * find a shift out, a byte of UTF-8 past ASCII, and a surrogate.
 */
export function longCharacterMarks({ encoding, littleEndian }: TextField): { masks: number[]; values: number[] } {
  if (encoding === MIXED) return { masks: [0xff, 0xff], values: [0x0e, 0x0e] };
  if (encoding === UTF_8) return { masks: [0x80, 0x80], values: [0x80, 0x80] };
  const mask = encoding === UTF_16 ? 0xf8 : 0;
  return { masks: littleEndian ? [0, mask] : [mask, 0], values: [0xd8, 0xd8] };
}

/** It takes bytes as they are, or text as their hexadecimal digits. Unless it is varying, it takes no fewer than it has. */
export interface BytesField extends Omit<TextField, "kind"> {
  readonly kind: "bytes";
}

export interface NumberField {
  readonly kind: "number";
  readonly length: number;
  readonly format: Omit<NumberFormat, "signs">;
  /** Of a zoned or packed number: how many digits it has room for. Of a zoned one: where the first is. */
  readonly digitCount: number;
  readonly digitsAt: number;
  /** The most digits after and before the decimal mark that a kernel takes. With P in a picture, one is negative. */
  readonly scale: number;
  readonly wholeDigits: number;
  readonly min: bigint;
  readonly max: bigint;
  /** The sign's byte for each digit that may share it: 16 for plus, then 16 for minus. Nothing if there is no sign. */
  readonly signBytes?: Uint8Array;
}

export interface FloatField {
  readonly kind: "float";
  readonly length: number;
  readonly hexadecimal: boolean;
  readonly littleEndian: boolean;
  /** A number is first cut to a double, and not rounded. */
  readonly truncates: boolean;
}

export interface DateField {
  readonly kind: "date";
  readonly length: number;
  readonly type: "date" | "time" | "timestamp";
  readonly plan: DatePlan;
  /** That of the type's ISO text, for a timestamp with twelve digits of fraction. */
  readonly iso: DatePlan;
  /** The first place in ISO order from which the format has no digit. */
  readonly firstLost: number;
  /** Where the date is in a number. */
  readonly number?: NumberField;
}

export interface IndicatorField {
  readonly kind: "indicator";
  readonly length: 1;
  /** The byte of the digit 0. */
  readonly zero: number;
}

/** An external float's row: 16 digits, 16 bytes that start with two digits of exponent, and its form. */
export interface MantissaField {
  readonly kind: "mantissa";
  readonly length: 33;
  readonly wholeDigits: number;
}

/** The values of `EditedField.editing`. Forms by count of significant digits, each for plus and then for minus. */
export const NUMBER = 0;
/** A form for each sign of the mantissa, and then again for a negative exponent. */
export const FLOAT = 1;
/** One form, of the inserted characters. */
export const TEXT = 2;
/** The same, but text that is blank or already edited is stored as it is, and text with a long character is left over. */
export const TEXT_AS_GIVEN = 3;
/** A number's shortest text, with no picture. One form, of a space, the digit 0, a minus and a point. */
export const SHORTEST = 4;

/** Stored in two steps, as assembly/columns/write/edited/ tells: into a row, and from there into the field. */
export interface EditedField {
  readonly kind: "edited";
  readonly length: number;
  readonly editing: number;
  /** A number's row has a multiple of 16 digits, one a byte, and then 1 for minus. */
  readonly row: TextField | NumberField | MantissaField;
  /** For each byte of the field, the byte of the row that is added to its form, or -1. */
  readonly sources: readonly number[];
  readonly forms: readonly Uint8Array[];
}

export type StoredField =
  TextField | BytesField | NumberField | FloatField | DateField | IndicatorField | MantissaField | EditedField;
