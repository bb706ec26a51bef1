// The operations on bytes that each back end has, and their operands.

import type { KernelModule } from "./wasm/module.js";

/** Which implementation runs the kernels. */
export type Backend = "simd" | "js";

/** Below, equal or above. */
export type Order = -1 | 0 | 1;

/** The same `length` bytes in each of a run of records. A stride of 0 makes it a constant. */
export interface Column {
  readonly bytes: Uint8Array;
  readonly offset: number;
  readonly stride: number;
  readonly length: number;
}

export interface TextOrder {
  /** The weight of each of the 256 bytes. Different bytes may share one. */
  readonly weights: Uint8Array;
  /** One character, repeated to lengthen the shorter side. */
  readonly pad: Uint8Array;
}

export const ZONED = 0;
export const PACKED = 1;
export const BINARY = 2;

export const SIGN_DIGIT_NONE = 0;
export const SIGN_DIGIT_FIRST = 1;
export const SIGN_DIGIT_LAST = 2;

/** Bits of a sign table's entry; its low nibble is the digit that shares the byte. */
export const NEGATIVE = 0x10;
/** The NUMERIC test fails if all the digits are 0: a negative zero, where that is barred. */
export const NOT_NUMERIC_IF_ZERO = 0x20;
/** The number has a value, but fails the NUMERIC test. Only `classify` heeds these two bits. */
export const NOT_NUMERIC = 0x40;
/** The number has no value, and so is not NUMERIC either. */
export const BAD_SIGN = 0x80;

/** The result for a number with a bad digit or sign, beside -1, 0 and 1. */
export const INVALID = 2;

/** Where a number's digits and sign are. */
export interface NumberFormat {
  readonly kind: typeof ZONED | typeof PACKED | typeof BINARY;
  readonly length: number;
  /** The first of the `digitBytes` bytes, `step` apart, that hold digits and no sign. */
  readonly digitsAt: number;
  readonly digitBytes: number;
  /** 2 for UTF-16 digits, whose other bytes must be 00. */
  readonly step: number;
  readonly signAt: number;
  /** Which digit, if any, shares the sign's byte. */
  readonly signDigit: number;
  /** The byte of the digit 0. */
  readonly zero: number;
  readonly signed: boolean;
  readonly littleEndian: boolean;
  /** What each of the 256 bytes means at `signAt`. */
  readonly signs: Uint8Array;
}

export interface NumberColumn {
  readonly column: Column;
  readonly format: NumberFormat;
  /** The power of ten that brings it to the other side's scale. */
  readonly shift: number;
}

export const SPACES_FLAG = 1;
export const LOW_VALUES_FLAG = 2;
export const HIGH_VALUES_FLAG = 4;
export const ZERO_FLAG = 8;
export const INVALID_FLAG = 16;
export const ABSENT_FLAG = 32;
export const FLAG_COUNT = 6;
/** Of a projection only: the field has no order. Unless it is a null, it is invalid too. */
export const UNORDERED_FLAG = 128;
export const NO_VALUE: number = UNORDERED_FLAG | INVALID_FLAG;

/** The length in front of a varying field. */
export interface Varying {
  /** Its bytes, and those of each character that it counts. */
  readonly prefix: number;
  readonly unit: number;
  readonly littleEndian: boolean;
}

/** Bytes that have a field's order, for a field that no kernel compares as it stands. projections/ makes these. */
export interface Projection {
  readonly length: number;
  /** The kernel's name in `module`, which is assembly/project/ by default. Its rows end with the `length` bytes. */
  readonly kernel: string;
  readonly module?: KernelModule;
  readonly rowLength: number;
  /** What the kernel is told of the field. */
  pack(): Uint8Array;
  /** The kernel's twin, for one field. Returns its flags. With UNORDERED_FLAG it may write anything. */
  write(bytes: Uint8Array, offset: number, key: Uint8Array, to: number): number;
}

export interface Projected {
  readonly column: Column;
  /** A byte for each record, if any has UNORDERED_FLAG. */
  readonly flags?: Uint8Array;
}

/** One field for `classify` to judge. */
export interface Probe {
  readonly offset: number;
  readonly length: number;
  /** A flag is set when the field is its pattern, repeated. */
  readonly patterns: readonly { readonly flag: number; readonly bytes: Uint8Array }[];
  /** For a zoned or packed field, which then gets the zero and invalid flags from its digits. */
  readonly format?: NumberFormat;
  /** A packed field whose first nibble is no digit of its PICTURE, and so should be 0. */
  readonly hasSpareNibble?: boolean;
  /** Gives any other field the invalid flag. */
  readonly projection?: Projection;
  /**
   * The patterns then cover the characters in use, and with none the field is SPACES. With a length that is too great
   * it is invalid, and if all its bytes are one byte, it has the flags that `whole` has for that byte.
   */
  readonly varying?: Varying & { readonly whole: Uint8Array };
}

/** Where `classify` puts what it finds for one probe. The arrays are indexed by record. */
export interface Findings {
  /** Added to, one count for each flag. */
  readonly counts: number[];
  /** Set once, from -1. */
  firstInvalid: number;
  /** Added to, if given: the valid fields whose spare nibble is not 0. */
  spareNibbles?: number;
  readonly flags?: Uint8Array;
  readonly validity?: Uint8Array;
  /** The flags that clear a validity bit. */
  readonly nullFlags: number;
}

export interface Survey {
  /** Whole records. */
  readonly records: Column;
  readonly probes: readonly Probe[];
  readonly findings: readonly Findings[];
  /** How many bytes of each record count. A field that ends past that is absent. */
  readonly reach?: Uint32Array;
}

export const AND = 0;
export const OR = 1;
export const AND_NOT = 2;
export type BitOperator = typeof AND | typeof OR | typeof AND_NOT;

/**
 * Operations on bytes, which know nothing of COBOL or RPG. Callers have checked every range, and no field or pattern
 * is empty. `selected` is a bitmap of the records to change, least significant bit first.
 */
export interface Kernel {
  readonly backend: Backend;
  /** Repeats `pattern` over a range, cut off at the range's end. */
  replicate(bytes: Uint8Array, offset: number, length: number, pattern: Uint8Array): void;
  /** `replicate` over all of `bytes`, as a call that has nothing left to work out. */
  prepareReplicate(bytes: Uint8Array, pattern: Uint8Array): () => void;
  /** Repeats `pattern` over one field in each record. */
  fillField(target: Column, count: number, pattern: Uint8Array, selected?: Uint8Array): void;
  /** Writes `image` where `mask` is FF, and leaves the bytes where it is 00. */
  fillMasked(target: Column, count: number, image: Uint8Array, mask: Uint8Array, selected?: Uint8Array): void;
  /** The fields have one length, and do not overlap. */
  copyField(source: Column, target: Column, count: number, selected?: Uint8Array): void;
  /** Repeats `pattern` over the characters in use. Returns how many of the selected have a length that is too great. */
  fillVarying(target: Column, count: number, varying: Varying, pattern: Uint8Array, selected?: Uint8Array): number;

  compare(left: Uint8Array, right: Uint8Array, order: TextOrder): Order;
  /** Compares a range with a pattern repeated to its length. */
  comparePattern(bytes: Uint8Array, pattern: Uint8Array, weights: Uint8Array): Order;
  compareFields(left: Column, right: Column, count: number, order: TextOrder, results: Int8Array): void;
  /** Each result is -1, 1, `tie` for equal values, or INVALID. A constant is never a negative zero. */
  compareNumbers(left: NumberColumn, right: NumberColumn, count: number, tie: Order, results: Int8Array): void;

  /** Sets bit i where bit (results[i] + 1) of `accepted` is set. Returns how many results are INVALID. */
  packResults(results: Int8Array, count: number, accepted: number, bitmap: Uint8Array): number;
  combineBits(target: Uint8Array, other: Uint8Array, operator: BitOperator): void;
  countBits(bitmap: Uint8Array): number;

  /** Judges `count` records from `first`, which is a multiple of 8. */
  classify(survey: Survey, first: number, count: number): void;

  /** Room for rows made from these records. It is good until that slot, 0 to 3, is borrowed again. */
  borrowRows(records: Uint8Array, size: number, slot: number): Uint8Array;
  /** Projects a field of each record, into rows that it borrows. */
  project(projection: Projection, source: Column, count: number, slot: number): Projected;
}
