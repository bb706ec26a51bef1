// Makes the core entry's batches.

import type { Layout } from "../layout/layout.js";
import type { CoreBatch } from "./core-batch.js";
import { CoreMethods } from "./core-methods.js";
import { type AllocateOptions, newRecords, recordsIn, type WrapOptions } from "./memory.js";

/**
 * New records, all bytes 00, in WebAssembly memory where there is some. The garbage collector frees them.
 */
export function allocate(layout: Layout, count: number, options?: AllocateOptions): CoreBatch {
  return new CoreMethods(newRecords(layout, count, options));
}

/**
 * The caller's own bytes as records, worked on in place. They must be a whole number of records.
 */
export function wrap(layout: Layout, buffer: Uint8Array, options?: WrapOptions): CoreBatch {
  return new CoreMethods(recordsIn(layout, buffer, options));
}
