// Reads a date that the option `as` finds in a number, or in text that may be null.

import { type DatePlan, INVALID_DATE, NO_DATE, VALID_DATE } from "./date-plan.js";
import type { NumberFormat } from "./kernel.js";
import { type DateParts, readParts } from "./single/date.js";
import { approximate, decodeDigits } from "./single/read-number.js";
import { MODULE } from "./wasm/modules/project-held.generated.js";

function failure(bytes: Uint8Array, at: number, { nulls }: DatePlan): number {
  return nulls.some((image) => image.every((byte, index) => bytes[at + index] === byte)) ? NO_DATE : INVALID_DATE;
}

/** Holds the digits of a date in a number. */
const spelt = /* @__PURE__ */ new Uint8Array(20);

function readFromNumber(bytes: Uint8Array, at: number, plan: DatePlan, number: NumberFormat, parts: DateParts): number {
  let value = approximate(bytes, at, number);
  if (value === 0) return NO_DATE;
  if (value >= plan.nines) {
    decodeDigits(bytes, at, number, spelt, spelt.length);
    if (/^00+9+$/.test(spelt.join(""))) return NO_DATE;
  } else if (value > 0) {
    for (let index = 7; index >= 0; index--, value = (value / 10) | 0) spelt[index] = value % 10;
    if (readParts(spelt, 0, plan, parts)) return VALID_DATE;
  }
  return failure(bytes, at, plan);
}

export const HELD_DATES: NonNullable<DatePlan["held"]> = {
  read(bytes, at, plan, parts) {
    if (plan.number) return readFromNumber(bytes, at, plan, plan.number, parts);
    return readParts(bytes, at, plan, parts) ? VALID_DATE : failure(bytes, at, plan);
  },
  module: MODULE,
};
