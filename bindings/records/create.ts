// Makes the main entry's batches.

import { bringInVariableKernels } from "../kernel/variable-family.js";
import type { Layout } from "../layout/layout.js";
import type { Batch } from "./batch.js";
import { type AllocateOptions, newRecords, recordsIn, type WrapOptions } from "./memory.js";
import { BatchMethods } from "./methods.js";

/**
 * New records, all bytes 00, in WebAssembly memory where there is some. The garbage collector frees them.
 *
 * @example
 * const layout = parseLayout("01 R. 05 NAME PIC XX VALUE 'Al'. 05 AMOUNT PIC 999 COMP-3.");
 * const batch = allocate(layout, 1000);
 * batch.initialize();
 * batch.read(999, "NAME"); // => "Al"
 */
export function allocate(layout: Layout, count: number, options?: AllocateOptions): Batch {
  bringInVariableKernels();
  return new BatchMethods(newRecords(layout, count, options));
}

/**
 * The caller's own bytes as records, worked on in place. They must be a whole number of records.
 *
 * @example
 * const layout = parseLayout("01 R. 05 NAME PIC XX VALUE 'Al'. 05 AMOUNT PIC 999 COMP-3.");
 * const batch = wrap(layout, Uint8Array.of(0xc1, 0x93, 0x40, 0x40));
 * batch.countWhere("BYTES OF AMOUNT = SPACES"); // => 1
 */
export function wrap(layout: Layout, buffer: Uint8Array, options?: WrapOptions): Batch {
  bringInVariableKernels();
  return new BatchMethods(recordsIn(layout, buffer, options));
}
