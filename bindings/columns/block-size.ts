// How many records a block has, and the most that their columns take.

import { COUNT_BYTES } from "../kernel/columns/read.js";
import { BLOCK_BYTES, LEAST_BLOCK_RECORDS, MOST_BLOCK_BYTES, VALUE_WEIGHT } from "../kernel/columns/tuning.js";
import type { Schema } from "../layout/schema.js";
import { variableTablesOf } from "../layout/variable-tables.js";
import { cellCount } from "./cells.js";
import { mostBytesOf, type ReadSettings } from "./leaf-column.js";
import type { ColumnPlan, Member, StructPlan } from "./plan.js";

/** The descriptions of one table or group, and the gaps between its buffers or a leaf's. */
const SOURCE_BYTES = 2048;
/** For each item: a leaf's flags and offsets, or a level's three arrays; and the ends that masks make. */
const ITEM_BYTES = 20;
/** All of those, and a count with its own starts. */
const COUNTED_ITEM_BYTES = 32 + COUNT_BYTES;
/** Positions and offsets are signed 32-bit numbers. */
export const MAX_WORKSPACE_BYTES: number = 2 ** 31 - 1;

/** The most that a plan's buffers take for `count` items. */
function spaceFor(plan: ColumnPlan, count: number, settings: ReadSettings): number {
  const counted = SOURCE_BYTES + COUNTED_ITEM_BYTES * count;
  if (plan.kind === "struct") {
    const memberSpace = ({ subscripts, plan }: Member): number =>
      subscripts.length * counted + spaceFor(plan, count, settings);
    return plan.members.reduce((sum, member) => sum + memberSpace(member), counted);
  }
  if (plan.kind === "list")
    return counted + ITEM_BYTES * count * plan.max + spaceFor(plan.element, count * plan.max, settings);
  return (plan.sizedBy ? counted : 0) + SOURCE_BYTES + count * (ITEM_BYTES + mostBytesOf(plan, settings));
}

/** About the bytes that a record and its values take. */
export function recordWeight({ layout }: Schema, plan: StructPlan): number {
  return Math.max(layout.length, VALUE_WEIGHT * cellCount(plan));
}

export function blockRecords(schema: Schema, plan: StructPlan): number {
  const weight = recordWeight(schema, plan);
  const least = Math.min(LEAST_BLOCK_RECORDS, Math.floor(MOST_BLOCK_BYTES / weight));
  return Math.max(1, least, Math.floor(BLOCK_BYTES / weight));
}

/** With the level of the records themselves, and the counts of the tables that slide. */
export function blockSpace(schema: Schema, plan: StructPlan, settings: ReadSettings, records: number): number {
  const own = (2 + variableTablesOf(schema).sliding.length) * (SOURCE_BYTES + COUNTED_ITEM_BYTES * records);
  return own + spaceFor(plan, records, settings);
}
