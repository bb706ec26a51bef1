// The work of `init`: writes one initialized record many times, in any record format.

import type { InitializeMode } from "../batch/initialize.js";
import { FrameWriter } from "../framing/frame-writer.js";
import type { Output } from "../framing/output.js";
import type { RecordFormat } from "../framing/record-format.js";
import type { BackendChoice } from "../kernel/backend.js";
import type { Schema } from "../layout/schema.js";
import { allocate } from "../records/create.js";
import type { BatchMethods } from "../records/methods.js";

const BATCH_BYTES = 1024 * 1024;

export interface InitOptions {
  readonly count: number;
  readonly mode: InitializeMode;
  readonly format: RecordFormat;
  readonly backend?: BackendChoice;
}

/** `progress` hears how many records have been written. */
export async function writeInitialized(
  output: Output,
  schema: Schema,
  { count, mode, format, backend }: InitOptions,
  progress: (records: number) => void,
): Promise<void> {
  const { layout } = schema;
  const capacity = Math.floor(BATCH_BYTES / (format.recordLength ?? layout.length));
  // Every record is the same, so one batch is made and written again and again.
  const batch = allocate(layout, Math.max(1, Math.min(count, capacity)), { backend });
  batch.initialize({ mode });
  const writer = new FrameWriter(output, schema, format);
  for (let written = 0; written < count; written += batch.count) {
    await writer.write({ batch: batch.slice(0, Math.min(batch.count, count - written)) as BatchMethods });
    progress(written);
  }
  await writer.finish();
}
