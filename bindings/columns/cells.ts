// A record as one flat row, as CSV has it: a cell for each elementary item and table element.

import { fail } from "../errors.js";
import { displayName, targetOf } from "../layout/names.js";
import type { Schema } from "../layout/schema.js";
import { type ColumnPlan, distinctNames, type LeafPlan, leavesOf, nameKey, type StructPlan } from "./plan.js";

export const MAX_CELLS = 1_000_000;

export interface Cell {
  /** As `read` takes it: qualified if it must be, and with subscripts. No two have the same `nameKey`. */
  readonly header: string;
  readonly leaf: LeafPlan;
  /** From 1, one for each of `leaf.node.tables`. */
  readonly subscripts: readonly number[];
  /** With the subscripts applied, in a record whose tables are full. */
  readonly offset: number;
}

export function cellCount(plan: ColumnPlan): number {
  if (plan.kind === "leaf") return 1;
  if (plan.kind === "list") return plan.max * cellCount(plan.element);
  return plan.members.reduce((count, member) => count + cellCount(member.plan), 0);
}

/** A part of an item that was chosen by itself is `named` as it was written, with its subscripts. */
function* cellsIn(
  plan: ColumnPlan,
  subscripts: readonly number[],
  names: ReadonlyMap<LeafPlan, string>,
  named?: string,
): Generator<Cell> {
  if (plan.kind === "struct") for (const member of plan.members) yield* cellsIn(member.plan, subscripts, names);
  else if (plan.kind === "list") {
    for (let subscript = 1; subscript <= plan.max; subscript++)
      yield* cellsIn(plan.element, [...subscripts, subscript], names);
  } else {
    const { node } = plan;
    const header = named ?? `${names.get(plan)}${subscripts.length > 0 ? `(${subscripts.join(",")})` : ""}`;
    yield {
      header,
      leaf: plan,
      subscripts,
      offset: plan.offset - node.field.offset + targetOf(node, subscripts).offset,
    };
  }
}

/** One at a time, since a row may have a million. */
export function* eachCell(schema: Schema, record: StructPlan): Generator<Cell> {
  if (cellCount(record) > MAX_CELLS) {
    fail("LIMIT_EXCEEDED", `a row would have more than ${MAX_CELLS} cells; choose some fields, or a format with lists`);
  }
  const names = new Map(leavesOf(record).map((leaf) => [leaf, displayName(schema, leaf.node)]));
  const uses = new Map<string, number>();
  for (const leaf of leavesOf(record)) {
    const key = nameKey(names.get(leaf) as string);
    uses.set(key, (uses.get(key) ?? 0) + 1);
  }
  function* cells(): Generator<Cell> {
    for (const { name, plan, subscripts } of record.members)
      yield* cellsIn(
        plan,
        subscripts,
        names,
        plan.kind === "leaf" && plan.storage !== plan.node.storage ? name : undefined,
      );
  }
  // The cells of a table whose name no other item has differ from all others, and so need not be remembered.
  const alone = new Set([...names].filter(([, name]) => uses.get(nameKey(name)) === 1).map(([leaf]) => leaf));
  const mayClash = ({ leaf, subscripts }: Cell): boolean => subscripts.length === 0 || !alone.has(leaf);
  const clashing: string[] = [];
  for (const cell of cells()) if (mayClash(cell)) clashing.push(cell.header);
  const headers = distinctNames(clashing);
  let next = 0;
  for (const cell of cells()) yield mayClash(cell) ? { ...cell, header: headers[next++] } : cell;
}

export function cellsOf(schema: Schema, record: StructPlan): Cell[] {
  return [...eachCell(schema, record)];
}
