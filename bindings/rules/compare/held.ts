// How a field is compared once the option `as` has said what it holds. A program's conditions keep their meaning.

import { isoFormat, parseDateTime } from "../../encoding/dates.js";
import { compareDecimals, type Decimal } from "../../encoding/decimal.js";
import { ignoreWarning } from "../../errors.js";
import type { Storage } from "../../items/storage.js";
import { NO_VALUE } from "../../kernel/kernel.js";
import { UNWEIGHTED } from "../../kernel/operands.js";
import { isFigurative, type Sender } from "../constants/sender.js";
import { numvalOf } from "../numval.js";
import { wholeNumber } from "../store/numbers.js";
import type { ComparePlan } from "./bounds.js";
import { rpgComparison } from "./rpg-comparison.js";

function numvalPlan(constant: Decimal, storage: Storage): ComparePlan {
  const write = (bytes: Uint8Array, offset: number, target: Uint8Array, to: number): number => {
    const value = numvalOf(storage, bytes, offset);
    if (value) target[to] = 1 + compareDecimals(value, constant);
    return value ? 0 : NO_VALUE;
  };
  return {
    projection: { kernel: "", length: 1, rowLength: 1, pack: () => new Uint8Array(0), write },
    order: UNWEIGHTED,
    pattern: Uint8Array.of(1),
    tie: 0,
  };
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
