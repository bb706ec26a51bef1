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
import { BLOCK_BYTES, LEAST_BLOCK_RECORDS, MOST_BLOCK_BYTES, VALUE_WEIGHT } from "../kernel/columns/tuning.js";
import type { Backend } from "../kernel/kernel.js";
import { hasBit } from "../kernel/operands.js";
import { isVariableGroup } from "../layout/route.js";
import type { Node, Schema } from "../layout/schema.js";
import { occursOf, variableTablesOf } from "../layout/variable-tables.js";
import { cellCount } from "./cells.js";
import { mostBytesOf, type ReadSettings, valueBytesOf, valueFieldOf } from "./leaf-column.js";
import { endAtCount, Level, pickElement, tableCounter } from "./levels.js";
import { BlockMasks, type Mask } from "./masks.js";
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

/** The descriptions of one table or group, and the gaps between its buffers or a leaf's. */
const SOURCE_BYTES = 2048;
/** For each item: a leaf's flags and offsets, or a level's three arrays; and the ends that masks make. */
const ITEM_BYTES = 20;
/** All of those, and a count with its own starts. */
const COUNTED_ITEM_BYTES = 32 + COUNT_BYTES;
/** Positions and offsets are signed 32-bit numbers. */
const MAX_WORKSPACE_BYTES = 2 ** 31 - 1;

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
  readonly sources: ValueSource[] = [];
  private readonly steps: (() => void)[] = [];
  private readonly counted = new Map<Level, Map<Node, ValueSource>>();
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
    const ownSpace = (2 + sliding.length) * (SOURCE_BYTES + COUNTED_ITEM_BYTES * capacity);
    const space = ownSpace + spaceFor(plan, capacity, settings) + moreSpace(capacity);
    const recordBytes = (isSpread ? 2 : 1) * capacity * schema.layout.length;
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
    for (row = 0; spreader && row < rows.count; row++) {
      const { spread } = spreader.spread(records, records, starts[row], ends[row] - starts[row], row * length);
      ends[row] = row * length + spread;
      starts[row] = row * length;
    }
    this.masks.start(state, first, count);
    for (const step of this.steps) step();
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

  private masked(scope: Scope, node: Node): Scope {
    const masks = this.masks.bearingOn(node, scope.level.depth).filter((mask) => !scope.applied.includes(mask));
    if (masks.length === 0) return scope;
    const hidden = (level: Level, some: readonly Mask[]): Level =>
      some.length > 0 ? this.withOwnEnds(level, (own) => this.masks.hide(some, level, own)) : level;
    const overlays = masks.filter(({ isNullIf }) => !isNullIf);
    const level = hidden(scope.level, overlays);
    const shown = scope.shown === scope.level && overlays.length === masks.length ? level : hidden(scope.shown, masks);
    return { level, shown, applied: [...scope.applied, ...masks] };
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

  /** Only a record's members have subscripts, and no mask bears on the record's own scope. */
  private pickElements({ node, subscripts }: Member, scope: Scope): Scope {
    if (subscripts.length === 0) return scope;
    const level = subscripts.reduce((outer, subscript, depth) => {
      const table = node.tables[depth];
      const { offsets } = this.countsOf(table, outer).buffers;
      const inner = new Level(this.workspace, outer.capacity, outer);
      this.steps.push(() => pickElement(outer, offsets, occursOf(table).stride, inner, subscript));
      return inner;
    }, scope.level);
    return { ...scope, level, shown: level };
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
    const scope = this.masked(outer, node);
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

export type { ValueSource as Source };
