// From the names in a CSV header to the fields and table elements that they stand for.

import { type Cell, cellsOf } from "../../columns/cells.js";
import { nameKey } from "../../columns/plan.js";
import { groupAsLeaf, memberNamed, recordPlanOf } from "../../columns/write/members.js";
import { fail, withDetails } from "../../errors.js";
import type { Schema } from "../../layout/schema.js";
import { findColumn, isIgnored, isNotes, spellingsOf } from "../../operations/encode/columns.js";
import { type EncodeSettings, shown } from "../../operations/encode/options.js";

export type CsvColumn = Pick<Cell, "leaf" | "subscripts"> | "notes" | "ignored" | "unnamed";

export class CsvNames {
  private readonly cells: Map<string, Cell>;
  private readonly items: Set<string>;

  constructor(
    private readonly schema: Schema,
    private readonly settings: EncodeSettings,
  ) {
    this.cells = new Map(cellsOf(schema, recordPlanOf(schema)).map((cell) => [nameKey(cell.header), cell]));
    const elementary = schema.nodes.filter(({ children, field }) => children.length === 0 && !field.filler);
    this.items = new Set(elementary.map(({ field }) => nameKey(field.name)));
  }

  /** Whether a text is, or starts with, the name of an elementary item. */
  isLikely(name: string): boolean {
    const keys = spellingsOf(name).map(nameKey);
    return keys.some((key) => this.cells.has(key) || this.items.has(key.replace(/\s*\([\d\s,:]*\)$| OF [\w -]+$/, "")));
  }

  columnsOf(names: readonly string[], line: number): CsvColumn[] {
    const seen = new Map<string, string>();
    return names.map((name, index) =>
      withDetails({ file: this.settings.file, line, column: index + 1 }, () => {
        const column = this.columnOf(name);
        if (column === "ignored" || column === "unnamed") return column;
        const key = column === "notes" ? column : identityOf(column);
        const earlier = seen.get(key);
        if (earlier !== undefined)
          fail("AMBIGUOUS_NAME", `the columns ${shown(earlier)} and ${shown(name)} name the same field`);
        seen.set(key, name);
        return column;
      }),
    );
  }

  columnOf(name: string): CsvColumn {
    if (isIgnored(name, this.settings)) return "ignored";
    if (name.trim() === "") return "unnamed";
    if (isNotes(name)) return "notes";
    return findColumn(name, this.settings, (spelling) => this.cells.get(nameKey(spelling)) ?? this.otherCell(spelling));
  }

  /** An item that redefines another, a part of an item, a group as text, or a name with other qualifiers. */
  private otherCell(name: string): CsvColumn {
    const { plan, node, subscripts } = memberNamed(this.schema, recordPlanOf(this.schema), undefined, name);
    if (plan.kind === "list") {
      fail(
        "INVALID_ARGUMENT",
        `it is in a table and needs a subscript, as in ${node.field.name}(${node.tables.map(() => 1)})`,
      );
    }
    return { leaf: plan.kind === "leaf" ? plan : groupAsLeaf(this.schema, node), subscripts };
  }
}

function identityOf({ leaf, subscripts }: Pick<Cell, "leaf" | "subscripts">): string {
  return [leaf.node.field.name, leaf.offset, leaf.storage.descriptor.length, ...subscripts].join();
}
