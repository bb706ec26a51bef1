// Makes items null by conditions on their records: where an overlay does not hold, and for the option `nullIf`.

import { type BatchState, sliceOf } from "../batch/state.js";
import { UNUSED } from "../kernel/columns/read.js";
import { hasBit } from "../kernel/operands.js";
import type { Node } from "../layout/schema.js";
import type { Level } from "./levels.js";

export interface Mask {
  /** It and all the items in it are null. */
  readonly node: Node;
  /** The item is there, and is judged in each element of its tables. Otherwise its bytes are another's. */
  readonly isNullIf?: boolean;
  /** A bit for each record in which it is null. Nothing is none. */
  nullsIn(state: BatchState, subscripts: readonly number[]): Uint8Array | undefined;
}

/** Applies masks to one block after another. */
export class BlockMasks {
  private readonly byNode = new Map<Node, Mask[]>();
  /** For the block at hand, by how far the element is from the first. */
  private readonly found = new Map<Mask, Map<number, Uint8Array | undefined>>();
  private block?: BatchState;
  private first = 0;

  /** `indexes` has the index in its batch of each row of the block. */
  constructor(
    masks: readonly Mask[],
    private readonly indexes: Int32Array,
  ) {
    for (const mask of masks) this.byNode.set(mask.node, [...(this.byNode.get(mask.node) ?? []), mask]);
  }

  /** Those of an item and its groups that can be applied within `depth` of its tables. */
  bearingOn(item: Node, depth: number): Mask[] {
    const masks: Mask[] = [];
    for (let node: Node | undefined = item; node; node = node.parent) masks.push(...(this.byNode.get(node) ?? []));
    return masks.filter(({ isNullIf, node }) => !isNullIf || node.tables.length <= depth);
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
    const { indexes, first } = this;
    const { count } = level;
    const { ends } = hidden;
    hidden.count = count;
    ends.set(level.ends.subarray(0, count));
    for (const mask of count > 0 ? masks : []) {
      const isOneForAll = !mask.isNullIf || mask.node.tables.length === 0;
      const forAll = isOneForAll ? this.nullsOf(mask, level, 0) : undefined;
      for (let index = 0; index < count; index++) {
        const nulls = isOneForAll ? forAll : this.nullsOf(mask, level, index);
        if (nulls && hasBit(nulls, indexes[level.holderAt(0, index)] - first)) ends[index] = UNUSED;
      }
    }
  }

  private nullsOf(mask: Mask, level: Level, index: number): Uint8Array | undefined {
    const { node, isNullIf } = mask;
    const shift = isNullIf ? level.startAt(node.tables.length, index) - level.startAt(0, index) : 0;
    let known = this.found.get(mask);
    if (!known) {
      known = new Map();
      this.found.set(mask, known);
    }
    if (!known.has(shift))
      known.set(shift, mask.nullsIn(this.block as BatchState, isNullIf ? level.subscriptsAt(index, node) : []));
    return known.get(shift);
  }
}
