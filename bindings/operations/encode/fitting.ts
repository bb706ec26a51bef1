// Stores one value that the kernels left over: exactly if that can be done, and else cut to fit.

import { type LeafValue, storeLeaf } from "../../columns/write/store-value.js";
import { encodedOrNothing } from "../../columns/write/stored-field.js";
import { type Diagnostic, faultsOf, ignoreWarning } from "../../errors.js";
import { shown } from "../../formats/rows.js";
import { type Storage, takesNumbers } from "../../items/storage.js";

const MOST_DIGITS_SHOWN = 100;
const SUBSTITUTES = ["?", "\uff1f"];

function capacityOf(storage: Storage): string {
  const { descriptor, size, charset } = storage;
  if (storage.dateTime) return `the form ${storage.dateTime.template}`;
  if (!takesNumbers(storage)) {
    if (descriptor.characters) return `${descriptor.characters} characters`;
    return charset.unit === 1 ? `${size} bytes` : `${size / charset.unit} characters`;
  }
  if (storage.float) return `a float of ${size} bytes`;
  if (descriptor.picture) return `PIC ${descriptor.picture}`;
  return `${descriptor.signed ? "a signed" : "an unsigned"} number of ${storage.digits} digits, ${storage.scale} after the point`;
}

function misfit(value: LeafValue, storage: Storage): string {
  return `${takesNumbers(storage) ? String(value).slice(0, MOST_DIGITS_SHOWN) : shown(String(value))} does not fit ${capacityOf(storage)}`;
}

function tryToStore(value: LeafValue, storage: Storage, bytes: Uint8Array, at: number): Diagnostic | undefined {
  let isCut = false;
  try {
    storeLeaf(value, storage, bytes, at, ({ code }) => {
      isCut ||= code === "TRUNCATED";
    });
  } catch (error) {
    const [fault] = faultsOf(error);
    const isTooGreat = fault.code === "OUT_OF_RANGE" && takesNumbers(storage);
    return isTooGreat ? { ...fault, message: `${misfit(value, storage)}: ${fault.message}` } : fault;
  }
  return isCut ? { code: "TRUNCATED", message: misfit(value, storage) } : undefined;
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
