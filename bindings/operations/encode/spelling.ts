// The spellings of booleans, dates and times that any format may have as text.

import type { LeafPlan } from "../../columns/plan.js";
import type { LeafValue } from "../../columns/write/store-value.js";
import { fail } from "../../errors.js";
import { shown } from "./options.js";

const BOOLEANS: Readonly<Record<string, boolean>> = { true: true, false: false, "1": true, "0": false };

/** A date column that has been through a tool with only timestamps has a midnight after each date. */
const MIDNIGHT = /(?<=^\d{4}-\d\d-\d\d)[T ]00:00(:00(\.0+)?)?$/;

/** The value that a text stands for in an indicator, a date or a time. Any other field takes it as it is. */
export function spelledValue(text: string, { valueKind, storage }: LeafPlan): LeafValue {
  const trimmed = text.trim();
  if ((valueKind !== "boolean" && valueKind !== "dateTime") || trimmed === "") return text;
  if (valueKind !== "boolean") return storage.dateTime?.type === "date" ? trimmed.replace(MIDNIGHT, "") : trimmed;
  const word = trimmed.toLowerCase();
  return Object.hasOwn(BOOLEANS, word)
    ? BOOLEANS[word]
    : fail("INVALID_VALUE", `${shown(text)} is not true, false, 1 or 0`);
}

export function isNumber({ valueKind }: LeafPlan): boolean {
  return valueKind === "number" || valueKind === "float";
}
