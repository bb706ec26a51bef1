// Reads a data file, a pipe or standard input as frames or batches.

import { checkString } from "../arguments.js";
import type { Frame, FrameOptions } from "../framing/frames.js";
import { batchesOf, checkReadOptions, type ReadOptions } from "../framing/read-batches.js";
import { readFrames } from "../framing/read-frames.js";
import type { Layout } from "../layout/layout.js";
import { type Schema, schemaOf } from "../layout/schema.js";
import type { Batch } from "../records/batch.js";
import { openSource } from "./file-source.js";

export type Progress = (done: number, total: number | undefined) => void;

export async function* readDataFile(path: string, schema: Schema, options: FrameOptions): AsyncGenerator<Frame> {
  const source = openSource(path);
  try {
    yield* readFrames(source, schema, options);
  } finally {
    await source.close();
  }
}

/** `readBatches` for a file. It reads straight into the batches' memory, and seeks to a `range`. */
export async function* readFileBatches(
  layout: Layout,
  path: string,
  options: ReadOptions = {},
): AsyncGenerator<Batch, void, undefined> {
  const schema = schemaOf(layout);
  const checked = checkReadOptions(options, schema.layout.length);
  yield* batchesOf(readDataFile(checkString(path, "the path"), schema, checked), checked);
}
