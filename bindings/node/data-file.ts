// Reads a data file, a pipe or standard input as batches.

import { checkString } from "../arguments.js";
import { batchesOf, checkReadOptions, type ReadOptions } from "../framing/read-batches.js";
import { readFrames } from "../framing/read-frames.js";
import type { Layout } from "../layout/layout.js";
import { schemaOf } from "../layout/schema.js";
import type { Batch } from "../records/batch.js";
import { openSource } from "./file-source.js";

/** `readBatches` for a file. It reads straight into the batches' memory, and seeks to a `range`. */
export async function* readFileBatches(
  layout: Layout,
  path: string,
  options: ReadOptions = {},
): AsyncGenerator<Batch, void, undefined> {
  const schema = schemaOf(layout);
  const checked = checkReadOptions(options, schema.layout.length);
  const source = openSource(checkString(path, "the path"));
  try {
    yield* batchesOf(readFrames(source, schema, checked), checked);
  } finally {
    await source.close();
  }
}
