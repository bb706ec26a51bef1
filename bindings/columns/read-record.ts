// Reads one record as a plain object. It is a block of one record, whose values are taken as text.

import { checkIndex } from "../batch/record-index.js";
import type { BatchState } from "../batch/state.js";
import { FaultTally } from "./block-faults.js";
import { type ReadColumnsOptions, readerFor } from "./read.js";
import { objectsOf, type RecordObject, type RecordValue } from "./record-objects.js";

export type { RecordValue };

export function readRecord(state: BatchState, index: number, options: ReadColumnsOptions = {}): RecordObject {
  checkIndex(state, index);
  const reader = readerFor(state, options, true);
  reader.read(state, index, 1);
  const tally = new FaultTally(reader);
  tally.add(state.start);
  tally.report(state.warn);
  return objectsOf(reader.columns)[0];
}
