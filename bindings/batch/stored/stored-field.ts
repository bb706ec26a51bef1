// What the kernels need to know of an item in order to store values in it as a MOVE would.

import { asciiPlan, type DateTimeFormat, isoFormat, timestampFormat } from "../../encoding/dates.js";
import type { IntegerCodec } from "../../encoding/integers.js";
import type { ItemType } from "../../items/descriptor.js";
import { declaredOf } from "../../items/held.js";
import { type Storage, valueLimits } from "../../items/storage.js";
import type { DateField, NumberField, StoredField } from "../../kernel/columns/write/fields.js";
import type { DatePlan } from "../../kernel/date-plan.js";
import { BINARY, SIGN_DIGIT_FIRST } from "../../kernel/kernel.js";
import { digitCapacity } from "../../kernel/operands.js";
import { editedField, shortestField } from "./edited-field.js";
import { textField } from "./text-field.js";

const TEXT_TYPES: readonly ItemType[] = ["alphabetic", "alphanumeric", "national", "dbcs", "utf8"];
/** Any number of so many digits fits 128 bits. */
const BINARY_TEXT_DIGITS = 38;
/** The kernels read so far from a number's point. */
const GREATEST_SCALE = 63;
const MOST_FRACTION = 12;

/** The codec is asked for each byte, so that the kernels know no style of sign. */
function signBytesOf(integer: IntegerCodec): Uint8Array {
  const { format } = integer;
  const place = format.signDigit === SIGN_DIGIT_FIRST ? 10n ** BigInt(digitCapacity(format) - 1) : 1n;
  const bytes = new Uint8Array(32);
  for (let digit = 0; digit <= 9; digit++) {
    bytes[digit] = integer.encode(BigInt(digit) * place, false)[format.signAt];
    bytes[16 + digit] = integer.encode(BigInt(digit) * place, true)[format.signAt];
  }
  return bytes;
}

function numberField(storage: Storage, integer: IntegerCodec): NumberField | undefined {
  const { descriptor, scale } = storage;
  const { format } = integer;
  const [min, max] = valueLimits(storage, integer);
  const isBinary = format.kind === BINARY;
  const digits = isBinary ? Math.min(String(max).length, BINARY_TEXT_DIGITS) : String(max).length;
  const wraps = isBinary && format.length > 8 && storage.rules.quirks?.wrapsAt64Bits;
  if (Math.abs(scale) > GREATEST_SCALE || wraps) return undefined;
  return {
    kind: "number",
    length: descriptor.length,
    format,
    digitCount: digitCapacity(format),
    digitsAt: format.digitsAt - (format.signDigit === SIGN_DIGIT_FIRST ? format.step : 0),
    scale,
    wholeDigits: digits - scale,
    min,
    max,
    signBytes: isBinary || descriptor.sign === "none" ? undefined : signBytesOf(integer),
  };
}

function dateField(storage: Storage, format: DateTimeFormat, plan: DatePlan): DateField | undefined {
  const { type } = format;
  const declared = declaredOf(storage);
  const number = declared.integer && numberField(declared, declared.integer);
  if (plan.number && !number) return undefined;
  const iso = asciiPlan(isoFormat(type === "timestamp" ? timestampFormat(MOST_FRACTION) : format));
  const firstLost = Math.max(...plan.places) + 1;
  return { kind: "date", length: plan.length, type, plan, iso, firstLost, number };
}

function describe(storage: Storage): StoredField | undefined {
  const { descriptor, integer, float, dateTime, datePlan, picture, numval, rules } = storage;
  const { type } = descriptor;
  if (dateTime && datePlan) return dateField(storage, dateTime, datePlan);
  if (picture) return editedField(storage, picture);
  if (integer) return numberField(storage, integer);
  if (float)
    return { kind: "float", ...float, truncates: !float.hexadecimal && rules.quirks?.truncatesToDouble === true };
  if (numval) return shortestField(storage, numval);
  if (type === "indicator") return { kind: "indicator", length: 1, zero: storage.charset.encode("0")[0] };
  if (type === "pointer" || storage.as === "bytes") return { ...textField(storage), kind: "bytes" };
  return TEXT_TYPES.includes(type) ? textField(storage) : undefined;
}

const storedFields = /* @__PURE__ */ new WeakMap<Storage, StoredField | null>();

/** Nothing for a group, and for an item that is too long for a plan. Indicators, indexes and pointers take no MOVE. */
export function storedFieldOf(storage: Storage): StoredField | undefined {
  let field = storedFields.get(storage);
  if (field === undefined) {
    field = describe(storage) ?? null;
    storedFields.set(storage, field);
  }
  return field ?? undefined;
}
