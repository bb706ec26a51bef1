// Compare plans: what a kernel needs to compare an item with a constant, by the dialect's rules.

import type { Warn } from "../../errors.js";
import { comparedStorage } from "../../items/held.js";
import { followsRpgRules, isNumeric, rawStorage, type Storage, takesNumbers } from "../../items/storage.js";
import { UNWEIGHTED } from "../../kernel/operands.js";
import { type Constant, ZERO } from "../constants/constant.js";
import { senderOf } from "../constants/resolve.js";
import { isFigurative } from "../constants/sender.js";
import { heldRules } from "../held-rules.js";
import { isNullWithPointer } from "../store/pairs.js";
import { NULL_POINTER, store } from "../store/store.js";
import { COMPARED_WITH, type ComparePlan } from "./bounds.js";
import { cobolRelation } from "./cobol-relation.js";
import { operandOf } from "./operands.js";
import { editedSignProjection } from "./projection.js";
import { rpgComparison } from "./rpg-comparison.js";

export type { ComparePlan };

/** With `raw` the item is plain bytes in their native order, whatever its type. */
export function planCompare(constant: Constant, item: Storage, raw: boolean, warn: Warn): ComparePlan {
  const storage = raw ? rawStorage(item) : comparedStorage(item);
  const sender = senderOf(constant, storage.rules, warn);
  const asHeld = !raw && heldRules?.comparison(sender, item);
  if (asHeld) return asHeld;
  const isNull = raw ? isFigurative(sender, "null") : isNullWithPointer(sender, storage, COMPARED_WITH);
  if (isNull) return { ...operandOf(storage), pattern: store(NULL_POINTER, storage), tie: 0 };
  return followsRpgRules(storage) ? rpgComparison(sender, storage, warn) : cobolRelation(sender, storage, warn);
}

/** The sign condition, which compares with zero. It goes by the value even in an edited item. */
export function planSignTest(item: Storage, raw: boolean, warn: Warn): ComparePlan {
  const storage = comparedStorage(item);
  const isEdited = !raw && !item.numval && takesNumbers(storage) && !isNumeric(storage);
  if (!isEdited) return planCompare(ZERO, item, raw, warn);
  return { projection: editedSignProjection(storage), order: UNWEIGHTED, pattern: Uint8Array.of(1), tie: 0 };
}
