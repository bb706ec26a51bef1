// The family of kernels that mend fields: `repair` and `replace`.

import type { Family } from "./backend.js";
import { replaceByte, stampFlagged } from "./js/repair.js";
import type { Column } from "./kernel.js";
import { replaceByte as simdReplaceByte, stampFlagged as simdStampFlagged } from "./wasm/repair.js";

export interface RepairKernels {
  replaceByte(target: Column, count: number, from: number, to: number, selected?: Uint8Array): void;
  /** Overwrites with `image` the field of each record whose flags have a bit of `wanted`, and returns how many do. */
  stampFlagged(target: Column, flags: Uint8Array, wanted: number, image: Uint8Array): number;
}

export const REPAIR_KERNELS: Family<RepairKernels> = {
  simd: { replaceByte: simdReplaceByte, stampFlagged: simdStampFlagged },
  js: { replaceByte, stampFlagged },
};
