// Where the cells of a block of text rows are: for each field, a start and an end for every row and table element.

import type { LeafPlan } from "../../columns/plan.js";
import type { PlacedColumns } from "../../columns/write/placed-columns.js";
import type { LeafValue } from "../../columns/write/store-value.js";
import type { TextValues } from "../../kernel/columns/write/store.js";
import type { Node } from "../../layout/schema.js";
import { displacementsIn } from "../elements.js";
import type { RowTarget } from "../rows.js";

/** Cell i is that of element i modulo `elements`, in row i divided by `elements`. A start of -1 is a null. */
export interface Cells {
  readonly elements: number;
  readonly starts: Int32Array;
  readonly ends: Int32Array;
}

/** How a format spells its values. */
export interface Spelling extends Pick<TextValues, "mark"> {
  /** The longest fraction that a kernel may take in this field. */
  mostFraction(leaf: LeafPlan): number;
  valueOf(start: number, end: number, leaf: LeafPlan): LeafValue;
}

interface Entry extends Cells {
  readonly positions?: Uint32Array;
  subscripted: number;
}

export function isNumber({ valueKind }: LeafPlan): boolean {
  return valueKind === "number" || valueKind === "float";
}

export class Grid {
  private readonly leaves = new Map<unknown, Entry & { readonly leaf: LeafPlan }>();
  /** A list's length stands in its `starts`. */
  private readonly lists = new Map<Node, Entry>();
  private readonly all: Cells[] = [];
  private readonly positions = new Map<Node, Uint32Array>();

  constructor(
    private readonly target: RowTarget,
    private readonly spelling: Spelling,
  ) {}

  /** One cell a row that is no field's. */
  extraCells(elements = 1): Cells {
    const { memory, capacity } = this.target;
    const [starts, ends] = [memory.takeWords(capacity * elements, -1), memory.takeWords(capacity * elements)];
    this.all.push({ elements, starts, ends });
    return { elements, starts, ends };
  }

  /** `subscripted` is how many subscripts the column's name has. */
  cellsOf(leaf: LeafPlan, subscripted: number): Cells {
    const key = leaf.storage === leaf.node.storage ? leaf.node : `${leaf.offset}:${leaf.storage.descriptor.length}`;
    const entry = this.leaves.get(key) ?? { ...this.entryIn(leaf.node.tables), leaf };
    this.leaves.set(key, entry);
    entry.subscripted = Math.max(entry.subscripted, subscripted);
    return entry;
  }

  lengthsOf(table: Node, subscripted: number): Int32Array {
    const entry = this.lists.get(table) ?? this.entryIn(table.tables.slice(0, -1));
    this.lists.set(table, entry);
    entry.subscripted = Math.max(entry.subscripted, subscripted);
    return entry.starts;
  }

  /** Makes every cell of these rows a null. */
  clear(first: number, end: number): void {
    for (const { starts, elements } of this.all) starts.fill(-1, first * elements, end * elements);
  }

  placed(rows: number): PlacedColumns {
    const { spelling } = this;
    const { bytes } = this.target.memory;
    // No spread here: it costs microseconds, for every column of every block.
    const leaves = Array.from(this.leaves.values(), (entry) => {
      const { leaf, starts, ends, elements, positions, subscripted } = entry;
      const mostFraction = spelling.mostFraction(leaf);
      const stored: TextValues = { kind: "text", bytes, starts, ends, mark: spelling.mark, mostFraction };
      const valueAt = (index: number): LeafValue => spelling.valueOf(starts[index], ends[index], leaf);
      return { count: rows * elements, positions, displacement: 0, subscripted, leaf, values: { stored, valueAt } };
    });
    const lists = Array.from(this.lists, ([table, { elements, positions, subscripted, starts }]) => ({
      count: rows * elements,
      positions,
      displacement: 0,
      subscripted,
      table,
      lengths: starts,
    }));
    return { leaves, lists };
  }

  private entryIn(tables: readonly Node[]): Entry {
    const innermost = tables.at(-1);
    if (!innermost) return { ...this.extraCells(), subscripted: 0 };
    const positions = this.positions.get(innermost) ?? this.positionsIn(tables);
    this.positions.set(innermost, positions);
    return { ...this.extraCells(positions.length / this.target.capacity), positions, subscripted: 0 };
  }

  private positionsIn(tables: readonly Node[]): Uint32Array {
    const { memory, capacity, stride } = this.target;
    const displacements = displacementsIn(tables);
    const { buffer, byteOffset, length } = memory.takeWords(capacity * displacements.length);
    const positions = new Uint32Array(buffer, byteOffset, length);
    for (let row = 0, cell = 0; row < capacity; row++) {
      for (const displacement of displacements) positions[cell++] = row * stride + displacement;
    }
    return positions;
  }
}
