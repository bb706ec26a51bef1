// Makes items null by conditions on their records: where an overlay does not hold, and for the option `nullIf`.

import { type BatchState, sliceOf } from "../batch/state.js";
import { UNUSED } from "../kernel/columns/read.js";
import type { Node } from "../layout/schema.js";
import type { Level } from "./levels.js";

export interface Mask {
  /** It and all the items in it are null. */
  readonly node: Node;
  /** The item is there, and is judged in each element of its tables. Otherwise its bytes are another's. */
  readonly isNullIf?: boolean;
  /** A bit for each record in which it is null. */
  nullsIn(state: BatchState, subscripts: readonly number[]): Uint8Array;
}

export function isOverlay({ isNullIf }: Mask): boolean {
  return !isNullIf;
}

/** Applies masks to one block after another. */
export class BlockMasks {
  private readonly byNode = new Map<Node, Mask[]>();
  /** For the block at hand, by how far the element is from the first. */
  private readonly found = new Map<Mask, Uint8Array[]>();
  private readonly numbers: ReadonlyMap<Mask, number>;
  private block?: BatchState;
  private first = 0;

  /** `indexes` has the index in its batch of each row of the block. */
  constructor(
    masks: readonly Mask[],
    private readonly indexes: Int32Array,
  ) {
    this.numbers = new Map(masks.map((mask, index) => [mask, index]));
    for (const mask of masks) this.byNode.set(mask.node, [...(this.byNode.get(mask.node) ?? []), mask]);
  }

  /** Those of an item and its groups that can be applied within `depth` of its tables. */
  bearingOn(item: Node, depth: number): Mask[] {
    const masks: Mask[] = [];
    for (let node: Node | undefined = item; node; node = node.parent) masks.push(...(this.byNode.get(node) ?? []));
    return masks.filter(({ isNullIf, node }) => !isNullIf || node.tables.length <= depth);
  }

  /** Text that is equal for the same masks. */
  keyOf(masks: readonly Mask[]): string {
    return masks.map((mask) => this.numbers.get(mask)).join();
  }

  start(state: BatchState, first: number, count: number): void {
    if (this.byNode.size === 0) return;
    // A state of its own, since a mask may keep what it found for one.
    this.block = { ...sliceOf(state, first, count) };
    this.first = first;
    this.found.clear();
  }

  /** Gives `hidden` the ends of `level`, but marks the items that a mask makes null as not in use. */
  hide(masks: readonly Mask[], level: Level, hidden: Level): void {
    hidden.count = level.count;
    hidden.ends.set(level.ends.subarray(0, level.count));
    for (const mask of masks) this.apply(mask, level, hidden.ends);
  }

  private apply(mask: Mask, level: Level, ends: Int32Array): void {
    const { indexes, first } = this;
    const { count, depth, holders, starts } = level;
    const tables = mask.isNullIf ? mask.node.tables.length : 0;
    const rowStarts = level.outerAt(0).starts;
    const known = this.found.get(mask) ?? [];
    this.found.set(mask, known);
    for (let index = 0; index < count; index++) {
      let row = index;
      if (depth > 0) row = depth === 1 ? holders[index] : level.holderAt(0, index);
      const shift = (tables === depth ? starts[index] : level.startAt(tables, index)) - rowStarts[row];
      known[shift] ??= mask.nullsIn(this.block as BatchState, tables > 0 ? level.subscriptsAt(index, mask.node) : []);
      const record = indexes[row] - first;
      // Nulls are as good as random, so there is no branch on them: UNUSED has every bit set.
      ends[index] |= UNUSED & -((known[shift][record >> 3] >> (record & 7)) & 1);
    }
  }
}
