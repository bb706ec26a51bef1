// The library's `decode`: from any source of records to a stream of CSV, JSON Lines, Arrow or Parquet.

import type { ByteSource } from "../../framing/input.js";
import type { Layout } from "../../layout/layout.js";
import type { ReaderOptions } from "../record-reader.js";
import { type ResultStream, type StreamOptions, streamOf } from "../stream.js";
import { decoding } from "./operation.js";
import { type DecodeSummary, noCounts, type RejectedRecord, type RowOptions } from "./options.js";

/** What `decode` takes: how the records are read, and how they are written. */
export interface DecodeOptions extends ReaderOptions, RowOptions, StreamOptions<RejectedRecord> {}

/** The output's bytes, in chunks that are the caller's to keep. It can be read once. */
export interface DecodeStream extends ResultStream<DecodeSummary> {}

/**
 * Converts records in bounded memory. Nothing is read until the stream is.
 *
 * @example
 * const layout = parseLayout("01 R. 05 N PIC 99.");
 * const chunks = [];
 * for await (const chunk of decode(layout, Uint8Array.of(0xf4, 0xf2), { format: "csv" })) chunks.push(chunk);
 * await new Blob(chunks).text(); // => "N\n42\n"
 */
export function decode(layout: Layout, source: ByteSource, options: DecodeOptions = {}): DecodeStream {
  return streamOf(decoding, layout, source, options, noCounts());
}
