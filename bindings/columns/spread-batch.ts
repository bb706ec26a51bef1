// Spreads every record of a batch over its variable tables, and closes them up again.

import type { BatchState } from "../batch/state.js";
import { Spreader } from "./spread.js";

/** What cannot be found, being past a table's count or behind an invalid counter, stays as `spread` has it. */
export function spreadOut({ schema, bytes, stride, count, lengths }: BatchState, spread: BatchState): void {
  const spreader = new Spreader(schema);
  for (let record = 0; record < count; record++) {
    spreader.spread(bytes, spread.bytes, record * stride, lengths?.[record] ?? stride, record * spread.stride);
  }
}

/**
 * The reverse. `cutShort` is told of each record that stops early: how far into the spread record it reaches, and the
 * absence of its invalid counter, or 0 if the record is too short.
 */
export function closeUp(
  spread: BatchState,
  { schema, bytes, stride, count, lengths }: BatchState,
  cutShort?: (record: number, reach: number, absence: number) => void,
): void {
  const spreader = new Spreader(schema);
  for (let record = 0; record < count; record++) {
    const size = lengths?.[record] ?? stride;
    const reach = spreader.closeUp(spread.bytes, bytes, record * stride, size, record * spread.stride);
    if (reach.spread < schema.layout.length) cutShort?.(record, reach.spread, reach.absence);
  }
}
