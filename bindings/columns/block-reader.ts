// Reads the planned columns of a block of records, in a workspace that is used again for each block.

import type { BatchState } from "../batch/state.js";
import { fail } from "../errors.js";
import { kernelsFor } from "../kernel/backend.js";
import {
  AS_TEXT,
  allocateWords,
  COUNT_BYTES,
  NULL,
  UNUSED,
  type ValueBuffers,
  type ValueField,
  type Workspace,
} from "../kernel/columns/read.js";
import { READ_KERNELS } from "../kernel/columns/read-family.js";
import type { Backend } from "../kernel/kernel.js";
import { hasBit } from "../kernel/operands.js";
import { isVariableGroup } from "../layout/route.js";
import type { Node, Schema } from "../layout/schema.js";
import { occursOf, variableTablesOf } from "../layout/variable-tables.js";
import { blockRecords, blockSpace, MAX_WORKSPACE_BYTES } from "./block-size.js";
import { mostBytesOf, type ReadSettings, valueBytesOf, valueFieldOf } from "./leaf-column.js";
import { endAtCount, Level, pickElement, tableCounter } from "./levels.js";
import { BlockMasks, isOverlay, type Mask } from "./masks.js";
import { type ColumnPlan, type LeafPlan, type ListPlan, leavesOf, type Member, type StructPlan } from "./plan.js";
import { hasMovingItems, Spreader } from "./spread.js";

/** A leaf's values, or a table's counts, for each item of a level. */
export interface ValueSource {
  readonly node: Node;
  readonly leaf?: LeafPlan;
  readonly level: Level;
  readonly workspace: Workspace;
  readonly buffers: ValueBuffers;
  /** The flags of the block's values, ORed. */
  seen: number;
}

export type BlockColumn =
  | { readonly kind: "leaf"; readonly plan: LeafPlan; readonly source: ValueSource }
  | { readonly kind: "list"; readonly plan: ListPlan; readonly source: ValueSource; readonly element: BlockColumn }
  | BlockStruct;

export interface BlockStruct {
  readonly kind: "struct";
  readonly level: Level;
  readonly members: readonly { readonly name: string; readonly column: BlockColumn }[];
  /** Of a group that a mask can make null as a whole: its flags say where. */
  readonly presence?: ValueSource;
}

/** The items for which a part of the plan is read. */
interface Scope {
  /** Those in which an overlay does not hold are not in use. */
  readonly level: Level;
  /** The same, but for those that are to be null. */
  readonly shown: Level;
  readonly applied: readonly Mask[];
}

export class BlockReader {
  readonly workspace: Workspace;
  /** The block's records, but for those that were not selected. */
  readonly rows: Level;
  /** The index in the batch of each row. */
  readonly indexes: Int32Array;
  readonly columns: BlockStruct;
  readonly sources: ValueSource[] = [];
  private readonly steps: (() => void)[] = [];
  private readonly counted = new Map<Level, Map<Node, ValueSource>>();
  private readonly hiddenLevels = new Map<Level, Map<string, Level>>();
  private readonly fields: ReadonlyMap<LeafPlan, ValueField>;
  private readonly masks: BlockMasks;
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
    const recordBytes = (isSpread ? 2 : 1) * capacity * schema.layout.length;
    const space = blockSpace(schema, plan, settings, capacity) + moreSpace(capacity);
    if (2 * recordBytes + space > MAX_WORKSPACE_BYTES)
      fail("LIMIT_EXCEEDED", "the columns of one record could take more than 2 GiB; choose some of its fields");
    const leaves = leavesOf(plan);
    const fields = leaves.map((leaf) => valueFieldOf(leaf, settings.nullFlagsOf(leaf), settings));
    this.fields = new Map(leaves.map((leaf, index) => [leaf, fields[index]]));
    this.workspace = kernelsFor(READ_KERNELS, backend).workspace(recordBytes, fields, space);
    this.rows = new Level(this.workspace, capacity);
    this.indexes = new Int32Array(capacity);
    this.masks = new BlockMasks(settings.masks ?? [], this.indexes);
    this.columns = this.addStruct(plan, { level: this.rows, shown: this.rows, applied: [] });
    if (!isSpread) return;
    this.spreader = new Spreader(schema);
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
    const { records } = this.workspace;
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
    if (row > 0) records.set(bytes.subarray(first * stride, indexes[row - 1] * stride + length), copiedAt);
    this.spread();
    this.masks.start(state, first, count);
    for (const step of this.steps) step();
  }

  /** Moves the rows from where they were copied to the start of the workspace, with every table at its full size. */
  private spread(): void {
    const { spreader, workspace } = this;
    if (!spreader) return;
    const { count, starts, ends } = this.rows;
    const { records, backend } = workspace;
    const { length } = this.schema.layout;
    const moved = { stored: records, wide: records, wideStride: length, count, starts, ends };
    spreader.moveRecords({ isSpreading: true, ...moved }, backend);
    for (let row = 0; row < count; row++) {
      starts[row] = row * length;
      ends[row] += row * length;
    }
  }

  private newSource(node: Node, level: Level, leaf?: LeafPlan): ValueSource {
    const { workspace, settings } = this;
    const hasOffsets = !leaf || valueBytesOf(leaf, settings) === AS_TEXT;
    const buffers = {
      flags: workspace.allocate(4 * Math.ceil(level.capacity / 4)),
      values: workspace.allocate(level.capacity * (leaf ? mostBytesOf(leaf, settings) : COUNT_BYTES)),
      offsets: allocateWords(workspace, hasOffsets ? level.capacity + 1 : 0),
    };
    return { node, leaf, level, workspace, buffers, seen: 0 };
  }

  private addSource(source: ValueSource, read: () => number): ValueSource {
    this.sources.push(source);
    this.steps.push(() => {
      source.seen = read();
    });
    return source;
  }

  private countsOf(table: Node, level: Level): ValueSource {
    const known = this.counted.get(level) ?? new Map<Node, ValueSource>();
    let source = known.get(table);
    if (source) return source;
    source = this.newSource(table, level);
    this.counted.set(level, known.set(table, source));
    return this.addSource(source, tableCounter(this.schema, table, level, this.workspace, source.buffers));
  }

  /** The same items, with the ends that `step` gives them. */
  private withOwnEnds(level: Level, step: (own: Level) => void): Level {
    const own = new Level(this.workspace, level.capacity, level.outer, level);
    this.steps.push(() => step(own));
    return own;
  }

  /** The same items, but those that the masks make null are not in use. Columns with the same masks share them. */
  private hidden(level: Level, masks: readonly Mask[]): Level {
    if (masks.length === 0) return level;
    const key = this.masks.keyOf(masks);
    const known = this.hiddenLevels.get(level) ?? new Map<string, Level>();
    const found = known.get(key) ?? this.withOwnEnds(level, (own) => this.masks.hide(masks, level, own));
    this.hiddenLevels.set(level, known.set(key, found));
    return found;
  }

  private masked(scope: Scope, masks: readonly Mask[]): Scope {
    const fresh = masks.filter((mask) => !scope.applied.includes(mask));
    if (fresh.length === 0) return scope;
    const level = this.hidden(scope.level, fresh.filter(isOverlay));
    return { level, shown: this.hidden(scope.shown, fresh), applied: [...scope.applied, ...fresh] };
  }

  private addStruct({ members }: StructPlan, scope: Scope): BlockStruct {
    const columnOf = (member: Member): BlockColumn =>
      this.add(member.plan, member.node, this.pickElements(member, scope));
    return {
      kind: "struct",
      level: scope.level,
      members: members.map((member) => ({ name: member.name, column: columnOf(member) })),
    };
  }

  /** Only a record's members have subscripts. A table's count is read only where its overlay holds. */
  private pickElements({ node, subscripts }: Member, scope: Scope): Scope {
    return subscripts.reduce((around, subscript, depth) => {
      const table = node.tables[depth];
      const { level: outer, applied } = this.masked(around, this.masks.bearingOn(table, depth).filter(isOverlay));
      const { offsets } = this.countsOf(table, outer).buffers;
      const level = new Level(this.workspace, outer.capacity, outer);
      this.steps.push(() => pickElement(outer, offsets, occursOf(table).stride, level, subscript));
      return { level, shown: level, applied };
    }, scope);
  }

  private addPresence(node: Node, { level, shown }: Scope): ValueSource {
    const source = this.newSource(node, level);
    const { flags } = source.buffers;
    source.seen = NULL;
    this.steps.push(() => {
      for (let index = 0; index < shown.count; index++) flags[index] = shown.ends[index] === UNUSED ? NULL : 0;
    });
    return source;
  }

  private addLeaf(leaf: LeafPlan, { level, shown }: Scope): ValueSource {
    const { node, sizedBy } = leaf;
    if (!sizedBy && isVariableGroup(this.schema, node)) {
      fail("NOT_ALLOWED", "a group of variable length cannot be a column of text", { item: node.field.name });
    }
    const counts = sizedBy && this.countsOf(sizedBy, shown).buffers;
    const items = counts ? this.withOwnEnds(shown, (own) => endAtCount(shown, counts, sizedBy, own)) : shown;
    const source = this.newSource(node, level, leaf);
    const read = this.workspace.reader(this.fields.get(leaf) as ValueField, source.buffers);
    return this.addSource(source, () => read(items));
  }

  private add(plan: ColumnPlan, node: Node, outer: Scope): BlockColumn {
    const scope = this.masked(outer, this.masks.bearingOn(node, outer.level.depth));
    if (plan.kind === "leaf") return { kind: "leaf", plan, source: this.addLeaf(plan, scope) };
    if (plan.kind === "struct")
      return { ...this.addStruct(plan, scope), presence: scope === outer ? undefined : this.addPresence(node, scope) };
    const { shown, applied } = scope;
    const source = this.countsOf(plan.table, shown);
    const level = new Level(this.workspace, shown.capacity * plan.max, shown);
    this.steps.push(() => this.workspace.listElements(shown, source.buffers.offsets, plan.stride, level));
    return { kind: "list", plan, source, element: this.add(plan.element, node, { level, shown: level, applied }) };
  }
}
