// Writes a list of strokes to records: as one patch if all their fields are fixed and whole, else one by one.

import type { Column } from "../kernel/kernel.js";
import type { ShiftedColumn } from "../kernel/kernel-variable.js";
import { constantColumn, hasBit } from "../kernel/operands.js";
import { repeated } from "../kernel/single/repeat.js";
import { MaskedImage } from "../layout/masked-image.js";
import { endOf, type Target } from "../layout/names.js";
import { isFixed, routeTo } from "../layout/route.js";
import type { Schema } from "../layout/schema.js";
import { inStages, type Stage, type Stroke } from "../layout/strokes.js";
import { hasShrinkingElements, occursOf, variableTablesOf } from "../layout/variable-tables.js";
import { eachElement, elementCounts } from "./elements.js";
import { Locator } from "./locator.js";
import { type Patch, patchOf, patchOfImage, writePatch } from "./patch.js";
import { type BatchState, bitsOfBlock, cachedBlock, eachBlock, hasShortRecord } from "./state.js";

export interface Change {
  readonly stages: readonly Stage[];
  /** All the strokes at once, if no counter bears on any. */
  readonly patch?: Patch;
  /** Where the layout has the first and the last byte that may be written. */
  readonly start: number;
  readonly end: number;
}

function joined(schema: Schema, strokes: readonly Stroke[]): Patch {
  if (strokes.length === 1 && strokes[0].target.open.length === 0) {
    const [{ target, pattern }] = strokes;
    return patchOf(target.offset, target.storage.descriptor.length, pattern);
  }
  const masked = new MaskedImage(schema.layout.length);
  for (const stroke of strokes) masked.put(stroke);
  return patchOfImage(masked);
}

export function planChange(schema: Schema, strokes: readonly Stroke[]): Change {
  const start = strokes.reduce((least, { target }) => Math.min(least, target.offset), schema.layout.length);
  const end = strokes.reduce((most, { target }) => Math.max(most, endOf(target)), start);
  const patch = strokes.every(({ target }) => isFixed(schema, target)) ? joined(schema, strokes) : undefined;
  return { stages: inStages(schema, strokes), patch, start, end };
}

export function applyChange(state: BatchState, { stages, patch, start, end }: Change, selected?: Uint8Array): void {
  if (patch && !hasShortRecord(state, end)) {
    writePatch(state, patch, selected);
    return;
  }
  eachBlock(state, cachedBlock(state, end - start), (block, first) => {
    const bits = selected && bitsOfBlock(selected, first, block.count);
    const locator = new Locator(block);
    for (const stage of stages) {
      for (const stroke of stage) writeStroke(locator, stroke, bits);
      locator.forgetCounters();
    }
  });
}

/** Whether the elements of a target's innermost table are a stride apart and of one length, in every record. */
function isEvenRow(schema: Schema, target: Target): boolean {
  const table = target.open.at(-1);
  if (!table || hasShrinkingElements(variableTablesOf(schema), table)) return false;
  return !routeTo(schema, target, "receiver").group;
}

function writeStroke(locator: Locator, stroke: Stroke, selected?: Uint8Array): void {
  const { target, name } = stroke;
  const isRow = isEvenRow(locator.state.schema, target);
  const { image, mask } = imageOf(stroke, isRow);
  const isSingle = target.open.length === 0;
  if (isSingle && locator.scatterBehind(image.bytes, routeTo(locator.state.schema, target, "receiver"), selected))
    return;
  const isNamed = name !== undefined && isSingle;
  const report = { selected, pastCount: isNamed, short: isNamed };
  eachElement(locator, target, selected, isRow ? 1 : 0, (element) => {
    const field = isRow ? rowOf(locator, element, selected) : locator.find(element, "receiver");
    const absent = locator.scatter(image, field, selected, mask);
    if (absent > 0) locator.warnLacking(name ?? target.node.field.name, field, report);
    if (stroke.textLength && field.lengths && !isRow) warnCut(locator, stroke, field, selected);
  });
}

/** The plan's own warning is for a literal that is too long for the group at its greatest. */
function warnCut(
  locator: Locator,
  { name, textLength = 0 }: Stroke,
  field: ShiftedColumn,
  selected?: Uint8Array,
): void {
  const offsets = locator.offsets(field);
  let count = 0;
  field.lengths?.forEach((length, record) => {
    if (length < textLength && offsets[record] >= 0 && (!selected || hasBit(selected, record))) count++;
  });
  if (count > 0)
    locator.state.warn({ code: "TRUNCATED", item: name, message: "the text is longer than the group now is", count });
}

/** All the elements of one table as one field, which ends with the last whole one that each record has. */
function rowOf(locator: Locator, target: Target, selected?: Uint8Array): ShiftedColumn {
  const { column, shifts, recordLengths } = locator.follow(routeTo(locator.state.schema, target));
  const { stride } = occursOf(target.open[0]);
  const lengths = elementCounts(locator, target, selected);
  for (let record = 0; record < lengths.length; record++) {
    let count = lengths[record];
    if (recordLengths) {
      const room = recordLengths[record] - column.offset + (shifts?.[record] ?? 0);
      count = Math.min(count, Math.floor((room - column.length) / stride) + 1);
    }
    lengths[record] = count > 0 ? (count - 1) * stride + column.length : 0;
  }
  return { column: { ...column, length: endOf(target) - target.offset }, shifts, lengths };
}

interface StrokeImage {
  readonly image: Column;
  readonly mask?: Uint8Array;
}

const images = new WeakMap<Stroke, StrokeImage>();

function imageOf(stroke: Stroke, isRow: boolean): StrokeImage {
  let known = images.get(stroke);
  if (known) return known;
  const { target, pattern } = stroke;
  if (isRow) {
    const row = { ...target, offset: 0, open: target.open.slice(-1) };
    const masked = new MaskedImage(endOf(row));
    masked.put({ target: row, pattern });
    known = { image: constantColumn(masked.image), mask: masked.mask.includes(0) ? masked.mask : undefined };
  } else known = { image: constantColumn(repeated(pattern, target.storage.descriptor.length)) };
  images.set(stroke, known);
  return known;
}
