// Finds the values that were stored, but that the way their file is read would hide: by a length or by a condition.

import type { Chooser } from "../../batch/chooser.js";
import { Locator } from "../../batch/locator.js";
import { matchTypes } from "../../batch/record-types.js";
import type { BatchState } from "../../batch/state.js";
import { holdsCharacters } from "../../columns/leaf-type.js";
import { hasMovingItems, Spreader } from "../../columns/spread.js";
import { advise } from "../../errors.js";
import type { TypeRows } from "../../formats/rows.js";
import { claimedSize, lengthFieldOf } from "../../framing/recfm/length-field.js";
import type { Context } from "../../framing/recfm/recfm.js";
import { defaultSizes } from "../../framing/record-sizes.js";
import { hasBit } from "../../kernel/operands.js";
import { displayName } from "../../layout/names.js";
import { isWithin } from "../../layout/route.js";
import { padOf } from "../../rules/store/text.js";
import { type CellFault, eachValue, placeOf } from "./cells.js";
import type { EncodedBatch } from "./record-builder.js";

/** Where each record ends, as a place in its spread form. */
function spreadEnds(stored: BatchState, sizes: Uint32Array): Uint32Array {
  const { schema, bytes, stride } = stored;
  const used = new Locator(stored).bytesInUse();
  const [spreader, wide] = [hasMovingItems(schema) && new Spreader(schema), new Uint8Array(stride)];
  return sizes.map((size, row) => {
    if (size >= used[row]) return stride;
    return spreader ? spreader.spread(bytes, wide, row * stride, size).spread : size;
  });
}

/** The values that lie past the end that a record's length field gives it. Text that loses only padding is counted. */
export function cellsPastLength(
  { spread, placed }: EncodedBatch,
  stored: BatchState,
  context: Context,
  padText = false,
): CellFault[] {
  const { schema, bytes, stride, warn } = spread;
  const field = lengthFieldOf(context);
  const sizes = defaultSizes(stored, context);
  const ends = spreadEnds(stored, sizes);
  const shortest = ends.reduce((least, end) => Math.min(least, end), stride);
  const faults: CellFault[] = [];
  for (const column of placed.leaves) {
    const { node, storage, offset } = column.leaf;
    const { length } = storage.descriptor;
    const isLength = offset === field.offset && offset + length === field.end;
    if (!isLength && (shortest === stride || (node.tables.length === 0 && offset + length <= shortest))) continue;
    const pad = holdsCharacters(column.leaf) ? padOf(storage) : undefined;
    let count = 0;
    eachValue(column, stride, (index, at, row) => {
      if (isLength && claimedSize(field, bytes, row * stride) === field.adjust) count++;
      let cut = Math.max(at, row * stride + ends[row]);
      if (cut >= at + length) return;
      while (pad && cut < at + length && bytes[cut] === pad[(cut - at) % pad.length]) cut++;
      if (cut === at + length) {
        if (!padText) count++;
        return;
      }
      const message = `it lies past the end of its record, which ${field.name} makes ${sizes[row]} bytes long`;
      faults.push({ ...placeOf(node, at, stride), fault: { code: "TRUNCATED", message }, cell: { column, index } });
    });
    const wording = isLength
      ? { message: "it was set to the record's length in place of 0" }
      : advise`${field.name} ends the record within this text's padding; read it back with ${{ padText: true }}`;
    if (count > 0)
      warn({ code: isLength ? "INVALID_VALUE" : "SHORT_RECORD", item: displayName(schema, node), ...wording, count });
  }
  return faults;
}

export function warnOfConditions(chooser: Chooser, { type, count, placed }: TypeRows, state: BatchState): void {
  const { warn, stride, schema } = state;
  const strays = chooser.plan ? count - matchTypes(state, chooser.plan).types[type].count : 0;
  if (strays > 0) {
    const message = "the record does not meet its type's condition, and will be read back as another";
    warn({ code: "INVALID_DATA", item: chooser.types[type].name, message, count: strays });
  }
  if (chooser.types[type].overlays.length === 0) return;
  for (const [item, holds] of chooser.holding(state, type)) {
    let hidden = 0;
    for (const column of placed.leaves.filter(({ leaf }) => isWithin(leaf.node, item))) {
      eachValue(column, stride, (_index, _at, row) => {
        if (!hasBit(holds, row)) hidden++;
      });
    }
    const message = "a value was stored although its overlay does not hold, and will be read back as a null";
    if (hidden > 0) warn({ code: "INVALID_DATA", item: displayName(schema, item), message, count: hidden });
  }
}
