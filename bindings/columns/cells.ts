// A record as one flat row, as CSV has it: a cell for each elementary item and table element.

import { fail } from "../errors.js";
import { displayName, targetOf } from "../layout/names.js";
import type { Schema } from "../layout/schema.js";
import { type ColumnPlan, distinctNames, type LeafPlan, type StructPlan } from "./plan.js";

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

export function cellsOf(schema: Schema, record: StructPlan): Cell[] {
  if (cellCount(record) > MAX_CELLS) {
    fail("LIMIT_EXCEEDED", `a row would have more than ${MAX_CELLS} cells; choose some fields, or a format with lists`);
  }
  const cells: Cell[] = [];
  const names = new Map<LeafPlan, string>();
  const addCell = (leaf: LeafPlan, subscripts: readonly number[], given?: string): void => {
    const { node } = leaf;
    const name = names.get(leaf) ?? displayName(schema, node);
    names.set(leaf, name);
    const header = given ?? (subscripts.length > 0 ? `${name}(${subscripts.join(",")})` : name);
    cells.push({
      header,
      leaf,
      subscripts,
      offset: leaf.offset - node.field.offset + targetOf(node, subscripts).offset,
    });
  };
  const visit = (plan: ColumnPlan, subscripts: readonly number[]): void => {
    if (plan.kind === "leaf") addCell(plan, subscripts);
    else if (plan.kind === "struct") for (const member of plan.members) visit(member.plan, subscripts);
    else for (let subscript = 1; subscript <= plan.max; subscript++) visit(plan.element, [...subscripts, subscript]);
  };
  for (const { name, plan, subscripts } of record.members) {
    const isPartOfItem = plan.kind === "leaf" && plan.storage !== plan.node.storage;
    if (isPartOfItem) addCell(plan, subscripts, name);
    else visit(plan, subscripts);
  }
  const headers = distinctNames(cells.map(({ header }) => header));
  return cells.map((cell, index) => ({ ...cell, header: headers[index] }));
}
