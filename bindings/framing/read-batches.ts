// The library's reader of data: from any source of bytes to batches.

import {
  type Checks,
  checkBoolean,
  checkInteger,
  checkShape,
  checkString,
  integerIn,
  listOf,
  oneOf,
} from "../arguments.js";
import type { BackendOption } from "../batch/backend-option.js";
import { planTypes } from "../batch/record-types.js";
import { fail } from "../errors.js";
import { MAX_LENGTH } from "../items/descriptor.js";
import { checkBackend } from "../kernel/backend.js";
import type { Layout } from "../layout/layout.js";
import { type Schema, schemaOf } from "../layout/schema.js";
import type { Batch } from "../records/batch.js";
import type { Frame, FrameOptions } from "./frames.js";
import { type ByteSource, holdErrors, sourceOf } from "./input.js";
import { formatRange, parseRange } from "./range.js";
import { readFrames } from "./read-frames.js";
import { checkCombination, type ReadFormat, readFormatChecks } from "./record-format.js";

export type { ByteSource };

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
  /** For data that looks like another record format. Streams warn by default, and so do calls that write no file. */
  readonly onWrongFormat?: "warn" | "fail";
  /** The data is not tried under other record formats. */
  readonly force?: boolean;
}

/** What tells each record's type: for its length under `recfm: "typed"`, and for the fields that `padText` goes by. */
export interface TypedFormat {
  /** Each is `NAME WHEN CONDITION`, as `Batch.types` takes it. */
  readonly types?: readonly string[];
  /** The other level 01s that they may name. */
  readonly layouts?: readonly Layout[];
}

export function typedChecks(): Checks<TypedFormat> {
  return { types: listOf(checkString), layouts: listOf((layout) => schemaOf(layout as Layout).layout) };
}

/** The format with its types, and with room for the longest. */
export function withTypes<Format extends ReadFormat>(
  format: Format,
  main: Layout,
  { types: texts, layouts: others = [] }: TypedFormat,
): Format & Pick<FrameOptions, "types"> {
  if (!texts) return format;
  const layouts = [main, ...others.filter(({ name }) => name !== main.name)];
  const recordLength = Math.max(format.recordLength ?? main.length, planTypes(layouts, texts).length);
  return { ...format, recordLength, types: { layouts, texts } };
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
    onWrongFormat: oneOf("warn", "fail"),
    force: checkBoolean,
  };
}

export function checkReadOptions(options: unknown, layoutLength: number): ReadOptions & FrameOptions {
  const checked = checkShape(options, "options", readOptionChecks(layoutLength));
  checkCombination(checked);
  if (checked.range !== undefined && (checked.skip !== undefined || checked.limit !== undefined))
    fail("INVALID_ARGUMENT", "a range says which records to read, so it goes without skip and limit");
  return checked.onWrongFormat === "fail" ? { ...checked, writes: true } : checked;
}

/** Where a batch came from, so that `writeBatches` can frame its records as they were. */
export interface BatchFraming {
  frame: Frame;
  readonly format: ReadFormat;
}

export const framings: WeakMap<Batch, BatchFraming> = /* @__PURE__ */ new WeakMap();

export async function* batchesFrom(
  layout: Layout,
  options: unknown,
  framesOf: (schema: Schema, options: FrameOptions) => AsyncIterable<Frame>,
): AsyncGenerator<Batch, void, undefined> {
  const schema = schemaOf(layout);
  const { length } = schema.layout;
  const { types, layouts, ...read } = checkShape<ReadOptions & TypedFormat>(options, "options", {
    ...readOptionChecks(length),
    ...typedChecks(),
  });
  const format = withTypes(checkReadOptions(read, length), schema.layout, { types, layouts });
  let last: BatchFraming | undefined;
  for await (const frame of framesOf(schema, format)) {
    if (frame.batch.count > 0) {
      last = { frame, format };
      framings.set(frame.batch, last);
      yield frame.batch;
    } else if (last) last.frame = { ...last.frame, trailer: frame.trailer };
  }
}

export async function* readSourceFrames(
  bytes: ByteSource,
  schema: Schema,
  options: FrameOptions,
  isEager = false,
): AsyncGenerator<Frame> {
  const source = sourceOf(bytes);
  try {
    yield* readFrames(source, schema, options, isEager);
  } finally {
    await source.close();
  }
}

/**
 * Reads records from a stream in bounded memory. Every batch uses the same buffer, so it is good only until the next
 * one is asked for; `batch.take()` makes a copy that lasts.
 *
 * @example
 * const layout = parseLayout("01 R PIC X(9).");
 * for await (const batch of readBatches(layout, Uint8Array.of(0, 5, 0, 0, 0xc1), { recfm: "v" })) {
 *   [...batch.lengths]; // => [1]
 * }
 */
export function readBatches(
  layout: Layout,
  source: ByteSource,
  options: ReadOptions & TypedFormat = {},
): AsyncGenerator<Batch, void, undefined> {
  holdErrors(source);
  return batchesFrom(layout, options, (schema, checked) => readSourceFrames(source, schema, checked, true));
}
