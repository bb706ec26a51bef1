// Fill plans. A value goes one way: `senderOf` resolves the constant, a `check` judges the pair, and `store` gives bytes.

import { isBytes, isObject } from "../../arguments.js";
import { parseDecimal } from "../../encoding/decimal.js";
import { fail, ignoreWarning, type Warn } from "../../errors.js";
import { followsRpgRules, rawStorage, type Storage, takesNumbers } from "../../items/storage.js";
import { repeated } from "../../kernel/single/repeat.js";
import {
  type Constant,
  checkConstant,
  LOW_VALUES,
  literal,
  NULL,
  SPACES,
  type Value,
  ZERO,
} from "../constants/constant.js";
import { senderOf } from "../constants/resolve.js";
import { isFigurative, isRepeating, type Sender } from "../constants/sender.js";
import { heldRules } from "../held-rules.js";
import { checkMove } from "./cobol-move.js";
import { checkValue } from "./cobol-value.js";
import { storeNumber, wholeNumber } from "./numbers.js";
import { checkAssignment } from "./rpg-assignment.js";
import { NULL_POINTER, store } from "./store.js";
import { alignText } from "./text.js";

export interface FillPlan {
  /** Repeated over the item. */
  readonly pattern: Uint8Array;
  /** The item is varying and keeps its length: the pattern covers only the characters in use. */
  readonly keepsLength: boolean;
}

/** MOVE, or SET for a pointer; RPG's EVAL. With `raw` the item is plain bytes, whatever its type. */
export function planFill(given: Constant, item: Storage, raw: boolean, warn: Warn): FillPlan {
  const [constant, storage] = raw ? [given, rawStorage(item)] : (heldRules?.plainPair(given, item) ?? [given, item]);
  const sender = senderOf(constant, storage.rules, warn);
  if (raw && isFigurative(sender, "null")) return { pattern: store(NULL_POINTER, storage), keepsLength: false };
  const storable = followsRpgRules(storage)
    ? checkAssignment(sender, storage, false, warn)
    : checkMove(sender, storage, warn);
  return { pattern: store(storable, storage), keepsLength: storage.prefix > 0 && isRepeating(sender) };
}

/** The pattern of a VALUE, INZ or DFT. */
export function initialPattern(constant: Constant, storage: Storage, warn: Warn): Uint8Array {
  const sender = senderOf(constant, storage.rules, warn);
  const storable = followsRpgRules(storage)
    ? checkAssignment(sender, storage, true, warn)
    : checkValue(sender, storage, warn);
  return wholeVarying(sender, store(storable, storage), storage);
}

/** A varying field has no length yet when it is initialized: blanks leave it empty, and other patterns fill it. */
function wholeVarying(sender: Sender, pattern: Uint8Array, storage: Storage): Uint8Array {
  if (storage.prefix === 0 || !isRepeating(sender)) return pattern;
  return alignText(isFigurative(sender, "space") ? "" : repeated(pattern, storage.size), storage);
}

/** The pattern that INITIALIZE or CLEAR gives an item of this type. */
export function defaultPattern(storage: Storage): Uint8Array {
  if (storage.prefix > 0) return alignText("", storage);
  if (storage.declared) return defaultPattern(storage.declared);
  if (storage.descriptor.type === "index") return storeNumber(wholeNumber(BigInt(storage.rules.initialIndex)), storage);
  return planFill(defaultConstant(storage), storage, false, ignoreWarning).pattern;
}

function defaultConstant(storage: Storage): Constant {
  const { type } = storage.descriptor;
  if (type === "pointer") return NULL;
  if (storage.dateTime) return LOW_VALUES;
  return takesNumbers(storage) || type === "indicator" ? ZERO : SPACES;
}

/** The constant that a JS value stands for in an item. A string is a number or a date where the item is one. */
export function constantOfValue(value: Value | Constant, storage: Storage): Constant {
  if (isObject(value) && !isBytes(value) && "kind" in value) return checkConstant(value, "the value");
  if (typeof value !== "string") return literal(value as Value);
  if (storage.dateTime) return { kind: storage.dateTime.type, text: value };
  if (storage.textClass === "dbcs") return { kind: "text", class: "dbcs", text: value };
  if (!takesNumbers(storage) && !storage.numval) return literal(value);
  return literal(parseDecimal(value.trim()) ?? fail("INVALID_VALUE", `"${value.slice(0, 60)}" is not a number`));
}
