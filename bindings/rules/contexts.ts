// A constant in a context: the manuals' rules for its length, and the statements that restrict it.

import type { Context } from "../dialects/facts.js";
import { type Rules, requireFeature } from "../dialects/rules.js";
import { toHex } from "../encoding/charset.js";
import { type Diagnostic, fail, forbid, type Warn } from "../errors.js";
import type { TextClass } from "../items/descriptor.js";
import { charsetOf, isNumeric, type Storage, takesNumbers } from "../items/storage.js";
import { repeated } from "../kernel/single/repeat.js";
import { planCompare } from "./compare/plan.js";
import type { Constant } from "./constants/constant.js";
import { type Content, characterOf, hasDbcsCharacter } from "./constants/figurative.js";
import { contentInConcatenation, senderOf } from "./constants/resolve.js";
import {
  isAllLiteral,
  isFigurative,
  isNonnumeric,
  isRepeating,
  type NonnumericSender,
  nameOf,
  type Sender,
} from "./constants/sender.js";
import { isNullWithPointer } from "./store/pairs.js";
import { initialPattern, planFill } from "./store/plan.js";
import { NULL_POINTER, store } from "./store/store.js";

/** What Micro Focus's Format 3 DISPLAY does in place of showing characters. */
export type ScreenEffect = "erase-to-end-of-screen" | "move-cursor" | "erase-to-end-of-line" | "clear-screen" | "bell";

/** A constant in a context. */
export interface ResolvedConstant {
  /** As many bytes as the context gives it. Empty where it has only an `effect`. */
  readonly bytes: Uint8Array;
  /** Whether it stands for a number or for characters there. */
  readonly numeric: boolean;
  readonly effect?: ScreenEffect;
  readonly warnings: readonly Diagnostic[];
}

type Resolution = Omit<ResolvedConstant, "warnings">;

const ALL_EFFECTS: Readonly<Record<string, ScreenEffect>> = {
  "01": "erase-to-end-of-line",
  "02": "clear-screen",
  "07": "bell",
};

function screenEffect(sender: Sender): ScreenEffect | undefined {
  if (isFigurative(sender, "space")) return "erase-to-end-of-screen";
  if (isFigurative(sender, "low-value")) return "move-cursor";
  if (sender.kind !== "text" || !isAllLiteral(sender) || typeof sender.content === "string") return undefined;
  return ALL_EFFECTS[toHex(sender.content)];
}

/** In a VALUE clause, or associated with an item, a figurative constant has the length of the item. */
function associated(constant: Constant, context: Context, storage: Storage, warn: Warn): Resolution {
  const { length } = storage.descriptor;
  const sender = senderOf(constant, storage.rules);
  if (context === "comparison") {
    const plan = planCompare(constant, storage, false, warn);
    if (storage.float || storage.dateTime) return associated(constant, "move", storage, warn);
    if (plan.format) return { bytes: plan.pattern, numeric: true };
    return { bytes: repeated(plan.pattern, plan.projection?.length ?? length), numeric: false };
  }
  if (context === "value") {
    const numeric = isNumeric(storage) || (sender.kind === "number" && takesNumbers(storage));
    return { bytes: repeated(initialPattern(constant, storage, warn), length), numeric };
  }
  const { pattern, keepsLength } = planFill(constant, storage, false, warn);
  return { bytes: repeated(pattern, keepsLength ? storage.size : length), numeric: takesNumbers(storage) };
}

function checkAllowed(sender: Sender, context: Context | undefined, rules: Rules): void {
  const name = nameOf(sender, rules);
  if (isAllLiteral(sender) && context && rules.bansAllLiteralIn.includes(context)) {
    forbid("all-literal-statement", `an ALL literal cannot be used in ${context.toUpperCase()}`);
  }
  if (context === "function-argument" && isRepeating(sender) && !rules.allowsFigurativeArgument) {
    forbid("figurative-argument", `${name} cannot be a function argument, except in an arithmetic expression`);
  }
  if (context === "numeric-literal" && sender.kind !== "number" && !isFigurative(sender, "zero")) {
    forbid("numeric-needs-zero", `only a number or ZERO can stand where a numeric literal must, not ${name}`);
  }
  if (context === "special-names" && sender.kind === "text" && sender.repeats === "symbolic") {
    forbid("symbolic-in-special-names", "a symbolic character cannot be used in SPECIAL-NAMES");
  }
  if (context === "screen-display") requireFeature(rules, "screen-display", "Format 3 DISPLAY");
}

/** The manuals' rules for the length of a figurative constant, but for the second, which is `associated`. */
function contentAlone(
  sender: NonnumericSender,
  textClass: TextClass,
  context: Context | undefined,
  rules: Rules,
): Content {
  // First: in a concatenation expression, one character.
  if (context === "concatenation") return contentInConcatenation(sender, textClass, rules);
  // Fourth: an ALL literal has the length of its literal.
  if (sender.kind === "text") return sender.content;
  // Third: any other has one character. In SPECIAL-NAMES the sequence is not yet defined, so the extremes are native.
  const extremes = context === "special-names" ? { ...rules, highByte: 0xff, lowByte: 0 } : rules;
  return characterOf(sender.name, textClass, extremes);
}

function bytesAlone(sender: NonnumericSender, context: Context | undefined, rules: Rules, item?: Storage): Uint8Array {
  const textClass = sender.kind === "text" ? sender.class : (item?.textClass ?? "alphanumeric");
  if (textClass === "dbcs" && sender.kind === "figurative" && !hasDbcsCharacter(sender.name)) {
    forbid("move-class", `${nameOf(sender, rules)} has no DBCS character`);
  }
  const content = contentAlone(sender, textClass, context, rules);
  if (typeof content !== "string") return content;
  return charsetOf(textClass, rules.page, rules.littleEndianNational).encode(content);
}

function resolve(
  constant: Constant,
  context: Context | undefined,
  rules: Rules,
  item: Storage | undefined,
  warn: Warn,
): Resolution {
  if (context === "value" || context === "move" || context === "comparison") {
    return associated(
      constant,
      context,
      item ?? fail("INVALID_ARGUMENT", `the context ${context} needs an item`),
      warn,
    );
  }
  if (rules.language === "rpg")
    forbid("rpg-needs-field", "an RPG constant takes its length from a field: use value, move or comparison");
  const sender = senderOf(constant, rules, warn);
  checkAllowed(sender, context, rules);
  const effect = context === "screen-display" ? screenEffect(sender) : undefined;
  if (effect) return { bytes: new Uint8Array(0), numeric: false, effect };
  const passesNull = isFigurative(sender, "null") && (context === "call" || context === "invoke");
  if (passesNull && item && isNullWithPointer(sender, item, "passed as")) {
    return { bytes: repeated(store(NULL_POINTER, item), item.size), numeric: false };
  }
  if (context === "concatenation") senderOf({ kind: "concatenation", parts: [constant] }, rules);
  if (!isNonnumeric(sender)) return { bytes: rules.page.encode(sender.text), numeric: true };
  return { bytes: bytesAlone(sender, context, rules, item), numeric: context === "numeric-literal" };
}

export function resolveInContext(
  constant: Constant,
  context: Context | undefined,
  rules: Rules,
  item?: Storage,
): ResolvedConstant {
  const warnings: Diagnostic[] = [];
  return { ...resolve(constant, context, rules, item, (warning) => warnings.push(warning)), warnings };
}
