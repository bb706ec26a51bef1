// Reads a data file, a pipe or standard input as frames or batches.

import { statSync } from "node:fs";
import { open } from "node:fs/promises";
import { checkString } from "../arguments.js";
import { FigurativeError, faultsOf } from "../errors.js";
import { BATCH_BYTES, type Frame, type FrameOptions } from "../framing/frames.js";
import { StreamInput } from "../framing/input.js";
import { batchesOf, checkReadOptions, type ReadOptions } from "../framing/read-batches.js";
import { readFrames } from "../framing/read-frames.js";
import type { Layout } from "../layout/layout.js";
import { type Schema, schemaOf } from "../layout/schema.js";
import type { Batch } from "../records/batch.js";
import { FileInput, type Progress } from "./file-input.js";
import { refuseIo } from "./io-errors.js";

export type { Progress };

export interface ReadingManner {
  /** Data that looks like another format is an error, and not a warning. */
  readonly writes?: boolean;
}

async function* chunksOf(path: string): AsyncGenerator<Uint8Array> {
  const buffer = new Uint8Array(BATCH_BYTES);
  const file = await open(path);
  try {
    for (;;) {
      const { bytesRead } = await file.read(buffer, 0, buffer.length, null);
      if (bytesRead === 0) return;
      yield buffer.subarray(0, bytesRead);
    }
  } finally {
    await file.close();
  }
}

async function* counted(chunks: AsyncIterable<Uint8Array>, progress: Progress | undefined): AsyncGenerator<Uint8Array> {
  let done = 0;
  for await (const chunk of chunks) {
    done += chunk.length;
    progress?.(done, undefined);
    yield chunk;
  }
}

function openInput(path: string, options: FrameOptions, progress: Progress | undefined): FileInput | StreamInput {
  if (path === "-") return new StreamInput(counted(process.stdin, progress), options, false);
  const stats = statSync(path);
  // Some file systems give the size 0 for a file that they make up as it is read.
  if (stats.isFile() && stats.size > 0) return new FileInput(path, options, progress);
  return new StreamInput(counted(chunksOf(path), progress), options, false);
}

/** Throws an error on, as one in reading this file. */
export function refuseReading(error: unknown, path: string): never {
  const file = path === "-" ? "standard input" : path;
  if (error instanceof FigurativeError) throw new FigurativeError(faultsOf(error, { file }));
  return refuseIo(error, "read", file);
}

/** The frames of a file, or of standard input for "-". A regular file seeks to a range, and past fixed records. */
export async function* readDataFile(
  path: string,
  schema: Schema,
  options: FrameOptions,
  progress?: Progress,
  { writes = options.writes }: ReadingManner = {},
): AsyncGenerator<Frame> {
  let input: FileInput | StreamInput | undefined;
  try {
    input = openInput(path, options, progress);
    yield* readFrames(input, schema, { ...options, writes });
  } catch (error) {
    refuseReading(error, path);
  } finally {
    await input?.close();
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
