// One JS value into one item.

import { isBytes } from "../../arguments.js";
import { storedFieldOf } from "../../batch/stored/stored-field.js";
import { fromHex } from "../../encoding/charset.js";
import { formatDateTime, parseDateTime, parseDateTimeText } from "../../encoding/dates.js";
import { parseDecimal } from "../../encoding/decimal.js";
import { fail, faultsOf, type Warn } from "../../errors.js";
import { type Storage, takesNumbers } from "../../items/storage.js";
import type { StoredField } from "../../kernel/columns/write/fields.js";
import { viewOf } from "../../kernel/operands.js";
import { putRow } from "../../kernel/single/put-edited.js";
import { putDouble, putNumberString } from "../../kernel/single/put-number.js";
import { putString } from "../../kernel/single/put-text.js";
import { floatAt } from "../../kernel/single/read-number.js";
import type { Constant, Value } from "../../rules/constants/constant.js";
import { fillOne } from "../../rules/prepared-item.js";
import { editedValue } from "../../rules/store/de-editing.js";
import { insertionsOf } from "../../rules/store/editing.js";
import { constantOfValue, planFill } from "../../rules/store/plan.js";
import { alignText, cutToFit, dataSize, isTooLong } from "../../rules/store/text.js";
import { columnFieldOf, encodedOrNothing, withoutCuts } from "./stored-field.js";

function putPlain(value: unknown, field: StoredField | undefined, bytes: Uint8Array, offset: number): boolean {
  if (field?.kind === "text") return typeof value === "string" && putString(value, field, bytes, offset);
  if (field?.kind === "edited") {
    const row = new Uint8Array(field.row.length);
    return putPlain(value, field.row, row, 0) && putRow(row, field, bytes, offset);
  }
  if (field?.kind !== "number") return false;
  if (typeof value === "number") return putDouble(value, field, bytes, offset);
  const isPlain = typeof value === "string" || typeof value === "bigint";
  return isPlain && putNumberString(String(value), field, bytes, offset);
}

/** Moves plain text or a plain number that fits the item as it is. Returns false, with nothing written, otherwise. */
export function storePlain(value: unknown, storage: Storage, bytes: Uint8Array, offset: number): boolean {
  return storage.descriptor.type !== "index" && putPlain(value, storedFieldOf(storage), bytes, offset);
}

/** Stores any value by MOVE rules, or RPG's. A refused one writes nothing. */
export function storeValue(
  value: Value | Constant,
  storage: Storage,
  bytes: Uint8Array,
  offset: number,
  warn: Warn,
  raw = false,
): void {
  if (storePlain(value, storage, bytes, offset)) return;
  fillOne(planFill(constantOfValue(value, storage), storage, raw, warn), storage, bytes, offset);
}

/** What a column or a record may hold for an elementary item. */
export type LeafValue = Value | Constant | boolean;

/** Bytes are never padded or cut, since either would make another key of them. */
function exactBytes(given: string | Uint8Array, storage: Storage): Uint8Array {
  const { descriptor, prefix, size } = storage;
  const bytes = isBytes(given) ? given : /^([\da-f]{2})*$/i.test(given) && fromHex(given);
  if (bytes && (prefix ? bytes.length <= size : bytes.length === size))
    return prefix ? alignText(bytes, storage) : bytes;
  const what = descriptor.type === "pointer" ? "a pointer is" : "these bytes are";
  const most = prefix ? "at most " : "";
  if (isBytes(given)) fail("INVALID_VALUE", `the field takes ${most}${size} bytes, not ${given.length}`);
  return fail("INVALID_VALUE", `${what} written as ${most}${2 * size} hexadecimal digits`);
}

function indicatorBytes(value: LeafValue, { charset }: Storage): Uint8Array | undefined {
  if (typeof value === "object") return undefined;
  if (/^(true|1)$/i.test(String(value))) return charset.encode("1");
  if (/^(false|0)$/i.test(String(value))) return charset.encode("0");
  return typeof value === "string" ? undefined : fail("INVALID_VALUE", `an indicator takes 1 or 0, not ${value}`);
}

/** Text that shows a number as the item's picture does. A plain number is edited, whatever else it may look like. */
function editedNumberBytes(text: string, storage: Storage): Uint8Array | undefined {
  if (parseDecimal(text.trim()) || text.trim() === "") return undefined;
  const { size, charset } = storage;
  const positions = size / charset.unit;
  // Spaces may have been trimmed at either end.
  for (let before = 0; before + text.length <= positions; before++) {
    const bytes = encodedOrNothing(charset, `${" ".repeat(before)}${text}`.padEnd(positions));
    if (bytes?.length === size && editedValue(storage, bytes, 0)) return bytes;
  }
  return undefined;
}

/** Text that is blank, or has each character that the picture inserts in its place. */
function editedTextBytes(text: string, storage: Storage): Uint8Array | undefined {
  const { picture, charset } = storage;
  if (!picture || !encodedOrNothing(charset, text) || isTooLong(text.trimEnd(), storage)) return undefined;
  const isInserted = (inserted: string | undefined, at: number): boolean =>
    !inserted || (text[at] ?? " ").replace("\u3000", " ") === inserted;
  return /^ *$/.test(text) || insertionsOf(picture).every(isInserted) ? alignText(text, storage) : undefined;
}

/** The values of a column that are no MOVE's: a truth value, bytes, and what is already edited. */
function unmovedBytes(value: LeafValue, storage: Storage): Uint8Array | undefined {
  const { type } = storage.descriptor;
  if (type === "indicator") return indicatorBytes(value, storage);
  if (typeof value === "boolean") {
    fail("INVALID_VALUE", `${value} goes only in an indicator, not in an item of type ${type}`);
  }
  if (type === "pointer" || storage.as === "bytes") {
    if (typeof value === "string" || isBytes(value)) return exactBytes(value, storage);
    if (typeof value !== "object") fail("INVALID_VALUE", "the field takes bytes or hexadecimal text, not a number");
  }
  if (typeof value !== "string" || !storage.picture) return undefined;
  return takesNumbers(storage) ? editedNumberBytes(value, storage) : editedTextBytes(value, storage);
}

/** A MOVE drops the seconds or the fraction that a format has no place for, and does not say so. */
function losesTime(value: LeafValue, { dateTime }: Storage): boolean {
  if (!dateTime || dateTime.type === "date" || typeof value !== "string") return false;
  const digits = parseDateTimeText(value, dateTime) ?? "";
  return parseDateTime(formatDateTime(digits, dateTime) ?? "", dateTime) !== digits;
}

/** A MOVE edits by positions, of which a character may have several. Precondition: the value has been moved. */
function splitsCharacter(value: LeafValue, storage: Storage, bytes: Uint8Array, offset: number): boolean {
  const { picture, charset, size } = storage;
  if (!picture || takesNumbers(storage) || typeof value !== "string") return false;
  const kept = [...charset.decode(cutToFit(value, storage, false, dataSize(storage)))];
  try {
    const stored = charset.decode(bytes.subarray(offset, offset + size));
    let next = 0;
    for (const character of stored) if (character === kept[next]) next++;
    return next < kept.length;
  } catch (error) {
    faultsOf(error);
    return true;
  }
}

/** A MOVE rounds a number that is too small for a float to zero, and does not say so. */
function vanishes(value: LeafValue, { float }: Storage, bytes: Uint8Array, offset: number): boolean {
  if (!float || typeof value === "object" || floatAt(viewOf(bytes), offset, float) !== 0) return false;
  return (parseDecimal(String(value).trim())?.unscaled ?? 0n) !== 0n;
}

/** As `storeValue`, but anything that `readColumns` or `readRecord` gives is stored as it was. */
export function storeLeaf(value: LeafValue, storage: Storage, bytes: Uint8Array, offset: number, warn: Warn): void {
  if (putPlain(value, columnFieldOf(storage), bytes, offset)) return;
  const image = unmovedBytes(value, storage);
  // The exact value of the double 1e23 starts with nines, which an external float would keep.
  const moved = typeof value === "number" && storage.descriptor.type === "external-float" ? String(value) : value;
  // A constant is no value that a column gave, and means the same here as in `fill`.
  const isConstant = typeof value === "object" && "kind" in value;
  if (image) bytes.set(image, offset);
  else storeValue(moved as Value | Constant, isConstant ? storage : withoutCuts(storage), bytes, offset, warn);
  const isSplit = !image && splitsCharacter(value, storage, bytes, offset);
  if (isSplit) warn({ code: "TRUNCATED", message: "a character was split by one that the picture inserts", count: 1 });
  if (vanishes(value, storage, bytes, offset))
    warn({ code: "TRUNCATED", message: "a number too small for the float became zero", count: 1 });
  if (!losesTime(value, storage)) return;
  warn({ code: "TRUNCATED", message: "a time lost its seconds or some of its fraction to fit the item", count: 1 });
}
