// The library's reader of data: from any source of bytes to batches.

import {
  type Checks,
  checkBoolean,
  checkBytes,
  checkInteger,
  checkShape,
  integerIn,
  isBytes,
  refuseArgument,
} from "../arguments.js";
import type { BackendOption } from "../batch/backend-option.js";
import { fail } from "../errors.js";
import { MAX_LENGTH } from "../items/descriptor.js";
import { checkBackend } from "../kernel/backend.js";
import type { Layout } from "../layout/layout.js";
import { type Schema, schemaOf } from "../layout/schema.js";
import type { Batch } from "../records/batch.js";
import type { Frame, FrameOptions } from "./frames.js";
import { StreamInput } from "./input.js";
import { formatRange, parseRange } from "./range.js";
import { readFrames } from "./read-frames.js";
import { checkCombination, type ReadFormat, readFormatChecks } from "./record-format.js";

/** A Node stream, a web stream, any other source of chunks, or all the bytes at once. */
export type ByteSource = AsyncIterable<Uint8Array> | Iterable<Uint8Array> | ReadableStream<Uint8Array> | Uint8Array;

/** What `readBatches` takes. */
export interface ReadOptions extends ReadFormat, BackendOption {
  /** Records to pass over first. */
  readonly skip?: number;
  /** The most records to read. */
  readonly limit?: number;
  /** In place of `skip` and `limit`: one of the ranges that `splitFile` gave for the same data and format. */
  readonly range?: string;
  /** A text field that a short record holds in part is read as padded with spaces. By default it is absent. */
  readonly padText?: boolean;
  /** The size of a batch, 512 KiB by default. A batch always holds at least one record. */
  readonly batchBytes?: number;
}

export function readOptionChecks(layoutLength: number): Checks<ReadOptions> {
  return {
    ...readFormatChecks(layoutLength),
    skip: checkInteger,
    limit: checkInteger,
    range: (value, name) => formatRange(parseRange(value, name)),
    padText: checkBoolean,
    batchBytes: integerIn(1, MAX_LENGTH),
    backend: checkBackend,
  };
}

export function checkReadOptions(options: unknown, layoutLength: number): ReadOptions {
  const checked = checkShape(options, "options", readOptionChecks(layoutLength));
  checkCombination(checked);
  if (checked.range !== undefined && (checked.skip !== undefined || checked.limit !== undefined))
    fail("INVALID_ARGUMENT", "a range says which records to read, so it goes without skip and limit");
  return checked;
}

/** Where a batch came from, so that `writeBatches` can frame its records as they were. */
export interface Origin {
  frame: Frame;
  readonly format: ReadFormat;
}

export const origins: WeakMap<Batch, Origin> = /* @__PURE__ */ new WeakMap();

export async function* batchesOf(
  frames: AsyncIterable<Frame>,
  format: ReadFormat,
): AsyncGenerator<Batch, void, undefined> {
  let last: Origin | undefined;
  for await (const frame of frames) {
    if (frame.batch.count > 0) {
      last = { frame, format };
      origins.set(frame.batch, last);
      yield frame.batch;
    } else if (last) last.frame = { ...last.frame, trailer: frame.trailer };
  }
}

async function* chunksOf(source: ByteSource): AsyncGenerator<Uint8Array> {
  if (isBytes(source)) yield source;
  else if (typeof source !== "object" || source === null)
    refuseArgument("the source", "a stream, an iterable of chunks or bytes", source);
  else if (Symbol.asyncIterator in source || Symbol.iterator in source) {
    for await (const chunk of source as AsyncIterable<unknown>) yield checkBytes(chunk, "each chunk of the stream");
  } else if ("getReader" in source) {
    // Not every browser's streams are iterable.
    const reader = (source as ReadableStream<Uint8Array>).getReader();
    try {
      for (let read = await reader.read(); !read.done; read = await reader.read())
        yield checkBytes(read.value, "each chunk of the stream");
    } finally {
      await reader.cancel().catch(() => {});
    }
  } else refuseArgument("the source", "a stream, an iterable of chunks or bytes", source);
}

/** Unless `isEager`, a frame waits for the next bytes, so that the last one with records has the trailer. */
export async function* readSourceFrames(
  source: ByteSource,
  schema: Schema,
  options: FrameOptions,
  isEager = false,
): AsyncGenerator<Frame> {
  const input = new StreamInput(chunksOf(source), options, isEager);
  try {
    yield* readFrames(input, schema, options);
  } finally {
    await input.close();
  }
}

/**
 * Reads records from a stream in bounded memory. Every batch uses the same buffer, so it is good only until the next
 * one is asked for; `batch.take()` makes a copy that lasts.
 */
export async function* readBatches(
  layout: Layout,
  source: ByteSource,
  options: ReadOptions = {},
): AsyncGenerator<Batch, void, undefined> {
  const schema = schemaOf(layout);
  const checked = checkReadOptions(options, schema.layout.length);
  yield* batchesOf(readSourceFrames(source, schema, checked, true), checked);
}
