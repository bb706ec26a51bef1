// What the kernels that store a column are given: its values and their places. fields.ts has the fields.

import { hasBit } from "../../operands.js";
import type { StoredField, TextField } from "./fields.js";

/** UTF-8: value i is the bytes from `starts[i]` up to `ends[i]`. A negative start is a null. */
export interface TextValues {
  readonly kind: "text";
  readonly bytes: Uint8Array;
  readonly starts: Int32Array;
  readonly ends: Int32Array;
  /** Where the text is a number: the character before its fraction, and the longest fraction that a kernel takes. */
  readonly mark: number;
  readonly mostFraction: number;
}

/** Bytes that are no text, found in the same way. */
export interface ByteValues extends Pick<TextValues, "bytes" | "starts" | "ends"> {
  readonly kind: "bytes";
}

/** Little-endian two's complement, each divided by ten to the power of `scale`. */
export interface IntegerValues {
  readonly kind: "integer";
  readonly bytes: Uint8Array;
  readonly width: 4 | 8 | 16;
  readonly scale: number;
  /** Only with a width of 8. */
  readonly isUnsigned?: boolean;
}

/** Little-endian doubles. */
export interface DoubleValues {
  readonly kind: "double";
  readonly bytes: Uint8Array;
  /** They were short floats, so in a decimal field each stands for the shortest text of that. */
  readonly wereShort?: boolean;
}

/** As Arrow has them: a bitmap; days since 1970 or milliseconds since midnight in 32 bits; microseconds in 64. */
export interface CountValues {
  readonly kind: "bool" | "date" | "time" | "timestamp";
  readonly bytes: Uint8Array;
}

export type StoredValues = TextValues | ByteValues | IntegerValues | DoubleValues | CountValues;

/** The position of a value that is not to be stored. */
export const NOWHERE = 0xffffffff;

/** The field of value i is at `offset` plus `positions[i]`, or without them, plus i times `stride`. */
export interface Places {
  readonly bytes: Uint8Array;
  readonly offset: number;
  readonly stride: number;
  readonly positions?: Uint32Array;
  /** The values to store. `first` is a multiple of 8, so that a bitmap's part starts at a whole byte. */
  readonly first: number;
  readonly end: number;
}

export interface StoreKernel {
  /**
   * Stores the values that fit the field as they are, and gives `leftOver` the index of each other one, in order. Its
   * field may be partly written. Nulls are passed over. Precondition: `hasKernel(values, field)`.
   */
  store(
    values: StoredValues,
    validity: Uint8Array | undefined,
    field: StoredField,
    places: Places,
    leftOver: (index: number) => void,
  ): void;
  /** How many characters of a text are not ASCII; or -1 unless it is sure to be UTF-8 that the field has all of. */
  countWide(bytes: Uint8Array, field: TextField): number;
}

/** Powers of ten up to this fit 63 bits, and are exact as doubles. */
const MAX_SHIFT = 18;

export function hasKernel(values: StoredValues, field: StoredField): boolean {
  const { kind } = values;
  if (field.kind === "edited") return hasKernel(values, field.row);
  if (kind === "text") return true;
  if (field.kind === "text") return false;
  if (field.kind === "bytes") return kind === "bytes";
  if (field.kind === "date") return kind === field.type;
  if (kind !== "integer" && kind !== "double") return kind === "bool" && field.kind === "indicator";
  return field.kind !== "number" || Math.abs(field.scale - (kind === "integer" ? values.scale : 0)) <= MAX_SHIFT;
}

export function isNullValue(
  values: StoredValues | undefined,
  validity: Uint8Array | undefined,
  index: number,
): boolean {
  if (validity && !hasBit(validity, index)) return true;
  return (values?.kind === "text" || values?.kind === "bytes") && values.starts[index] < 0;
}

/** Where the field of a value is in `places.bytes`, or NOWHERE. */
export function placeAt({ offset, stride, positions }: Places, index: number): number {
  if (!positions) return offset + index * stride;
  return positions[index] === NOWHERE ? NOWHERE : offset + positions[index];
}

/** Whether a byte of UTF-8 is not the first of its character. */
export function isContinuation(byte: number): boolean {
  return (byte & 0xc0) === 0x80;
}
