// The library's `decode`: from any source of records to a stream of CSV, JSON Lines, Arrow or Parquet.

import { type Checks, checkedLater, checkFunction, checkShape, listOf } from "../../arguments.js";
import { planTypes } from "../../batch/record-types.js";
import { joinBytes } from "../../encoding/charset.js";
import { fail } from "../../errors.js";
import { sizeOf } from "../../formats/file-format.js";
import { withWarnings } from "../../framing/batch-views.js";
import type { Frame, FrameOptions } from "../../framing/frames.js";
import {
  type ByteSource,
  checkReadOptions,
  type ReadOptions,
  readOptionChecks,
  readSourceFrames,
} from "../../framing/read-batches.js";
import type { Layout } from "../../layout/layout.js";
import { schemaOf } from "../../layout/schema.js";
import { Decoder } from "./decoder.js";
import {
  type DecodeSettings,
  type DecodeSummary,
  emptySummary,
  type RejectedRecord,
  type RowOptions,
  rowChecks,
} from "./options.js";

/** What `decode` takes: how the records are read, and how they are written. */
export interface DecodeOptions extends ReadOptions, RowOptions {
  /** The other level 01s that `types` may name. */
  readonly layouts?: readonly Layout[];
  /** Told of each record that `onInvalid: "reject"` leaves out. If it returns a promise, the stream waits for that. */
  readonly onReject?: (record: RejectedRecord) => unknown;
}

/** The output's bytes, in chunks that are the caller's to keep. It can be read once. */
export interface DecodeStream extends AsyncIterable<Uint8Array> {
  /** Complete once the last chunk has been read. */
  readonly summary: Readonly<DecodeSummary>;
}

async function* partsOf(
  layouts: readonly Layout[],
  frames: AsyncIterable<Frame>,
  settings: DecodeSettings & Pick<DecodeOptions, "onReject">,
  summary: DecodeSummary,
): AsyncGenerator<Uint8Array> {
  const decoder = await Decoder.create(layouts, settings);
  const [envelope, ...others] = decoder.envelopes();
  if (others.length > 0)
    fail("INVALID_ARGUMENT", "only JSON Lines holds several types in one stream; decode each in turn");
  if (envelope.head.length > 0) yield envelope.head;
  for await (const next of decoder.pieces(withWarnings(frames, summary.warnings), summary)) {
    if ("rejects" in next) {
      for (const reject of next.rejects) await settings.onReject?.(reject);
      continue;
    }
    const { parts, description } = next.piece;
    envelope.add({ size: sizeOf(parts), description });
    yield joinBytes(parts);
  }
  yield* envelope.tail();
}

/** Converts records in bounded memory. Nothing is read until the stream is. */
export function decode(layout: Layout, source: ByteSource, options: DecodeOptions = {}): DecodeStream {
  const schema = schemaOf(layout);
  const { length } = schema.layout;
  const readChecks = readOptionChecks(length);
  const checks: Checks<DecodeOptions> = {
    ...readChecks,
    ...rowChecks(),
    layouts: listOf(checkedLater<Layout>),
    onReject: checkFunction,
  };
  const checked = checkShape(options, "options", checks);
  const { format = "jsonl", types: texts, onInvalid, onReject } = checked;
  if ((onInvalid === "reject") !== (onReject !== undefined)) {
    fail("INVALID_ARGUMENT", 'onInvalid "reject" and onReject go together');
  }
  const layouts = [schema.layout, ...(checked.layouts ?? []).filter(({ name }) => name !== layout.name)];
  const readOptions = checkReadOptions(
    Object.fromEntries(Object.entries(checked).filter(([key]) => key in readChecks)),
    length,
  );
  const longest = texts ? planTypes(layouts, texts).length : length;
  const frameOptions: FrameOptions = {
    ...readOptions,
    ...(longest > length && { recordLength: Math.max(longest, readOptions.recordLength ?? 0) }),
    types: texts && { layouts, texts },
  };
  const summary = emptySummary();
  const settings = { ...checked, recordFormat: readOptions, isMerged: texts !== undefined && format === "jsonl" };
  const chunks = partsOf(layouts, readSourceFrames(source, schema, frameOptions), settings, summary);
  return { summary, [Symbol.asyncIterator]: () => chunks };
}
