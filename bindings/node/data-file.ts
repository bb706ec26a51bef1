// Reads a data file, a pipe or standard input as batches.

import { checkString } from "../arguments.js";
import { batchesFrom, type ReadOptions, type TypedFormat } from "../framing/read-batches.js";
import { readFrames } from "../framing/read-frames.js";
import type { Layout } from "../layout/layout.js";
import type { Batch } from "../records/batch.js";
import { openSource } from "./file-source.js";

/** `readBatches` for a file. It reads straight into the batches' memory, and seeks to a `range`. */
export function readFileBatches(
  layout: Layout,
  path: string,
  options: ReadOptions & TypedFormat = {},
): AsyncGenerator<Batch, void, undefined> {
  return batchesFrom(layout, options, async function* (schema, checked) {
    const source = openSource(checkString(path, "the path"));
    try {
      yield* readFrames(source, schema, checked);
    } finally {
      await source.close();
    }
  });
}
