// The entry "figurative/convert": the streams behind the converting commands. It needs nothing from Node.

export type { DecodeSummary, RejectedRecord, RowOptions } from "./operations/decode/options.js";
export { type ReadRecordsOptions, type RecordStream, readRecords } from "./operations/decode/read-records.js";
export { type DecodeOptions, type DecodeStream, decode } from "./operations/decode/stream.js";
export type { EncodeSummary, RejectedRow } from "./operations/encode/options.js";
export { type EncodeOptions, type EncodeStream, encode } from "./operations/encode/stream.js";
export { type Inspection, type InspectOptions, inspect } from "./operations/inspect/inspect.js";
export { type RecodeOptions, type RecodeStream, type RecodeSummary, recode } from "./operations/recode/stream.js";
