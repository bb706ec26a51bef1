// COBOL's relation condition: which constants an item of each category may be compared with, and as what.

import type { Warn } from "../../errors.js";
import { isNumeric, type Storage } from "../../items/storage.js";
import { hasDbcsCharacter } from "../constants/figurative.js";
import {
  isFigurative,
  isNonnumeric,
  isRepeating,
  type NonnumericSender,
  type NumberSender,
  nameOf,
  type Sender,
} from "../constants/sender.js";
import { wholeNumber } from "../store/numbers.js";
import { digitsAsInteger, digitsOf, flagLongAllLiteral, integerAsText, refusePair } from "../store/pairs.js";
import { COMPARED_WITH, type ComparePlan, numberPlan, refuseComparison, textPlan } from "./bounds.js";
import { flagEditedAsText, isZonedInteger, textForm, zonedAsText } from "./operands.js";
import { digitsProjection } from "./projection.js";

export function cobolRelation(sender: Sender, storage: Storage, warn: Warn): ComparePlan {
  flagLongAllLiteral(sender, storage, warn);
  if (storage.descriptor.type === "external-float") refuseComparison(sender, storage);
  if (mayMeanNumber(sender)) flagEditedAsText(storage, warn);
  if (sender.kind === "number") return withNumber(sender, storage);
  if (!isNonnumeric(sender)) refuseComparison(sender, storage);
  if (!isNumeric(storage)) return textWithNonnumeric(sender, storage, warn);
  if (isFigurative(sender, "zero")) return numberPlan(wholeNumber(0n), storage);
  return numberWithNonnumeric(sender, storage, warn);
}

/** Whoever compares with SPACES, say, knows that characters are compared. */
function mayMeanNumber(sender: Sender): boolean {
  return sender.kind !== "figurative" || sender.name === "zero";
}

function refuseNondigits(sender: Sender, storage: Storage): never {
  return refusePair("nonnumeric-needs-digits", sender, storage, COMPARED_WITH);
}

/** Text can be compared only with an unsigned integer. */
function withNumber(sender: NumberSender, storage: Storage): ComparePlan {
  if (isNumeric(storage)) return numberPlan(sender.value, storage);
  if (/^[+-]/.test(sender.text)) refuseComparison(sender, storage);
  return textPlan(integerAsText(sender, storage, COMPARED_WITH), storage);
}

/** HP defines a figurative constant beside a number only where it is all digits. A literal is always text. */
function flagUndefined(sender: NonnumericSender, storage: Storage, warn: Warn): void {
  if (storage.rules.nonnumericComparison !== "digits-as-number" || !isRepeating(sender)) return;
  if (digitsOf(sender, storage)) return;
  const message = `the vendor does not define ${nameOf(sender, storage.rules)} beside a number; it is compared as text`;
  warn({ code: "COMPARED_AS_TEXT", rule: "nonnumeric-needs-digits", message });
}

function textWithNonnumeric(sender: NonnumericSender, storage: Storage, warn: Warn): ComparePlan {
  const { descriptor, textClass } = storage;
  if (descriptor.type === "numeric-edited") flagUndefined(sender, storage, warn);
  const lacksCharacter = textClass === "dbcs" && sender.kind === "figurative" && !hasDbcsCharacter(sender.name);
  if (lacksCharacter) refuseComparison(sender, storage);
  return textPlan(sender, storage);
}

/** This is where the vendors differ most. */
function numberWithNonnumeric(sender: NonnumericSender, storage: Storage, warn: Warn): ComparePlan {
  const { nonnumericComparison } = storage.rules;
  if (nonnumericComparison === "any-as-text") return anyNumberAsText(sender, storage);
  if (nonnumericComparison === "digits-as-number") {
    const integer = digitsAsInteger(sender, storage);
    if (!isZonedInteger(storage)) return numberPlan(wholeNumber(integer ?? refuseNondigits(sender, storage)), storage);
    if (integer !== undefined && isRepeating(sender)) return numberPlan(wholeNumber(integer), storage);
    flagUndefined(sender, storage, warn);
  }
  if (!isZonedInteger(storage)) refuseComparison(sender, storage);
  return textPlan(sender, storage, zonedAsText(storage, true));
}

function anyNumberAsText(sender: NonnumericSender, storage: Storage): ComparePlan {
  if (storage.descriptor.type === "zoned") return textPlan(sender, storage, zonedAsText(storage, false));
  if (isRepeating(sender)) return textPlan(sender, storage, textForm(storage));
  if (!storage.integer) refuseComparison(sender, storage);
  return textPlan(sender, storage, { ...textForm(storage), projection: digitsProjection(storage, storage.integer) });
}
