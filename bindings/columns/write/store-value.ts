// One JS value into one item.

import { fromHex } from "../../encoding/charset.js";
import { fail, type Warn } from "../../errors.js";
import type { Storage } from "../../items/storage.js";
import { putDouble, putNumberString } from "../../kernel/single/put-number.js";
import { putString } from "../../kernel/single/put-text.js";
import type { Constant, Value } from "../../rules/constants/constant.js";
import { fillOne } from "../../rules/prepared-item.js";
import { constantOfValue, planFill } from "../../rules/store/plan.js";
import { storedFieldOf } from "./stored-field.js";

/** Stores plain text or a plain number that fits the item as it is. Returns false, with nothing written, otherwise. */
export function storePlain(value: unknown, storage: Storage, bytes: Uint8Array, offset: number): boolean {
  const field = storedFieldOf(storage);
  if (field?.kind === "text") return typeof value === "string" && putString(value, field, bytes, offset);
  if (field?.kind !== "number") return false;
  if (typeof value === "number") return putDouble(value, field, bytes, offset);
  const isPlain = typeof value === "string" || typeof value === "bigint";
  return isPlain && putNumberString(String(value), field, bytes, offset);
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

/** The values of a column that no MOVE takes: a boolean, an index, and a pointer in hex. */
function unmovableBytes(value: LeafValue, { descriptor, integer, charset }: Storage): Uint8Array | undefined {
  const { type, length } = descriptor;
  if (typeof value === "boolean") {
    if (type !== "indicator")
      fail("INVALID_VALUE", `${value} goes only in an indicator, not in an item of type ${type}`);
    return charset.encode(value ? "1" : "0");
  }
  if (type === "pointer" && typeof value === "string") {
    if (value.length === 2 * length && /^[\da-f]*$/i.test(value)) return fromHex(value);
    fail("INVALID_VALUE", `a pointer is written as ${2 * length} hexadecimal digits`);
  }
  if (type !== "index" || !integer || !/^-?\d{1,40}$/.test(String(value))) return undefined;
  const index = BigInt(String(value));
  return index >= integer.min && index <= integer.max ? integer.encode(index) : undefined;
}

/** As `storeValue`, for anything that `readColumns` or `readRecord` gives. */
export function storeLeaf(value: LeafValue, storage: Storage, bytes: Uint8Array, offset: number, warn: Warn): void {
  const image = unmovableBytes(value, storage);
  if (image) bytes.set(image, offset);
  else storeValue(value as Value | Constant, storage, bytes, offset, warn);
}
