// How a field is compared once the option `as` has said what it holds. A program's conditions keep their meaning.

import { isoFormat, parseDateTime } from "../../encoding/dates.js";
import { atScale, compareDecimals, type Decimal, magnitude, powerOfTen } from "../../encoding/decimal.js";
import { ignoreWarning } from "../../errors.js";
import type { Numval } from "../../items/held.js";
import type { Storage } from "../../items/storage.js";
import type { Projection } from "../../kernel/kernel.js";
import { UNWEIGHTED } from "../../kernel/operands.js";
import { numvalProjection } from "../../kernel/projections/numval.js";
import { isFigurative, type Sender } from "../constants/sender.js";
import { deEditingPlan, numvalPlanOf } from "../store/de-editing.js";
import { wholeNumber } from "../store/numbers.js";
import type { ComparePlan } from "./bounds.js";
import { rpgComparison } from "./rpg-comparison.js";

/** For an item that the option `as` reads as a number: its sign and digits. */
export function heldNumberProjection(storage: Storage): Projection | undefined {
  const plan = numvalPlanOf(storage);
  if (!plan) return undefined;
  const edited = storage.picture && deEditingPlan(storage);
  return numvalProjection(plan, { format: storage.integer?.format, edited, shift: plan.scale - storage.scale });
}

/** The nearest number that the item can hold stands in for the constant, and the tie says on which side that lies. */
function numvalPlan(constant: Decimal, storage: Storage): ComparePlan {
  const { precision, scale } = storage.numval as Numval;
  const limit = powerOfTen(precision) - 1n;
  const exact = atScale(constant, scale);
  const unscaled = exact > limit ? limit : exact < -limit ? -limit : exact;
  const digits = Array.from(String(magnitude(unscaled)).padStart(precision, "0"), Number);
  const pattern = Uint8Array.from(unscaled < 0n ? [1, ...digits.map((digit) => ~digit)] : [2, ...digits]);
  const tie = compareDecimals({ unscaled, scale }, constant);
  return { projection: heldNumberProjection(storage), order: UNWEIGHTED, pattern, tie };
}

/** The constants that mean the held value: a number beside a `number`, and an ISO date beside a `date`. */
export function heldComparison(sender: Sender, storage: Storage): ComparePlan | undefined {
  const { numval, dateTime, as } = storage;
  if (numval && sender.kind === "number") return numvalPlan(sender.value, storage);
  if (numval && isFigurative(sender, "zero")) return numvalPlan(wholeNumber(0n), storage);
  if (as !== "date" || !dateTime) return undefined;
  const text = sender.kind === "date" ? sender.text : sender.kind === "text" && sender.content;
  if (typeof text !== "string" || !parseDateTime(text, isoFormat(dateTime))) return undefined;
  return rpgComparison({ kind: "date", text }, storage, ignoreWarning);
}
