// The family of kernels that spread many records over their variable tables, or close them up.

import type { Family } from "../../backend.js";
import type { Counter } from "../../kernel-variable.js";
import { moveRecords } from "../../wasm/columns/write/spread.js";

/** A table whose unused elements a stored record lacks. */
export interface SpreadTable {
  readonly offset: number;
  readonly stride: number;
  readonly max: number;
  /** How many tables it lies in, and its counter does. */
  readonly depth: number;
  readonly counterDepth: number;
  readonly counterOffset: number;
  readonly counter?: Counter;
  readonly inner: readonly SpreadTable[];
}

/** Stored record i lies from `starts[i]` up to `ends[i]`, and spread record i at i times `wideStride`. */
export interface RecordMove {
  readonly isSpreading: boolean;
  readonly stored: Uint8Array;
  readonly wide: Uint8Array;
  readonly wideStride: number;
  readonly count: number;
  readonly starts: Int32Array | Uint32Array;
  /** Each is replaced by how far the move came into the spread record. */
  readonly ends: Int32Array | Uint32Array;
}

export interface SpreadKernel {
  /** A short cut for the walk of a `Spreader` over records of `length` bytes. It may decline, with nothing done. */
  moveRecords?(tables: readonly SpreadTable[], length: number, move: RecordMove): boolean;
}

export const SPREAD_KERNELS: Family<SpreadKernel> = { simd: { moveRecords }, js: {} };
