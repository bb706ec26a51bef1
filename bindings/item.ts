// The factories for one item and for one constant, which need no record.

import { checkedLater, checkShape, oneOf, refuseArgument } from "./arguments.js";
import type { Context } from "./dialects/facts.js";
import type { Dialect } from "./dialects/options.js";
import { type Rules, rulesOf } from "./dialects/rules.js";
import { type Diagnostic, fail, type Warn } from "./errors.js";
import { descriptorOfClauses } from "./items/clauses.js";
import { checkDescriptor, type Descriptor } from "./items/descriptor.js";
import { storageOf } from "./items/storage.js";
import type { Constant, ConstantInput } from "./rules/constants/constant.js";
import { type ResolvedConstant, resolveInContext } from "./rules/contexts.js";
import { type Item, PreparedItem } from "./rules/prepared-item.js";
import { initialPattern } from "./rules/store/plan.js";
import { isLevelNumber, readClauses } from "./source/cobol/clauses.js";
import { parametersOf, readKeywords } from "./source/rpg/keywords.js";
import { descriptorOfRpgType, freeFormType, TYPE_KEYWORDS, withModifiers } from "./source/rpg/types.js";
import { constantOf, readConstant, readInteger, readName, scopeOf } from "./syntax/constants.js";
import { Cursor } from "./syntax/tokens.js";

interface Declared {
  readonly descriptor: Descriptor;
  readonly value?: Constant;
}

function readCobolItem(text: string, rules: Rules, warn: Warn): Declared {
  const cursor = Cursor.over(text);
  if (cursor.at("ADDRESS") && cursor.key(1) === "OF") {
    return { descriptor: descriptorOfClauses({ usage: { kind: "pointer", pointer: "address-of" } }, rules, warn) };
  }
  if (isLevelNumber(cursor.key())) {
    cursor.next();
    readName(cursor);
  }
  const clauses = readClauses(cursor, scopeOf(rules));
  cursor.skip(".");
  cursor.expectEnd();
  if (clauses.occurs || clauses.redefines)
    fail("INVALID_ARGUMENT", "OCCURS and REDEFINES need a record; use parseLayout");
  if (clauses.typedef || clauses.model)
    fail("INVALID_ARGUMENT", "TYPEDEF, TYPE, SAME AS and LIKE need other entries; use parseLayout");
  return { descriptor: descriptorOfClauses(clauses, rules, warn), value: clauses.value };
}

function readRpgItem(text: string, rules: Rules): Declared {
  const scope = scopeOf(rules);
  const keywords = readKeywords(Cursor.over(text), [...TYPE_KEYWORDS, "INZ", "CCSID", "ALTSEQ", "DATFMT", "TIMFMT"]);
  const integer = (parameter: Cursor, what: string): number => readInteger(parameter, scope, what);
  const type = freeFormType(keywords, integer) ?? fail("SYNTAX", "expected a type such as char(10) or packed(7:2)");
  const inz = keywords.get("INZ");
  const value = inz?.tokens.length ? readConstant(parametersOf(inz)[0], scope) : undefined;
  return { descriptor: descriptorOfRpgType(withModifiers(type, keywords, integer), rules), value };
}

function prepareItem(declaration: string | Descriptor, rules: Rules): PreparedItem {
  const warnings: Diagnostic[] = [];
  const warn: Warn = (warning) => warnings.push(warning);
  let declared: Declared;
  if (typeof declaration !== "string") declared = { descriptor: checkDescriptor(declaration, "descriptor") };
  else declared = rules.language === "rpg" ? readRpgItem(declaration, rules) : readCobolItem(declaration, rules, warn);
  const storage = storageOf(Object.freeze(declared.descriptor), rules);
  if (declared.value) initialPattern(declared.value, storage, warn);
  return new PreparedItem(storage, warnings, (input) => constantOf(input, rules), declared.value);
}

/**
 * One item, from its clauses (`"PIC S9(5)V99 COMP-3"`), its RPG type (`"packed(7:2)"`) or a descriptor.
 * A descriptor is checked, so a saved one can be given.
 *
 * @example
 * const amount = item("PIC S999V99 COMP-3", dialect("ibm"));
 * const bytes = new Uint8Array(amount.length);
 * amount.write(bytes, 0, "-12.3");
 * [...bytes]; // => [0x01, 0x23, 0x0d]
 */
export function item(declaration: string | Descriptor, dialect: Dialect): Item {
  return prepareItem(declaration, rulesOf(dialect));
}

/** Where a constant stands. */
export interface ConstantContext {
  /** With none, a figurative constant is one character. */
  readonly context?: Context;
  /** The item of a VALUE, a MOVE or a comparison. Elsewhere it only sets a figurative constant's class. */
  readonly item?: string | Descriptor;
}

/** The bytes that a constant stands for in a context. Throws if the vendor forbids it there. */
export function resolveConstant(
  constant: ConstantInput,
  dialect: Dialect,
  where: ConstantContext = {},
): ResolvedConstant {
  const rules = rulesOf(dialect);
  const contexts = oneOf<Context>(
    "value",
    "move",
    "comparison",
    "concatenation",
    "display",
    "screen-display",
    "string",
    "unstring",
    "stop",
    "call",
    "invoke",
    "inspect",
    "function-argument",
    "numeric-literal",
    "special-names",
  );
  if (typeof where === "string")
    refuseArgument("the third argument", `an object such as { context: "${where}" }`, where);
  const { context, item: declaration } = checkShape<ConstantContext>(where, "options", {
    context: contexts,
    item: checkedLater,
  });
  const storage = declaration === undefined ? undefined : prepareItem(declaration, rules).storage;
  return resolveInContext(constantOf(constant, rules), context, rules, storage);
}
