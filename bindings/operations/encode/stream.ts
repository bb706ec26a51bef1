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
 * const layout = parseLayout("01 R. 05 NAME PIC XX VALUE 'Al'. 05 AMOUNT PIC 999 COMP-3.");
 * const bytes = [];
 * for await (const chunk of encode(layout, Buffer.from("AMOUNT\n12\n"))) bytes.push(...chunk);
 * bytes; // => [0xc1, 0x93, 0x01, 0x2f]
 */
export function encode(layout: Layout, source: ByteSource, options: EncodeOptions = {}): EncodeStream {
  return streamOf(encoding, layout, source, options, noRows());
}
