// Where a date's, time's or timestamp's digits are. `planDate` of encoding/dates.ts makes these plans.

import type { NumberFormat } from "./kernel.js";
import type { KernelModule } from "./wasm/module.js";

export const VALID_DATE = 0;
export const INVALID_DATE = 1;
/** Blank, all zeros or all nines, where the plan takes those for null. */
export const NO_DATE = 2;

/** A value's digits in ISO order are yyyymmddhhnnss, and from here on twelve of fraction. */
export const FRACTION_PLACE = 14;
/** In `places`: a byte that must be as the image has it, and the A or P of a twelve-hour time. */
export const FIXED = -1;
export const HALF = -2;

export interface DatePlan {
  /** Of the field: 4 to 32 bytes of text, or a number's. */
  readonly length: number;
  /** For each byte, or each of a number's last eight digits, its place in ISO order. */
  readonly places: readonly number[];
  /** The same bytes, with every digit 0, before noon. */
  readonly image: Uint8Array;
  /** Added to the century, year of the century, month and day: what the format leaves out. */
  readonly implied: readonly number[];
  readonly firstYear: number;
  readonly lastYear: number;
  /** The year has two digits, and is 1940 to 2039. */
  readonly isInWindow: boolean;
  /** Three digits, in the last three places of the month and day, count the day of the year. */
  readonly hasDayOfYear: boolean;
  /** The byte of the P of PM, in a twelve-hour time; else 0. */
  readonly pm: number;
  /** Images of the whole field that mean NO_DATE. */
  readonly nulls: readonly Uint8Array[];
  /** Where the date is in a number, of at most 19 digits or 8 binary bytes. Zero and all nines are NO_DATE. */
  readonly number?: NumberFormat;
  /** As many nines as the format has digits, for a date in a number; else 0. */
  readonly nines: number;
  /** For a plan with nulls or a number: the twin that reads it, and its projection's module. Other bundles lack both. */
  readonly held?: {
    read(bytes: Uint8Array, at: number, plan: DatePlan, parts: Uint8Array): number;
    readonly module: KernelModule;
  };
}
