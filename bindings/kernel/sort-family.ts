// The family of kernels that write sort keys and order them.

import type { Family } from "./backend.js";
import { writeKeys } from "./js/sort/keys.js";
import { sortKeys } from "./js/sort/radix.js";
import type { Column, NumberFormat } from "./kernel.js";
import { sortKeys as simdSortKeys, writeKeys as simdWriteKeys } from "./wasm/sort.js";

/** Text has `weights`, and a binary number its `format`. With neither, the column is a number's `digitsProjection`. */
export interface KeyPart {
  readonly weights?: Uint8Array;
  readonly format?: NumberFormat;
  readonly descending: boolean;
}

export interface SortKernels {
  /** Writes one part of each record's key, so that keys compare as unsigned bytes. */
  writeKeys(part: KeyPart, fields: Column, count: number, keys: Column): void;
  /** The stable order of the keys that `write` puts in the buffer it is given. */
  sortKeys(width: number, count: number, write: (keys: Uint8Array) => void, order: Uint32Array): void;
}

export const SORT_KERNELS: Family<SortKernels> = {
  simd: { writeKeys: simdWriteKeys, sortKeys: simdSortKeys },
  js: { writeKeys, sortKeys },
};
