// The family of kernels that move variable records between a file's bytes and a batch's slots.

import type { Family } from "./backend.js";
import { jsFramingKernels } from "./js/framing.js";
import { simdFramingKernels } from "./wasm/framing.js";

/** Slots side by side, and the sizes of their records. */
export interface SizedSlots {
  readonly bytes: Uint8Array;
  readonly stride: number;
  readonly sizes: Uint32Array;
}

/** How records behind big-endian descriptor words are put in slots. */
export interface Cutting {
  /** What a word's length counts of the word itself. */
  readonly own: number;
  readonly longest: number;
  readonly pad: number;
}

/** The SIMD ones need their bytes in one linear memory, and leave any others to their twins. */
export interface FramingKernels {
  /** Each piece is three numbers: its offset in `source`, its offset in `target`, and its size. */
  copyPieces(source: Uint8Array, target: Uint8Array, pieces: Uint32Array): void;
  /** Copies the records whose bits are set, side by side, and returns how many there are. */
  copySelected(records: Uint8Array, stride: number, selected: Uint8Array, target: Uint8Array): number;
  /** Fills `offsets` with the places of `byte` from `from` on, and returns how many it wrote. */
  findByte(bytes: Uint8Array, from: number, byte: number, offsets: Uint32Array): number;
  /** Takes records for as long as they are whole and plain, and returns how many. It may write 15 bytes past the slots. */
  cutDescribed(data: Uint8Array, slots: SizedSlots, cutting: Cutting): number;
  /** The reverse. Precondition: each size fits its word, and `target` has room for one more slot and 16 bytes. */
  joinDescribed(slots: SizedSlots, own: number, target: Uint8Array): void;
  /** Lowers each record's size for as long as its last byte is `pad`. */
  trimSizes(records: Uint8Array, stride: number, pad: number, sizes: Uint32Array): void;
}

export const FRAMING_KERNELS: Family<FramingKernels> = { simd: simdFramingKernels, js: jsFramingKernels };
