// Reads the planned columns of a block of records, in a workspace that is used again for each block.

import type { BatchState } from "../batch/state.js";
import { fail } from "../errors.js";
import { AS_TEXT, allocateWords, type ValueBuffers, type Workspace } from "../kernel/columns/read.js";
import { BLOCK_BYTES, LEAST_BLOCK_RECORDS, MOST_BLOCK_BYTES, VALUE_WEIGHT } from "../kernel/columns/tuning.js";
import { workspaceFor } from "../kernel/columns/workspace.js";
import type { Backend } from "../kernel/kernel.js";
import { hasBit } from "../kernel/operands.js";
import { isVariableGroup } from "../layout/route.js";
import type { Node, Schema } from "../layout/schema.js";
import { occursOf, variableTablesOf } from "../layout/variable-tables.js";
import { cellCount } from "./cells.js";
import { leafColumnReader, mostBytesOf, type ReadSettings, valueBytesOf } from "./leaf-column.js";
import { Level, listElements, pickElement, tableCounter } from "./levels.js";
import type { ColumnPlan, LeafPlan, ListPlan, Member, StructPlan } from "./plan.js";
import { hasMovingItems, Spreader } from "./spreader.js";

/** A leaf's values, or a table's counts, for each item of a level. */
export interface Source {
  readonly node: Node;
  readonly leaf?: LeafPlan;
  readonly level: Level;
  readonly workspace: Workspace;
  readonly buffers: ValueBuffers;
  /** The flags of the block's values, ORed. */
  seen: number;
}

export type BlockColumn =
  | { readonly kind: "leaf"; readonly plan: LeafPlan; readonly source: Source }
  | { readonly kind: "list"; readonly plan: ListPlan; readonly source: Source; readonly element: BlockColumn }
  | BlockStruct;

export interface BlockStruct {
  readonly kind: "struct";
  readonly level: Level;
  readonly members: readonly { readonly name: string; readonly column: BlockColumn }[];
}

/** The most that the tables and descriptions of one leaf or table take, and the gaps between its buffers. */
const SOURCE_BYTES = 3072;
/** Flags and offsets, and a level's three arrays. */
const ITEM_BYTES = 17;

/** The most that a plan's buffers take for `count` items. */
function spaceFor(plan: ColumnPlan, count: number, settings: ReadSettings): number {
  if (plan.kind === "struct") {
    const own = ({ subscripts }: Member): number => subscripts.length * (SOURCE_BYTES + ITEM_BYTES * count);
    return plan.members.reduce((sum, member) => sum + own(member) + spaceFor(member.plan, count, settings), 0);
  }
  if (plan.kind === "leaf") return SOURCE_BYTES + count * (ITEM_BYTES + mostBytesOf(plan, settings));
  return SOURCE_BYTES + ITEM_BYTES * count * plan.max + spaceFor(plan.element, count * plan.max, settings);
}

/** About the bytes that a record and its values take. */
export function recordWeight({ layout }: Schema, plan: StructPlan): number {
  return Math.max(layout.length, VALUE_WEIGHT * cellCount(plan));
}

function blockRecords(schema: Schema, plan: StructPlan): number {
  const weight = recordWeight(schema, plan);
  const least = Math.min(LEAST_BLOCK_RECORDS, Math.floor(MOST_BLOCK_BYTES / weight));
  return Math.max(1, least, Math.floor(BLOCK_BYTES / weight));
}

export class BlockReader {
  readonly workspace: Workspace;
  /** The block's records, but for those that were not selected. */
  readonly rows: Level;
  /** The index in the batch of each row. */
  readonly indexes: Int32Array;
  readonly columns: BlockStruct;
  readonly sources: Source[] = [];
  private readonly steps: (() => void)[] = [];
  private readonly counted = new Map<Level, Map<Node, Source>>();
  private readonly spreader?: Spreader;

  /** `moreSpace` is the most that the caller will allocate in the workspace, for a block of so many records. */
  constructor(
    readonly schema: Schema,
    backend: Backend,
    readonly plan: StructPlan,
    readonly settings: ReadSettings,
    moreSpace = (_records: number): number => 0,
  ) {
    const capacity = blockRecords(schema, plan);
    const { sliding } = variableTablesOf(schema);
    const isSpread = hasMovingItems(schema);
    const ownSpace = (2 + sliding.length) * (SOURCE_BYTES + ITEM_BYTES * capacity);
    const space = ownSpace + spaceFor(plan, capacity, settings) + moreSpace(capacity);
    this.workspace = workspaceFor(backend, (isSpread ? 2 : 1) * capacity * schema.layout.length, space);
    this.rows = new Level(this.workspace, capacity);
    this.indexes = new Int32Array(capacity);
    this.columns = this.addStruct(plan, this.rows);
    if (!isSpread) return;
    this.spreader = new Spreader(schema, this.workspace.records);
    // A bad counter hides what is behind its table, whether or not the table is read.
    for (const { variable } of sliding) if (variable) this.countsOf(variable.node, this.rows);
  }

  /** The most records of a batch that one block takes. */
  capacityAt(stride: number): number {
    return Math.floor(((this.rows.capacity - 1) * this.schema.layout.length) / stride) + 1;
  }

  /** Reads the selected ones of `count` records from `first`. Precondition: `count` is within the capacity. */
  read(state: BatchState, first: number, count: number, selected?: Uint8Array): void {
    const { bytes, stride, lengths } = state;
    const { length } = this.schema.layout;
    const { rows, indexes, spreader } = this;
    const { starts, ends } = rows;
    const copiedAt = spreader ? rows.capacity * length : 0;
    let row = 0;
    for (let index = first; index < first + count; index++) {
      if (selected && !hasBit(selected, index)) continue;
      indexes[row] = index;
      starts[row] = copiedAt + (index - first) * stride;
      ends[row] = starts[row] + (lengths ? Math.min(length, lengths[index]) : length);
      row++;
    }
    rows.count = row;
    if (row > 0)
      this.workspace.records.set(bytes.subarray(first * stride, indexes[row - 1] * stride + length), copiedAt);
    for (row = 0; spreader && row < rows.count; row++) {
      ends[row] = spreader.spread(starts[row], ends[row] - starts[row], row * length);
      starts[row] = row * length;
    }
    for (const step of this.steps) step();
  }

  private addSource(node: Node, level: Level, leaf?: LeafPlan): Source {
    const { workspace, settings } = this;
    const hasOffsets = !leaf || valueBytesOf(leaf, settings) === AS_TEXT;
    const buffers = {
      flags: workspace.allocate(4 * Math.ceil(level.capacity / 4)),
      values: workspace.allocate(leaf ? level.capacity * mostBytesOf(leaf, settings) : 0),
      offsets: allocateWords(workspace, hasOffsets ? level.capacity + 1 : 0),
    };
    const source = { node, leaf, level, workspace, buffers, seen: 0 };
    const read = leaf
      ? leafColumnReader(workspace, leaf, settings, buffers)
      : tableCounter(this.schema, workspace.records, node, buffers);
    this.sources.push(source);
    this.steps.push(() => {
      source.seen = read(level);
    });
    return source;
  }

  private countsOf(table: Node, level: Level): Source {
    const known = this.counted.get(level) ?? new Map<Node, Source>();
    const source = known.get(table) ?? this.addSource(table, level);
    this.counted.set(level, known.set(table, source));
    return source;
  }

  private addStruct({ members }: StructPlan, level: Level): BlockStruct {
    const columnOf = (member: Member): BlockColumn => this.add(member.plan, this.pickElements(member, level));
    return {
      kind: "struct",
      level,
      members: members.map((member) => ({ name: member.name, column: columnOf(member) })),
    };
  }

  private pickElements({ node, subscripts }: Member, level: Level): Level {
    return subscripts.reduce((outer, subscript, depth) => {
      const table = node.tables[depth];
      const { offsets } = this.countsOf(table, outer).buffers;
      const inner = new Level(this.workspace, outer.capacity, outer);
      this.steps.push(() => pickElement(outer, offsets, occursOf(table).stride, inner, subscript));
      return inner;
    }, level);
  }

  private add(plan: ColumnPlan, level: Level): BlockColumn {
    if (plan.kind === "struct") return this.addStruct(plan, level);
    if (plan.kind === "leaf") {
      const { node } = plan;
      if (isVariableGroup(this.schema, node)) {
        fail("NOT_ALLOWED", "a group of variable length cannot be a column of text", { item: node.field.name });
      }
      return { kind: "leaf", plan, source: this.addSource(node, level, plan) };
    }
    const source = this.countsOf(plan.table, level);
    const inner = new Level(this.workspace, level.capacity * plan.max, level);
    this.steps.push(() => listElements(level, source.buffers.offsets, plan.stride, inner));
    return { kind: "list", plan, source, element: this.add(plan.element, inner) };
  }
}
