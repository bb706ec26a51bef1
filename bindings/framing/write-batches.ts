// The library's writer of data: from batches to the bytes of a file in any record format.

import { type Checks, checkBytes, checkShape, refuseArgument } from "../arguments.js";
import { joinBytes } from "../encoding/charset.js";
import type { Layout } from "../layout/layout.js";
import { schemaOf } from "../layout/schema.js";
import type { Batch } from "../records/batch.js";
import { wrap } from "../records/create.js";
import { BatchMethods } from "../records/methods.js";
import { FrameWriter } from "./frame-writer.js";
import { type Frame, userHeaderOf, userTrailerOf } from "./frames.js";
import { written } from "./output.js";
import { framings, type TypedFormat, typedChecks, withTypes } from "./read-batches.js";
import { kindOf, type RecordFormat, type WriteFormat, writeFormatChecks } from "./record-format.js";

/** What `writeBatches` takes. */
export interface WriteOptions extends WriteFormat, TypedFormat {
  /** Bytes to put before the first record, in place of any that the batches were read with. */
  readonly header?: Uint8Array;
  /** Bytes to put after the last record, likewise. */
  readonly trailer?: Uint8Array;
}

/** Whether records that were read in one format can be written in the other with their own framing. */
function keepsFraming(read: RecordFormat, written: WriteOptions): boolean {
  const shared = ["rdwLength", "rdwByteOrder", "lineNulls"] as const;
  const asksForNew = written.blockSize !== undefined || written.lineEnd !== undefined;
  return !asksForNew && kindOf(read) === kindOf(written) && shared.every((key) => read[key] === written[key]);
}

function frameOf(batch: BatchMethods, options: WriteOptions): Frame {
  const read = framings.get(batch);
  if (!read) return { batch, header: options.header };
  const { frame, format } = read;
  const isKept = keepsFraming(format, options);
  const header = frame.continues ? frame.header : (options.header ?? userHeaderOf(frame, format));
  if (!isKept) return { batch, header, continues: frame.continues };
  const own = frame.header?.subarray(format.headerBytes ?? 0);
  return { ...frame, header: header && own && joinBytes([header, own]) };
}

function trailerAfter(batch: Batch | undefined, options: WriteOptions): Uint8Array | undefined {
  const read = batch && framings.get(batch);
  if (options.trailer || !read) return options.trailer;
  return keepsFraming(read.format, options) ? read.frame.trailer : userTrailerOf(read.frame, read.format);
}

/**
 * Gives the bytes of a file that holds the batches' records, in chunks that are the caller's to keep. The batches may
 * be of several layouts; `layout` is the longest. One that comes straight from `readBatches` keeps its file's header and
 * trailer, and in the same format also its blocks, line ends and deleted records.
 *
 * @example
 * const batch = wrap(parseLayout("01 R PIC X."), Uint8Array.of(0xc1));
 * const bytes = [];
 * for await (const chunk of writeBatches(batch.layout, [batch], { recfm: "v" })) bytes.push(...chunk);
 * bytes; // => [0, 5, 0, 0, 0xc1]
 */
export async function* writeBatches(
  layout: Layout,
  batches: Batch | Iterable<Batch> | AsyncIterable<Batch>,
  options: WriteOptions = {},
): AsyncGenerator<Uint8Array, void, undefined> {
  const schema = schemaOf(layout);
  const checks: Checks<WriteOptions> = {
    ...writeFormatChecks(schema.layout.length),
    ...typedChecks(),
    header: checkBytes,
    trailer: checkBytes,
  };
  const { types, layouts, ...checked } = checkShape(options, "options", checks);
  const all = batches instanceof BatchMethods ? [batches] : batches;
  if (!(Symbol.iterator in Object(all) || Symbol.asyncIterator in Object(all)))
    refuseArgument("the batches", "a batch or an iterable of batches", batches);
  yield* written(async (output) => {
    const writer = new FrameWriter(output, schema, withTypes(checked, schema.layout, { types, layouts }));
    let last: Batch | undefined;
    for await (const batch of all as AsyncIterable<Batch>) {
      if (!(batch instanceof BatchMethods)) refuseArgument("each of the batches", "a batch", batch);
      // Refuses a batch whose memory a stream has used again.
      batch.slice(0, 0);
      await writer.write(frameOf(batch, checked));
      last = batch;
    }
    if (!last) await writer.write({ batch: wrap(layout, new Uint8Array(0)) as BatchMethods, header: checked.header });
    await writer.finish(trailerAfter(last, checked));
  });
}
