// Runs the kernels down the columns of some records, and hands over each value that they leave.

import type { BatchState } from "../../batch/state.js";
import { kernelsFor } from "../../kernel/backend.js";
import { STORE_KERNELS } from "../../kernel/columns/write/family.js";
import { hasKernel, NOWHERE, type Places, placeAt, type StoreKernel } from "../../kernel/columns/write/store.js";
import { isNullAt } from "./leaf-values.js";
import type { PlacedLeaf } from "./placed-columns.js";
import { columnFieldOf } from "./stored-field.js";

/** Stores one value, whose field is at `at` in the records' bytes, or deals with why it cannot. */
export type Settle = (column: PlacedLeaf, index: number, at: number) => void;

/** All columns are stored in so many bytes of records before the next, while those are in the cache. */
const BLOCK_BYTES = 512 * 1024;
/** But never in so few records that the calls cost more than the values. */
const LEAST_BLOCK_RECORDS = 256;

export function storeKernelOf({ kernel }: BatchState): StoreKernel {
  return kernelsFor(STORE_KERNELS, kernel.backend);
}

function storeRange(state: BatchState, column: PlacedLeaf, first: number, end: number, settle: Settle): void {
  const { leaf, values, positions, displacement } = column;
  const { bytes, stride } = state;
  const places: Places = { bytes, offset: leaf.offset + displacement, stride, positions, first, end };
  const field = columnFieldOf(leaf.storage);
  if (values.stored && field && hasKernel(values.stored, field)) {
    const leftOver = (index: number): void => settle(column, index, placeAt(places, index));
    storeKernelOf(state).store(values.stored, values.validity, field, places, leftOver);
    return;
  }
  for (let index = first; index < end; index++) {
    const at = placeAt(places, index);
    if (at !== NOWHERE && !isNullAt(values, index)) settle(column, index, at);
  }
}

export function storeColumns(state: BatchState, placed: readonly PlacedLeaf[], settle: Settle): void {
  const blocks = Math.ceil(Math.min(state.bytes.length / BLOCK_BYTES, state.count / LEAST_BLOCK_RECORDS));
  for (let block = 0; block < blocks; block++) {
    for (const column of placed) {
      const size = 8 * Math.ceil(column.count / blocks / 8);
      const first = block * size;
      if (first < column.count) storeRange(state, column, first, Math.min(column.count, first + size), settle);
    }
  }
}
