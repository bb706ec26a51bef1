// A frame's batch as the inner operations take it, and its records under the layout of one of their types.

import type { BatchState } from "../batch/state.js";
import { addWarning, type Diagnostic } from "../errors.js";
import { kernelFor } from "../kernel/backend.js";
import { type Schema, schemaOf } from "../layout/schema.js";
import type { Batch } from "../records/batch.js";
import { BatchMethods } from "../records/methods.js";

export function stateOf({ layout, backend, bytes, stride, count, lengths, start, warnings }: Batch): BatchState {
  const warn = (warning: Diagnostic): void => addWarning(warnings as Diagnostic[], warning);
  return { schema: schemaOf(layout), kernel: kernelFor(backend), bytes, stride, count, lengths, start, warn };
}

/** A batch of no records, on which a call is checked before any data is read. */
export function emptyBatch(schema: Schema): BatchMethods {
  return new BatchMethods({
    schema,
    kernel: kernelFor("js"),
    bytes: new Uint8Array(0),
    stride: schema.layout.length,
    count: 0,
  });
}

/** Runs `work` on the same bytes under another layout. Its warnings go to `batch`. */
export function under<Result>(batch: Batch, schema: Schema, work: (view: Batch) => Result): Result {
  if (schema.layout === batch.layout) return work(batch);
  const state = stateOf(batch);
  const view = new BatchMethods({ ...state, schema }, batch.start);
  const result = work(view);
  for (const warning of view.warnings) addWarning(batch.warnings as Diagnostic[], warning);
  return result;
}
