// Whether a dictionary pays for a column of a row group. The answer depends on the column's values alone.

import type { ArrowColumn } from "../../columns/arrow-column.js";
import { hasBit } from "../../kernel/operands.js";

export type LeafColumn = Exclude<ArrowColumn, { readonly type: "list" | "struct" }>;

/** A sample of this many times the root of the count has some 25 equal pairs if a tenth of the values are repeats. */
const SAMPLE_FACTOR = 16;
/** A dictionary doubles the time of writing, so it must save this share of the column. */
const LEAST_SAVING = 0.04;
/** A dictionary's page header, and its entry in the footer. */
const PAGE_BYTES = 24;
/** Of a long value, this many bytes at each end are hashed. Values that differ only between them count as equal. */
const HASHED_BYTES = 32;
const LENGTH_BYTES = 4;

function hashOf(bytes: Uint8Array, start: number, end: number): number {
  let hash = end - start;
  for (let at = start; at < end; at++) {
    if (at === start + HASHED_BYTES) at = Math.max(at, end - HASHED_BYTES);
    hash = Math.imul(hash ^ bytes[at], 0x01000193);
  }
  // Small integers are a Map's quickest keys.
  return (hash ^ (hash >>> 15)) & 0x3fffffff;
}

/** What Parquet takes for a value of fixed size. A decimal is stored in the least of these that holds it. */
function storedBytes(column: LeafColumn): number {
  if (!("precision" in column)) return column.values.BYTES_PER_ELEMENT;
  return column.precision <= 9 ? 4 : Math.max(8, Math.ceil(column.precision / 2.4));
}

/**
 * Each row is sampled with the same chance, whatever its neighbours do, so repeats are found at any distance. A value
 * that the sample has twice stands for `1 / chance ** 2` repeats, and a commoner one for its share of the rows. The
 * estimate errs toward repeats, which costs time but no space.
 */
export function dictionaryPays(column: LeafColumn): boolean {
  const { length, nullCount, validity, values } = column;
  if (column.type === "bool" || length === nullCount) return false;
  const bytes = new Uint8Array(values.buffer, values.byteOffset, values.byteLength);
  const offsets = "offsets" in column ? column.offsets : undefined;
  const [stride, fixedSize] = [bytes.length / length, storedBytes(column)];
  const chance = Math.min(1, SAMPLE_FACTOR / Math.sqrt(length - nullCount));
  const counts = new Map<number, number>();
  let [total, saved] = [0, 0];
  for (let row = 0, state = 1; row < length; row++) {
    state = (Math.imul(state, 1664525) + 1013904223) | 0;
    if (state >>> 8 >= chance * 2 ** 24 || (validity && !hasBit(validity, row))) continue;
    const start = offsets ? offsets[row] : row * stride;
    const end = offsets ? offsets[row + 1] : start + stride;
    const hash = hashOf(bytes, start, end);
    const before = counts.get(hash) ?? 0;
    counts.set(hash, before + 1);
    const size = (offsets ? LENGTH_BYTES + end - start : fixedSize) / chance;
    total += size;
    if (before === 1) saved += size / chance;
    else if (before === 2) saved += 2 * size - size / chance;
    else if (before > 2) saved += size;
  }
  // Each distinct value, at least, costs an index.
  const distinct = Math.max(1, (length - nullCount) * (1 - saved / Math.max(1, total)));
  return saved > LEAST_SAVING * total + (distinct * Math.log2(distinct)) / 8 + PAGE_BYTES;
}
