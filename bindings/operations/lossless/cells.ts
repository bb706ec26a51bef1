// The cells that a record has, and the names by which a note knows them.

import {
  type ColumnPlan,
  distinctNames,
  type LeafPlan,
  leavesOf,
  nameKey,
  planColumns,
  type StructPlan,
} from "../../columns/plan.js";
import { readCount } from "../../kernel/single/counter.js";
import { displayName, targetOf } from "../../layout/names.js";
import type { Node, Schema } from "../../layout/schema.js";
import { occursOf, variableTablesOf } from "../../layout/variable-tables.js";
import { displacementsIn } from "../encode/initial-record.js";
import { refuseNote } from "./note.js";

export interface Cell {
  readonly leaf: LeafPlan;
  readonly subscripts: readonly number[];
  /** In the layout. */
  readonly offset: number;
}

/** `subscripts` is good only during the call. */
export type VisitCell = (leaf: LeafPlan, offset: number, subscripts: readonly number[]) => void;

function offsetsOfBytes({ field, tables }: Node): number[] {
  const own = Array.from({ length: field.length }, (_, at) => field.offset + at);
  return displacementsIn(tables).flatMap((displacement) => own.map((at) => at + displacement));
}

export class Cells {
  readonly plan: StructPlan;
  readonly counters: ReadonlySet<Node>;
  /** The offset of each byte of every instance of a counter. */
  readonly counterBytes: readonly number[];
  /** The same for the counters that have no column, being FILLER or under an overlay. */
  readonly hiddenCounterBytes: readonly number[];
  private readonly names: Map<LeafPlan, string>;
  private readonly leaves: Map<string, LeafPlan>;

  constructor(private readonly schema: Schema) {
    this.plan = planColumns(schema);
    const leaves = leavesOf(this.plan);
    const shown = new Set(leaves.map(({ node }) => node));
    this.counters = new Set(schema.nodes.flatMap(({ counter }) => counter ?? []));
    this.counterBytes = [...this.counters].flatMap(offsetsOfBytes);
    this.hiddenCounterBytes = [...this.counters].filter((counter) => !shown.has(counter)).flatMap(offsetsOfBytes);
    const names = distinctNames(leaves.map(({ node }) => displayName(schema, node)));
    this.names = new Map(leaves.map((leaf, index) => [leaf, names[index]]));
    this.leaves = new Map(leaves.map((leaf, index) => [nameKey(names[index]), leaf]));
  }

  nameOf(leaf: LeafPlan, subscripts: readonly number[]): string {
    return `${this.names.get(leaf)}${subscripts.length > 0 ? `(${subscripts.join(",")})` : ""}`;
  }

  named(text: string): Cell {
    const [, name = text, list] = /^(.*)\(([\d,]+)\)$/.exec(text) ?? [];
    const leaf = this.leaves.get(nameKey(name)) ?? refuseNote(`${this.schema.layout.name} has no column ${name}`);
    const subscripts = list?.split(",").map(Number) ?? [];
    const { tables } = leaf.node;
    const isElement = (table: Node, depth: number): boolean =>
      subscripts[depth] >= 1 && subscripts[depth] <= occursOf(table).max;
    if (subscripts.length !== tables.length || !tables.every(isElement)) refuseNote(`there is no element ${text}`);
    return { leaf, subscripts, offset: targetOf(leaf.node, subscripts).offset };
  }

  /** Visits the cells of a spread record, but for those of elements that are not in use. */
  each(wide: Uint8Array, visit: VisitCell): void {
    const { byNode } = variableTablesOf(this.schema);
    const subscripts: number[] = [];
    const displacements = [0];
    const countOf = (table: Node, max: number): number => {
      const variable = byNode.get(table);
      if (!variable) return max;
      return readCount(wide, variable.counter.field.offset + displacements[variable.counter.tables.length], variable);
    };
    const walk = (plan: ColumnPlan, depth: number): void => {
      if (plan.kind === "leaf") visit(plan, plan.offset + displacements[depth], subscripts);
      else if (plan.kind === "struct") for (const member of plan.members) walk(member.plan, depth);
      else {
        const count = countOf(plan.table, plan.max);
        for (let index = 0; index < count; index++) {
          subscripts[depth] = index + 1;
          displacements[depth + 1] = displacements[depth] + index * plan.stride;
          walk(plan.element, depth + 1);
        }
        subscripts.length = depth;
      }
    };
    walk(this.plan, 0);
  }
}
