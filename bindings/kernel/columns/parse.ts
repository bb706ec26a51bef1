// The kernels of assembly/columns/parse/, and the words that they share with their readers, which are their twins.

import type { Family } from "../backend.js";
import { scanner } from "../wasm/columns/parse.js";

export interface ParseKernels {
  /** A call that takes as many rows as it can, or nothing if the reader must take them all. Places count from `memory`. */
  scanner(kernel: "scanCsv" | "scanJson" | "cutRows", memory: Uint8Array, scan: Int32Array): (() => void) | undefined;
}

export const PARSE_KERNELS: Family<ParseKernels> = { simd: { scanner }, js: { scanner: () => undefined } };

/** The indexes of a `Scan`'s words. */
export const SCAN = {
  at: 0,
  end: 1,
  line: 2,
  rows: 3,
  capacity: 4,
  rowTable: 5,
  entries: 6,
  entryCount: 7,
  mirror: 8,
  delimiter: 9,
  skipsSpaces: 10,
  dropsGuard: 11,
  hasBackslashes: 12,
  words: 13,
} as const;

export const ROW = { start: 0, end: 1, line: 2, type: 3, words: 4 } as const;

/** `empty` is a column with no name, which must hold nothing. */
export const CSV_COLUMN_KINDS = { other: 0, empty: 1, text: 2 } as const;

export const JSON_TYPE = { prefix: 0, prefixLength: 1, root: 2, rows: 3, words: 4 } as const;

export const JSON_NODE = {
  kind: 0,
  key: 1,
  keyLength: 2,
  next: 3,
  inner: 4,
  multiplier: 5,
  addend: 6,
  max: 7,
  starts: 8,
  ends: 9,
  words: 10,
} as const;

export const JSON_KINDS = { leaf: 0, ignored: 1, object: 2, array: 3 } as const;
