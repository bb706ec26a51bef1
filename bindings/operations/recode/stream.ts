// The library's `recode`: from any source of bytes to the bytes of a file for another dialect, code page or format.

import type { Diagnostic } from "../../errors.js";
import type { ByteSource } from "../../framing/input.js";
import type { Layout } from "../../layout/layout.js";
import type { RejectedRecord } from "../decode/options.js";
import { type ResultStream, type StreamOptions, streamOf } from "../stream.js";
import { noCounts, type RecodeCounts, type RecodingOptions, recoding } from "./operation.js";

/** What `recode` takes. */
export interface RecodeOptions extends RecodingOptions, StreamOptions<RejectedRecord> {}

/** What became of the records. `read` is always `written` plus `rejected`. */
export interface RecodeSummary extends RecodeCounts {
  warnings: Diagnostic[];
}

/** The bytes of a data file, in chunks that are the caller's to keep. It can be read once. */
export interface RecodeStream extends ResultStream<RecodeSummary> {}

/**
 * Rewrites records field by field for another dialect, code page or record format, in bounded memory.
 *
 * @example
 * const [from, to] = ["ibm", "gnucobol"].map((name) => parseLayout("01 R PIC XX.", dialect(name)));
 * const bytes = [];
 * for await (const chunk of recode(from, Uint8Array.of(0xc1, 0x93), { to })) bytes.push(...chunk);
 * String.fromCharCode(...bytes); // => "Al"
 */
export function recode(layout: Layout, source: ByteSource, options: RecodeOptions): RecodeStream {
  return streamOf(recoding, layout, source, options, noCounts());
}
