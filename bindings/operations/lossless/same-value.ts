// Whether a cell still holds the value that a note's bytes were decoded to, or has been edited since.

import { type LeafReader, leafReader } from "../../columns/leaf-value.js";
import type { LeafPlan } from "../../columns/plan.js";
import { viewOf } from "../../kernel/operands.js";
import { floatAt } from "../../kernel/single/read-number.js";

function withoutPadding(text: string, isJustified: boolean | undefined): string {
  let end = text.length;
  while (text[end - 1] === " " || text[end - 1] === "\0") end--;
  return isJustified ? text.slice(0, end).replace(/^ +/, "") : text.slice(0, end);
}

function withoutSpareZeros(number: string): string {
  if (!number.includes(".")) return number;
  let end = number.length;
  while (number[end - 1] === "0") end--;
  return number.slice(0, number[end - 1] === "." ? end - 1 : end);
}

/** As a count, in Arrow and Parquet, the hour 24 of a timestamp is the next midnight. */
function withoutHour24(timestamp: string): string {
  const [, day] = /^(\d{4}-\d\d-\d\d)T24:00:00(?:\.0+)?$/.exec(timestamp) ?? [];
  const midnight = day && Date.parse(`${day}T24:00:00Z`);
  return midnight || midnight === 0
    ? `${new Date(midnight).toISOString().split("T")[0]}T00:00:00`
    : withoutSpareZeros(timestamp);
}

/** Text that is equal for equal values. */
function normalForm(text: string, { valueKind, storage }: LeafPlan): string {
  if (valueKind === "number") return withoutSpareZeros(text);
  if (valueKind === "dateTime") return withoutHour24(text);
  if (valueKind === "float") return String(Number(text));
  return withoutPadding(text, storage.descriptor.justified);
}

const readers = new WeakMap<LeafPlan, LeafReader>();

/** The text of an item's value, as `decode` writes it. */
export function textOf(leaf: LeafPlan, bytes: Uint8Array, offset: number): string | undefined {
  const read = readers.get(leaf) ?? leafReader(leaf.storage);
  readers.set(leaf, read);
  return read(bytes, offset);
}

export function isValueOf(text: string | undefined, leaf: LeafPlan, bytes: Uint8Array): boolean {
  const own = textOf(leaf, bytes, 0);
  if (text === undefined || own === undefined) return false;
  if (normalForm(text, leaf) === normalForm(own, leaf)) return true;
  // Spaces behind a shift that is never closed are characters, unless they were trimmed.
  if (leaf.storage.page.kind === "mixed" && text === leafReader(leaf.storage, false)(bytes, 0)) return true;
  // In Arrow and Parquet a float is the nearest double, which need not be that of its shortest text.
  const { float } = leaf.storage;
  return float !== undefined && Number(text) === floatAt(viewOf(bytes), 0, float);
}
