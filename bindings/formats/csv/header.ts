// From the names in a CSV header to the fields and table elements that they stand for.

import { cellsOf } from "../../columns/cells.js";
import { type LeafPlan, leavesOf, nameKey } from "../../columns/plan.js";
import { groupAsLeaf, memberNamed, recordPlanOf } from "../../columns/write/members.js";
import { fail, withDetails } from "../../errors.js";
import { displayName } from "../../layout/names.js";
import type { Schema } from "../../layout/schema.js";
import { occursOf } from "../../layout/variable-tables.js";
import { findColumn, isIgnored, isNotes, spellingsOf, typeNamed } from "../column-finder.js";
import { elementNumber } from "../elements.js";
import { type RowRequest, shown } from "../rows.js";

/** `element` counts from 0 through all the item's tables. */
export interface FieldColumn {
  readonly leaf: LeafPlan;
  readonly element: number;
}

export type CsvColumn = FieldColumn | "notes" | "ignored" | "unnamed";

/** With all its qualifiers. A longer cell is data, and is not searched. */
const MAX_NAME_LENGTH = 4096;

function fieldColumn(leaf: LeafPlan, subscripts: readonly number[]): FieldColumn {
  return { leaf, element: elementNumber(leaf.node, subscripts).number };
}

/** Names are taken apart, and not looked up among all of a row's cells, of which there may be a million. */
export class CsvNames {
  readonly type: number;
  private readonly schema: Schema;
  private readonly leaves: Map<string, LeafPlan>;
  /** Every cell, but only if qualifiers cannot tell all the items apart. */
  private readonly namesakes?: Map<string, FieldColumn>;
  private readonly items: Set<string>;

  constructor(private readonly request: RowRequest) {
    this.type = typeNamed(undefined, request);
    const { schema } = request.types[this.type];
    const plan = recordPlanOf(schema);
    const leaves = leavesOf(plan);
    this.schema = schema;
    this.leaves = new Map(leaves.map((leaf) => [nameKey(displayName(schema, leaf.node)), leaf]));
    if (this.leaves.size < leaves.length) {
      const cells = cellsOf(schema, plan);
      this.namesakes = new Map(cells.map((cell) => [nameKey(cell.header), fieldColumn(cell.leaf, cell.subscripts)]));
    }
    const elementary = schema.nodes.filter(({ children, field }) => children.length === 0 && !field.filler);
    this.items = new Set(elementary.map(({ field }) => nameKey(field.name)));
  }

  /** Whether a text is, or starts with, the name of an elementary item. */
  isLikely(name: string): boolean {
    const keys = name && name.length <= MAX_NAME_LENGTH ? spellingsOf(name, this.schema).map(nameKey) : [];
    return keys.some((key) => this.ownCell(key) || this.items.has(key.replace(/\s*\([\d\s,:]*\)$| OF [\w -]+$/, "")));
  }

  columnsOf(names: readonly string[], line: number): CsvColumn[] {
    const seen = new Map<unknown, number[]>();
    return names.map((name, index) =>
      withDetails({ line, column: index + 1 }, () => {
        const column = this.columnOf(name);
        if (column === "ignored" || column === "unnamed") return column;
        const [key, element] = column === "notes" ? [column, 0] : [identityOf(column.leaf), column.element];
        const indexes = seen.get(key) ?? [];
        if (element in indexes)
          fail(
            "AMBIGUOUS_NAME",
            `the columns ${shown(names[indexes[element]])} and ${shown(name)} name the same field`,
          );
        indexes[element] = index;
        seen.set(key, indexes);
        return column;
      }),
    );
  }

  columnOf(name: string): CsvColumn {
    if (isIgnored(name, this.request)) return "ignored";
    if (name.trim() === "") return "unnamed";
    if (isNotes(name, this.request)) return "notes";
    return findColumn(
      name,
      this.schema,
      this.request,
      (spelling) => this.ownCell(nameKey(spelling)) ?? this.otherCell(spelling),
    );
  }

  /** One that `decode` writes by default. */
  private ownCell(key: string): FieldColumn | undefined {
    if (this.namesakes) return this.namesakes.get(key);
    const [, item = key, list] = /^([^(]*)\((\d+(?:,\d+)*)\)$/.exec(key) ?? [];
    const [leaf, subscripts = []] = [this.leaves.get(item), list?.split(",").map(Number)];
    if (leaf?.node.tables.length !== subscripts.length) return undefined;
    const isElement = leaf.node.tables.every(
      (table, depth) => subscripts[depth] >= 1 && subscripts[depth] <= occursOf(table).max,
    );
    return isElement ? fieldColumn(leaf, subscripts) : undefined;
  }

  /** An item that redefines another, a part of an item, a group as text, or a name with other qualifiers. */
  private otherCell(name: string): FieldColumn {
    const { plan, node, subscripts } = memberNamed(this.schema, recordPlanOf(this.schema), undefined, name);
    if (plan.kind === "list") {
      fail(
        "INVALID_ARGUMENT",
        `it is in a table and needs a subscript, as in ${node.field.name}(${node.tables.map(() => 1)})`,
      );
    }
    return fieldColumn(plan.kind === "leaf" ? plan : groupAsLeaf(this.schema, node), subscripts);
  }
}

function identityOf({ node, offset, storage }: LeafPlan): unknown {
  return storage === node.storage ? node : `${node.field.name}:${offset}:${storage.descriptor.length}`;
}
