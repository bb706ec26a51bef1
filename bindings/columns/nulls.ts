// Which contents of an item make its value null.

import { rawStorage, type Storage } from "../items/storage.js";
import type { ReadField } from "../kernel/columns/read.js";
import { HIGH_VALUES_FLAG, LOW_VALUES_FLAG } from "../kernel/kernel.js";
import type { FigurativeName } from "../rules/constants/constant.js";
import { repeatText } from "../rules/store/text.js";
import type { LeafPlan } from "./plan.js";

/** Bytes that are no value are null in any case, so a number needs no flags: where it has a value, that counts. */
export function defaultNullFlags({ valueKind, storage }: LeafPlan): number {
  return valueKind === "text" && storage.descriptor.type !== "pointer" ? LOW_VALUES_FLAG | HIGH_VALUES_FLAG : 0;
}

/** SPACES, LOW-VALUES and HIGH-VALUES, and for text ZEROS, as `classify` knows them. */
function patternsOf(storage: Storage, isText: boolean): Uint8Array[] {
  // DBCS has no LOW-VALUE, HIGH-VALUE or ZERO of its own.
  const isDoubleByte = storage.textClass === "dbcs";
  const asText = isDoubleByte ? rawStorage(storage) : storage;
  const names: FigurativeName[] = ["space", "low-value", "high-value"];
  if (isText && !isDoubleByte) names.push("zero");
  return names.map((name) => repeatText({ kind: "figurative", name }, asText));
}

export function readFieldOf(storage: Storage, offset: number, nullFlags: number, isText = false): ReadField {
  return { offset, length: storage.descriptor.length, patterns: patternsOf(storage, isText), nullFlags };
}
