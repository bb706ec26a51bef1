// `encode`, the stream of records that the library offers.

import type { ByteSource } from "../../framing/input.js";
import type { Layout } from "../../layout/layout.js";
import { type ResultStream, type StreamOptions, streamOf } from "../stream.js";
import { encoding } from "./operation.js";
import { type EncodeSummary, type EncodingOptions, noRows, type RejectedRow } from "./options.js";

/** What `encode` takes: how the rows are read, and the format of the records. */
export interface EncodeOptions extends EncodingOptions, StreamOptions<RejectedRow> {}

/** The bytes of a data file, in chunks that are the reader's to keep. It can be read once. */
export interface EncodeStream extends ResultStream<EncodeSummary> {}

/**
 * Converts CSV, JSON Lines, Arrow IPC or Parquet to records, in bounded memory. Parquet is read from its end, so it is
 * held whole unless it is given as a Blob; `encodeFile` reads a file of any size. Nothing is read until the stream is.
 *
 * @example
 * const layout = parseLayout("01 R. 05 NAME PIC X(2). 05 AMOUNT PIC 999 COMP-3.");
 * const records = encode(layout, new TextEncoder().encode("NAME,AMOUNT\nAl,12\n"));
 * for await (const chunk of records) chunk.length; // => 4
 */
export function encode(layout: Layout, source: ByteSource, options: EncodeOptions = {}): EncodeStream {
  return streamOf(encoding, layout, source, options, noRows());
}
