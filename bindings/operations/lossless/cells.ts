// The cells that a record has, and the names by which a note knows them.

import { fieldNamed } from "../../batch/targets.js";
import {
  type ColumnPlan,
  distinctNames,
  type LeafPlan,
  leavesOf,
  nameKey,
  planColumns,
  type StructPlan,
} from "../../columns/plan.js";
import { faultsOf } from "../../errors.js";
import { displacementsIn } from "../../formats/elements.js";
import { readCount } from "../../kernel/single/counter.js";
import { repeated } from "../../kernel/single/repeat.js";
import { displayName, targetOf } from "../../layout/names.js";
import type { Node, Schema } from "../../layout/schema.js";
import { occursOf, variableTablesOf } from "../../layout/variable-tables.js";
import { padOf } from "../../rules/store/text.js";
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

/** With every qualifier that COBOL allows. */
const MOST_NAME_LENGTH = 8192;

function elementCount({ tables }: Node): number {
  return tables.reduce((count, table) => count * occursOf(table).max, 1);
}

export class Cells {
  readonly plan: StructPlan;
  readonly counters: ReadonlySet<Node>;
  /** The offset of each byte of every instance of a counter. */
  readonly counterBytes: readonly number[];
  /** The same for the counters that have no column, being FILLER or under an overlay. */
  readonly hiddenCounterBytes: readonly number[];
  /** Some of them overlap, as overlays do, and RPG's subfields may. */
  readonly hasSharedBytes: boolean;
  private readonly names: Map<LeafPlan, string>;
  private readonly leaves: Map<string, LeafPlan>;

  /** `columns` are the leaves that are read or written, which tell which overlays are. */
  constructor(
    private readonly schema: Schema,
    columns: readonly Node[],
  ) {
    this.plan = planColumns(schema, { overlays: columns });
    const leaves = leavesOf(this.plan);
    const shown = new Set(leaves.map(({ node }) => node));
    this.counters = new Set(schema.nodes.flatMap(({ counter }) => counter ?? []));
    this.counterBytes = [...this.counters].flatMap(offsetsOfBytes);
    this.hiddenCounterBytes = [...this.counters].filter((counter) => !shown.has(counter)).flatMap(offsetsOfBytes);
    const cellBytes = leaves.reduce(
      (sum, { node, storage }) => sum + elementCount(node) * storage.descriptor.length,
      0,
    );
    this.hasSharedBytes = this.gapMask().reduce((sum, byte) => sum + Number(byte === 0), 0) < cellBytes;
    const names = distinctNames(leaves.map(({ node }) => displayName(schema, node)));
    this.names = new Map(leaves.map((leaf, index) => [leaf, names[index]]));
    this.leaves = new Map(leaves.map((leaf, index) => [nameKey(names[index]), leaf]));
  }

  /** For each byte of the layout, FF unless it is in one of the leaves. */
  gapMask(leaves = leavesOf(this.plan)): Uint8Array {
    const mask = new Uint8Array(this.schema.layout.length).fill(0xff);
    for (const { node, offset, storage } of leaves) {
      for (const shift of displacementsIn(node.tables))
        mask.fill(0, offset + shift, offset + shift + storage.descriptor.length);
    }
    return mask;
  }

  /** An overlay whose column has been dropped is still known by its name. */
  private otherLeaf(name: string): LeafPlan {
    try {
      const [leaf] = leavesOf(planColumns(this.schema, { fields: [name] }));
      if (leaf.node === fieldNamed(this.schema, name).node && leaf.storage === leaf.node.storage) return leaf;
    } catch (error) {
      faultsOf(error);
    }
    return refuseNote(`${this.schema.layout.name} has no column ${name}`);
  }

  nameOf(leaf: LeafPlan, subscripts: readonly number[]): string {
    return `${this.names.get(leaf)}${subscripts.length > 0 ? `(${subscripts.join(",")})` : ""}`;
  }

  named(text: string): Cell {
    if (text.length > MOST_NAME_LENGTH) refuseNote(`no column has a name of ${text.length} characters`);
    const [, name = text, list] = /^(.*)\(([\d,]+)\)$/.exec(text) ?? [];
    const leaf = this.leaves.get(nameKey(name)) ?? this.otherLeaf(name);
    const subscripts = list?.split(",").map(Number) ?? [];
    const { tables } = leaf.node;
    const isElement = (table: Node, depth: number): boolean =>
      subscripts[depth] >= 1 && subscripts[depth] <= occursOf(table).max;
    if (subscripts.length !== tables.length || !tables.every(isElement)) refuseNote(`there is no element ${text}`);
    return { leaf, subscripts, offset: targetOf(leaf.node, subscripts).offset };
  }

  /** A cell's bytes as `decode` sees them in a spread record: text that is a variable table ends at its count. */
  inUse(bytes: Uint8Array, { leaf: { sizedBy, storage }, subscripts }: Cell, wide: Uint8Array): Uint8Array {
    const variable = sizedBy && variableTablesOf(this.schema).byNode.get(sizedBy);
    if (!variable) return bytes;
    const { counter } = variable;
    const count = readCount(wide, targetOf(counter, subscripts.slice(0, counter.tables.length)).offset, variable);
    const padded = repeated(padOf(storage), bytes.length).slice();
    padded.set(bytes.subarray(0, Math.max(0, count) * occursOf(sizedBy).stride));
    return padded;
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
