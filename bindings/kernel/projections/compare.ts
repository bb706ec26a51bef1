// Compares fields through their projections, on either back end.

import {
  type Column,
  INVALID,
  type Kernel,
  type Order,
  type Projection,
  type TextOrder,
  UNORDERED_FLAG,
} from "../kernel.js";
import { constantColumn, fromRecord } from "../operands.js";
import { PROJECTED_RECORDS, SLOT_BYTES } from "../tuning.js";

/** How many records to project at a time, so that their rows stay in the cache, and fit a slot with a copy of the field. */
export function projectedBlock(column: Column, projection: Projection | undefined): number {
  const fitting = (SLOT_BYTES - 256) / (column.length + (projection?.rowLength ?? 0) + 1);
  return Math.max(8, Math.min(PROJECTED_RECORDS, fitting) & ~7);
}

/** The projection of one field. Nothing if it has no order. */
export function projectOne({ length, write }: Projection, bytes: Uint8Array, offset: number): Uint8Array | undefined {
  const key = new Uint8Array(length);
  return write(bytes, offset, key, 0) & UNORDERED_FLAG ? undefined : key;
}

export interface ProjectedColumn {
  readonly column: Column;
  readonly projection?: Projection;
}

/** As `compareFields`, but equal fields give `tie`, and one that has no order INVALID. A constant must have an order. */
export function compareProjected(
  { project, compareFields }: Pick<Kernel, "project" | "compareFields">,
  left: ProjectedColumn,
  right: ProjectedColumn,
  count: number,
  order: TextOrder,
  tie: Order,
  results: Int8Array,
): void {
  if (left.projection || right.projection) {
    const block = Math.min(
      projectedBlock(left.column, left.projection),
      projectedBlock(right.column, right.projection),
    );
    for (let first = 0; first < count; first += block) {
      const size = Math.min(block, count - first);
      const sides = [left, right].map(({ column, projection }, side) => {
        if (!projection) return { column: fromRecord(column, first) };
        if (column.stride > 0) return project(projection, fromRecord(column, first), size, 2 + side);
        return { column: constantColumn(projectOne(projection, column.bytes, column.offset) as Uint8Array) };
      });
      const part = results.subarray(first, first + size);
      compareFields(sides[0].column, sides[1].column, size, order, part);
      for (const { flags } of sides) {
        if (flags) for (let at = 0; at < size; at++) part[at] = flags[at] & UNORDERED_FLAG ? INVALID : part[at];
      }
    }
  } else compareFields(left.column, right.column, count, order, results);
  if (tie) for (let at = 0; at < count; at++) results[at] ||= tie;
}
