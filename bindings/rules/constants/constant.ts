// Constants as plain data: the exported ones, and the check of their form.

import {
  checkedLater,
  checkShape,
  checkString,
  isBytes,
  isObject,
  listOf,
  oneOf,
  refuseArgument,
} from "../../arguments.js";
import { toHex } from "../../encoding/charset.js";
import type { DateTimeType } from "../../encoding/dates.js";
import { type Decimal, formatDecimal, parseDecimal } from "../../encoding/decimal.js";
import { fail, forbid } from "../../errors.js";
import type { TextClass } from "../../items/descriptor.js";

export type FigurativeName = "zero" | "space" | "high-value" | "low-value" | "quote" | "null" | "on" | "off";

/** A figurative constant or a literal, as plain data. */
export type Constant =
  | { readonly kind: "figurative"; readonly name: FigurativeName }
  | { readonly kind: "symbolic"; readonly name: string }
  | { readonly kind: "text"; readonly class: TextClass; readonly text: string }
  | { readonly kind: "hex"; readonly class: TextClass; readonly hex: string }
  | { readonly kind: "number"; readonly text: string }
  | { readonly kind: DateTimeType; readonly text: string }
  | { readonly kind: "concatenation"; readonly parts: readonly Constant[] }
  | { readonly kind: "all"; readonly of: Constant };

/** A JS value that can be stored in an item. Bytes stand for a hexadecimal literal. */
export type Value = string | number | bigint | Decimal | Uint8Array;

function figurative(name: FigurativeName): Constant {
  return Object.freeze({ kind: "figurative", name });
}

/** ZERO, ZEROS and ZEROES; RPG's *ZEROS. */
export const ZERO: Constant = /* @__PURE__ */ figurative("zero");
/** SPACE and SPACES; RPG's *BLANKS. */
export const SPACES: Constant = /* @__PURE__ */ figurative("space");
/** HIGH-VALUE and HIGH-VALUES; RPG's *HIVAL. */
export const HIGH_VALUES: Constant = /* @__PURE__ */ figurative("high-value");
/** LOW-VALUE and LOW-VALUES; RPG's *LOVAL. */
export const LOW_VALUES: Constant = /* @__PURE__ */ figurative("low-value");
/** QUOTE and QUOTES. */
export const QUOTES: Constant = /* @__PURE__ */ figurative("quote");
/** NULL and NULLS; RPG's *NULL. */
export const NULL: Constant = /* @__PURE__ */ figurative("null");

function decimalOf(value: number | bigint | Decimal): Decimal | undefined {
  // Above 2^53, a number's shortest text ends in zeros that are not its digits.
  if (typeof value === "number" && Number.isInteger(value)) return { unscaled: BigInt(value), scale: 0 };
  if (typeof value === "number" || typeof value === "bigint") return parseDecimal(String(value));
  const isDecimal = typeof value?.unscaled === "bigint" && Number.isInteger(value.scale);
  return isDecimal ? parseDecimal(`${value.unscaled}E${-value.scale}`) : undefined;
}

/** A literal from a JS value, with no quoting to get wrong. A string is text, and bytes are a hexadecimal literal. */
export function literal(value: Value): Constant {
  if (typeof value === "string") return Object.freeze({ kind: "text", class: "alphanumeric", text: value });
  if (isBytes(value)) return Object.freeze({ kind: "hex", class: "alphanumeric", hex: toHex(value) });
  const number = decimalOf(value);
  if (!number) refuseArgument("the value", "a string, a finite number, a bigint, { unscaled, scale } or bytes", value);
  const text = formatDecimal(number);
  if (!parseDecimal(text)) fail("OUT_OF_RANGE", "the number has too many digits for any item");
  return Object.freeze({ kind: "number", text });
}

/** ALL literal, or RPG's *ALL. A string is the text to repeat, not source text: `all("-=")`. */
export function all(pattern: string | Uint8Array | Constant): Constant {
  const of = typeof pattern === "string" || isBytes(pattern) ? literal(pattern) : pattern;
  return checkConstant({ kind: "all", of }, "the pattern");
}

/** Checks a constant's form and returns a frozen copy. */
export function checkConstant(value: unknown, name: string, depth = 0): Constant {
  if (!isObject(value) || depth > 4) return refuseArgument(name, "a constant", value);
  const kind = checkedLater;
  const textClass = oneOf("alphanumeric", "national", "dbcs", "utf8");
  const inner = (part: unknown, where: string): Constant => checkConstant(part, where, depth + 1);
  const shape = (checks: Record<string, (part: unknown, where: string) => unknown>): Constant =>
    Object.freeze(
      checkShape<Record<string, unknown>>(value, name, { kind, ...checks }, Object.keys(checks)),
    ) as Constant;
  const matching = (isValid: (text: string) => unknown, expected: string) => (part: unknown, where: string) =>
    isValid(checkString(part, where)) ? part : refuseArgument(where, expected, part);
  switch (value.kind) {
    case "figurative":
      return shape({ name: oneOf("zero", "space", "high-value", "low-value", "quote", "null", "on", "off") });
    case "symbolic":
      return shape({ name: checkString });
    case "text":
      return shape({ class: textClass, text: checkString });
    case "hex":
      return shape({
        class: textClass,
        hex: matching((hex) => hex.length % 2 === 0 && !/[^0-9a-f]/i.test(hex), "pairs of hexadecimal digits"),
      });
    case "number":
      return shape({ text: matching(parseDecimal, "a number") });
    case "date":
    case "time":
    case "timestamp":
      return shape({ text: checkString });
    case "concatenation":
      return shape({ parts: (parts, where) => Object.freeze(listOf(inner)(parts, where)) });
    case "all":
      if (isObject(value.of) && value.of.kind === "all") refuseAllAll();
      return shape({ of: inner });
    default:
      return refuseArgument(name, "a constant", value);
  }
}

export function refuseAllAll(): never {
  return forbid("all-all", "ALL cannot be followed by another ALL");
}

/** A constant, or its source text such as `"ALL '-='"` or `"*HIVAL"`. */
export type ConstantInput = Constant | string;
