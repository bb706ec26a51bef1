// Goes through the elements that a field without subscripts stands for, as far as any record has them.

import type { Column } from "../kernel/kernel.js";
import { elementOf, endOf, type Target, targetOf } from "../layout/names.js";
import { isFixed } from "../layout/route.js";
import { Locator } from "./locator.js";
import { type BatchState, bitsOfBlock, cachedBlock, eachBlock, hasShortRecord } from "./state.js";
import type { FieldTarget } from "./targets.js";

/** The elements in use of the target's outermost open table, or an absence. Invalid counters are warned of. */
export function elementCounts(locator: Locator, target: Target, selected?: Uint8Array): Int32Array {
  const { open, subscripts, fullTables } = target;
  const counts = locator.counts({ ...targetOf(open[0], subscripts), fullTables });
  locator.warnAbsent(target.node.field.name, counts, { selected, short: false });
  return counts;
}

/** Gives subscripts to all of a target's open tables but the innermost `spared`. */
export function eachElement<Whole extends Target>(
  locator: Locator,
  target: Whole,
  selected: Uint8Array | undefined,
  spared: number,
  visit: (element: Whole) => void,
): void {
  if (target.open.length <= spared) {
    visit(target);
    return;
  }
  const most = elementCounts(locator, target, selected).reduce((left, right) => Math.max(left, right), 0);
  for (let subscript = 1; subscript <= most; subscript++) {
    eachElement(locator, elementOf(target, subscript), selected, spared, visit);
  }
}

/** Lets `change` rewrite each element in the selected records that have it: in place, or in a copy that then goes back. */
export function changeElements(
  state: BatchState,
  target: FieldTarget,
  selected: Uint8Array | undefined,
  change: (column: Column, count: number, selected?: Uint8Array) => void,
): void {
  const isInPlace = isFixed(state.schema, target) && !hasShortRecord(state, endOf(target));
  const isNamed = target.open.length === 0;
  const size = isInPlace && isNamed ? state.count : cachedBlock(state, target.storage.descriptor.length);
  eachBlock(state, size, (block, first) => {
    const bits = selected && bitsOfBlock(selected, first, block.count);
    const locator = new Locator(block);
    eachElement(locator, target, bits, 0, (element) => {
      const field = locator.find(element);
      if (isInPlace) return change(field.column, block.count, bits);
      const { column } = locator.copy(field, undefined, 0);
      const present = locator.having(field, bits);
      change(column, block.count, present);
      locator.scatter(column, field, present);
      if (present !== bits)
        locator.warnLacking(target.name, field, { selected: bits, pastCount: isNamed, short: isNamed });
    });
  });
}
