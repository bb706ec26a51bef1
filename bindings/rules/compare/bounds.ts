// Turns a number or text that may be compared with an item into the bound that a kernel compares it with.

import { atScale, compareDecimals, type Decimal } from "../../encoding/decimal.js";
import type { FloatStorage } from "../../encoding/floats.js";
import type { IntegerCodec } from "../../encoding/integers.js";
import type { TextClass } from "../../items/descriptor.js";
import { charsetOf, type Storage } from "../../items/storage.js";
import { kernelFor } from "../../kernel/backend.js";
import type { Order } from "../../kernel/kernel.js";
import { floatProjection } from "../../kernel/projections/floats.js";
import { repeated } from "../../kernel/single/repeat.js";
import { isRepeating, type NonnumericSender, type Sender } from "../constants/sender.js";
import { floatBytes } from "../store/numbers.js";
import { refusePair } from "../store/pairs.js";
import { contentFor, encodeContent, repeatText } from "../store/text.js";
import { type CompareOperand, commonClass, operandOf, type TextForm, textForm } from "./operands.js";
import { ownTextProjection } from "./projection.js";

export type ComparePlan = CompareOperand & {
  /** Repeated to the length of the item, or of its projection. For a number, the constant in the item's format. */
  readonly pattern: Uint8Array;
  /** The result when the item equals the pattern, which is not 0 if the constant had to be cut to fit. */
  readonly tie: Order;
};

export const COMPARED_WITH = "compared with";

export function refuseComparison(sender: Sender, storage: Storage): never {
  return refusePair("compare-class", sender, storage, COMPARED_WITH);
}

/** The item's nearest value stands in for the constant, and the tie says on which side of it the constant lies. */
function integerPlan(value: Decimal, { scale }: Storage, integer: IntegerCodec): ComparePlan {
  let unscaled = atScale(value, scale);
  if (unscaled < integer.min) unscaled = integer.min;
  if (unscaled > integer.max) unscaled = integer.max;
  return {
    format: integer.format,
    pattern: integer.encode(unscaled),
    tie: compareDecimals({ unscaled, scale }, value),
  };
}

export function floatKey(bytes: Uint8Array, float: FloatStorage): Uint8Array {
  const { length, write } = floatProjection(float);
  const key = new Uint8Array(length);
  if (write(bytes, 0, key, 0)) key.fill(0);
  return key;
}

export function numberPlan(value: Decimal, storage: Storage): ComparePlan {
  if (storage.integer) return integerPlan(value, storage, storage.integer);
  const float = storage.float as FloatStorage;
  const bytes = floatBytes(value, storage, float);
  const beyondAll = Uint8Array.of(value.unscaled < 0n ? 0 : 0xff);
  return { ...operandOf(storage), pattern: bytes ? floatKey(bytes, float) : beyondAll, tie: 0 };
}

/** The item is padded to a longer literal, and a shorter literal to the item. */
function literalPlan(text: Uint8Array, form: TextForm, storage: Storage): ComparePlan {
  const length = form.projection?.length ?? storage.size;
  const { pad, weights } = form.order;
  const pattern = new Uint8Array(repeated(pad, length));
  pattern.set(text.subarray(0, length));
  return { ...form, pattern, tie: (0 - kernelFor("js").comparePattern(text.subarray(length), pad, weights)) as Order };
}

function comparedClass(sender: NonnumericSender, storage: Storage): TextClass {
  const { descriptor, rules, textClass } = storage;
  if (sender.kind === "figurative" || descriptor.type === "group") return textClass;
  if (rules.language === "rpg" && textClass !== "alphanumeric") return textClass;
  return commonClass(textClass, sender.class) ?? refuseComparison(sender, storage);
}

/** `ownForm` is how a numeric item shows itself as text. */
export function textPlan(sender: NonnumericSender, storage: Storage, ownForm?: TextForm): ComparePlan {
  const textClass = comparedClass(sender, storage);
  if (textClass !== storage.textClass && (ownForm || isRepeating(sender))) refuseComparison(sender, storage);
  const form = ownForm ?? textForm(storage, textClass);
  const asCompared = { ...storage, textClass, charset: charsetOf(textClass, storage.page, false) };
  if (!isRepeating(sender))
    return literalPlan(encodeContent(contentFor(sender, asCompared), asCompared), form, storage);
  const pattern = repeatText(sender, asCompared);
  // A varying field is compared at its current length, so its unused positions must equal the pattern.
  const projection = storage.prefix ? ownTextProjection(storage, pattern) : form.projection;
  return { ...form, projection, pattern, tie: 0 };
}
