// RPG's assignment: the fields that each figurative constant is valid for, and its implied value there.

import { toHex } from "../../encoding/charset.js";
import {
  type DateTimeFormat,
  formatDateTime,
  isoFormat,
  limitOf,
  parseDateTime,
  parseDateTimeText,
} from "../../encoding/dates.js";
import { atScale, type Decimal } from "../../encoding/decimal.js";
import type { IntegerCodec } from "../../encoding/integers.js";
import { fail, type Warn } from "../../errors.js";
import { isNumeric, type Storage, valueLimits } from "../../items/storage.js";
import type { FigurativeName } from "../constants/constant.js";
import {
  isFigurative,
  isRepeating,
  type NonnumericSender,
  type NumberSender,
  type Sender,
  type TextSender,
} from "../constants/sender.js";
import { holdsExactly, repeatDigits, wholeNumber } from "./numbers.js";
import { digitsOf, isNullWithPointer, refusePair } from "./pairs.js";
import { NULL_POINTER, NUMERIC_ZERO, type Storable } from "./store.js";
import { contentFor, encodeContent, isTooLong } from "./text.js";
import { flagCutNumber, flagCutText } from "./truncation.js";

const VERB = "used with";

function refuse(sender: Sender, storage: Storage): never {
  return refusePair("rpg-constant-type", sender, storage, VERB);
}

/** `isInitial` applies the stricter rules of INZ and DFT, under which nothing may be cut off. */
export function checkAssignment(sender: Sender, storage: Storage, isInitial: boolean, warn: Warn): Storable {
  if (isNullWithPointer(sender, storage, VERB)) return NULL_POINTER;
  if (isNumeric(storage)) return assignNumber(sender, storage, isInitial, warn);
  if (storage.dateTime) return { kind: "aligned", content: dateTimeText(sender, storage, storage.dateTime) };
  return assignText(sender, storage, isInitial, warn);
}

/** *BLANK, *HIVAL and *LOVAL. *ZERO, *ON and *OFF are valid only for character fields. */
const FOR_GRAPHIC_AND_UCS2: readonly FigurativeName[] = ["space", "high-value", "low-value"];

/** Whether the constant is valid for a character, graphic or UCS-2 field. */
export function suitsRpgText(sender: Sender, { textClass }: Storage): sender is NonnumericSender {
  const isCharacter = textClass === "alphanumeric" || textClass === "utf8";
  if (sender.kind === "figurative") return isCharacter || FOR_GRAPHIC_AND_UCS2.includes(sender.name);
  if (sender.kind !== "text") return false;
  if (!sender.repeats) return true;
  // *ALL and *ALLX are for character fields, *ALLG for graphic ones and *ALLU for UCS-2, to which *ALL is converted.
  if (textClass === "national" && sender.class === "alphanumeric") return typeof sender.content === "string";
  return sender.class === (isCharacter ? "alphanumeric" : textClass);
}

function flagOddIndicator(sender: NonnumericSender, storage: Storage, warn: Warn): void {
  const character = storage.page.characters[encodeContent(contentFor(sender, storage), storage)[0]];
  if (character === "0" || character === "1") return;
  const message = "an indicator takes only '0', '1', *OFF and *ON; this one is neither on nor off";
  warn({ code: "NONCONFORMING", rule: "indicator-value", message });
}

function assignText(sender: Sender, storage: Storage, isInitial: boolean, warn: Warn): Storable {
  if (!suitsRpgText(sender, storage)) refuse(sender, storage);
  if (storage.descriptor.type === "indicator") flagOddIndicator(sender, storage, warn);
  if (isRepeating(sender)) return { kind: "repeated", sender };
  const content = contentFor(sender, storage);
  if (isInitial && isTooLong(content, storage)) {
    fail("INVALID_VALUE", "the initial value is longer than the field; shorten it", { rule: "value-too-long" });
  }
  flagCutText(content, storage, warn);
  return { kind: "aligned", content };
}

function assignNumber(sender: Sender, storage: Storage, isInitial: boolean, warn: Warn): Storable {
  const { integer } = storage;
  if (isFigurative(sender, "zero")) return NUMERIC_ZERO;
  if (isFigurative(sender, "high-value")) return numericLimit(storage, true);
  if (isFigurative(sender, "low-value")) return numericLimit(storage, false);
  // *ALL cannot be used with a float.
  if (integer && sender.kind === "text" && sender.repeats) return allDigits(sender, storage, integer);
  const number = asNumber(sender) ?? refuse(sender, storage);
  if (!integer) return number;
  if (!isInRange(number.value, storage, integer) || (isInitial && !holdsExactly(number.value, storage))) {
    fail(isInitial ? "INVALID_VALUE" : "OUT_OF_RANGE", `${number.text} does not fit the field`, {
      rule: "value-range",
    });
  }
  flagCutNumber(number.value, storage, warn);
  return number;
}

function isInRange(value: Decimal, storage: Storage, integer: IntegerCodec): boolean {
  const [min, max] = valueLimits(storage, integer);
  const unscaled = atScale(value, storage.scale);
  return unscaled >= min && unscaled <= max;
}

/** *HIVAL and *LOVAL of a number are the greatest and least values that the field allows. */
function numericLimit(storage: Storage, highest: boolean): Storable {
  if (!storage.integer) return { kind: "float-limit", highest };
  const [min, max] = valueLimits(storage, storage.integer);
  return { kind: "number", value: { unscaled: highest ? max : min, scale: storage.scale } };
}

/** *ALL in a number takes digits only, and is never above the maximum: *ALL'95' in a 5-digit integer is 9595. */
function allDigits(sender: TextSender, storage: Storage, integer: IntegerCodec): Storable {
  const isCharacters = typeof sender.content === "string" && sender.class === "alphanumeric";
  const digits = (isCharacters && digitsOf(sender, storage)) || refuse(sender, storage);
  let unscaled = repeatDigits(digits, storage.digits);
  while (unscaled > integer.max) unscaled /= 10n;
  return { kind: "number", value: { unscaled, scale: storage.scale } };
}

/** A hexadecimal literal stands for an unsigned number where a number is needed. */
export function asNumber(sender: Sender): NumberSender | undefined {
  if (sender.kind === "number") return sender;
  if (sender.kind !== "text" || sender.repeats || typeof sender.content === "string") return undefined;
  if (sender.content.length === 0 || sender.content.length > 8) return undefined;
  const value = BigInt(`0x${toHex(sender.content)}`);
  return { kind: "number", value: wholeNumber(value), text: String(value) };
}

/** The constant as the format shows it. */
export function dateTimeText(sender: Sender, storage: Storage, format: DateTimeFormat): string {
  const text = formatDateTime(dateTimeDigits(sender, storage, format), format);
  return text ?? fail("OUT_OF_RANGE", `the year is out of the range of ${storage.descriptor.format ?? "its pattern"}`);
}

/** The digits of the date, time or timestamp that a constant stands for. *HIVAL and *LOVAL are the format's limits. */
export function dateTimeDigits(sender: Sender, storage: Storage, format: DateTimeFormat): string {
  if (isFigurative(sender, "high-value")) return limitOf(format, true);
  if (isFigurative(sender, "low-value")) return limitOf(format, false);
  if (sender.kind !== format.type) return refuse(sender, storage);
  // ISO goes first, since a pattern such as YYYY-DD-MM looks the same.
  const digits = parseDateTime(sender.text, isoFormat(format)) ?? parseDateTimeText(sender.text, format);
  return digits ?? fail("INVALID_VALUE", `'${sender.text}' is not a valid ${format.type}`);
}
