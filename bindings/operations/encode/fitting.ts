// Stores one value that the kernels left over: exactly if that can be done, and else cut to fit.

import { type LeafValue, storeLeaf } from "../../columns/write/store-value.js";
import { encodedOrNothing } from "../../columns/write/stored-field.js";
import { formatDateTime, parseDateTime, parseDateTimeText } from "../../encoding/dates.js";
import { type Diagnostic, faultsOf, ignoreWarning } from "../../errors.js";
import { shown } from "../../formats/rows.js";
import { type Storage, takesNumbers } from "../../items/storage.js";

const roundingStorages = /* @__PURE__ */ new WeakMap<Storage, Storage>();
const SUBSTITUTES = ["?", "\uff1f"];

function capacityOf(storage: Storage): string {
  const { descriptor, size, charset } = storage;
  if (storage.dateTime) return `the form ${storage.dateTime.template}`;
  if (!takesNumbers(storage)) {
    if (descriptor.characters) return `${descriptor.characters} characters`;
    return charset.unit === 1 ? `${size} bytes` : `${size / charset.unit} characters`;
  }
  if (descriptor.picture) return `PIC ${descriptor.picture}`;
  return `${descriptor.signed ? "a signed" : "an unsigned"} number of ${storage.digits} digits, ${storage.scale} after the point`;
}

/** A MOVE drops the seconds or the fraction that a format has no place for, and does not say so. */
function losesTime(value: LeafValue, { dateTime }: Storage): boolean {
  if (!dateTime || dateTime.type === "date" || typeof value !== "string") return false;
  const digits = parseDateTimeText(value, dateTime) ?? "";
  return parseDateTime(formatDateTime(digits, dateTime) ?? "", dateTime) !== digits;
}

/** A compiler may cut a literal to a double, but a float's shortest text must come back as the float that it was. */
function roundingToNearest(storage: Storage): Storage {
  const { float, rules } = storage;
  if (!float || !rules.quirks?.truncatesToDouble) return storage;
  const rounding = roundingStorages.get(storage) ?? { ...storage, rules: { ...rules, quirks: undefined } };
  roundingStorages.set(storage, rounding);
  return rounding;
}

function tryToStore(value: LeafValue, storage: Storage, bytes: Uint8Array, at: number): Diagnostic | undefined {
  let isCut = false;
  try {
    storeLeaf(value, roundingToNearest(storage), bytes, at, ({ code }) => {
      isCut ||= code === "TRUNCATED";
    });
  } catch (error) {
    return faultsOf(error)[0];
  }
  if (!isCut && !losesTime(value, storage)) return undefined;
  const text = takesNumbers(storage) ? String(value) : shown(String(value));
  return { code: "TRUNCATED", message: `${text} does not fit ${capacityOf(storage)}` };
}

/** Returns why the value cannot be stored as it is, and then the field holds anything. */
export function storeExactly(
  value: LeafValue,
  storage: Storage,
  bytes: Uint8Array,
  at: number,
): Diagnostic | undefined {
  const fault = tryToStore(value, storage, bytes, at);
  if (fault?.code !== "UNMAPPABLE_CHARACTER" || typeof value !== "string") return fault;
  // Some systems save an accented letter as the letter and then its accent.
  const composed = value.normalize("NFC");
  return composed === value ? fault : tryToStore(composed, storage, bytes, at);
}

function withSubstitutes(text: string, { charset }: Storage): string {
  if (encodedOrNothing(charset, text)) return text;
  const substitute = SUBSTITUTES.find((character) => encodedOrNothing(charset, character)) ?? "";
  return Array.from(text.normalize("NFC"), (character) =>
    encodedOrNothing(charset, character) ? character : substitute,
  ).join("");
}

/** Cuts as a MOVE does, with a question mark for each character that the page lacks. False if even that is refused. */
export function storeCut(value: LeafValue, storage: Storage, bytes: Uint8Array, at: number): boolean {
  const isText = typeof value === "string" && !takesNumbers(storage) && !storage.dateTime;
  try {
    storeLeaf(isText ? withSubstitutes(value, storage) : value, storage, bytes, at, ignoreWarning);
    return true;
  } catch (error) {
    faultsOf(error);
    return false;
  }
}
