// The family of kernels that find the values whose bytes are not in the form that `encode` gives them.

import type { Family } from "./backend.js";
import type { Items } from "./columns/read.js";
import { findIrregularInJs } from "./js/irregular.js";
import { findIrregularInSimd } from "./wasm/irregular.js";

/** Regular bytes have one of up to 32 forms, and none of those that are vetoes. */
export interface FormsTest {
  readonly kind: "forms";
  /** For a byte of the field: for each of its values, a bit for each form that allows it. */
  readonly probes: readonly { readonly offset: number; readonly forms: Uint32Array }[];
  readonly vetoes: number;
}

/** Regular bytes are those of the image, wherever the mask is FF. */
export interface ImageTest {
  readonly kind: "image";
  readonly image: Uint8Array;
  readonly mask: Uint8Array;
}

interface Span {
  readonly offset: number;
  readonly size: number;
}

/** Regular text has no character whose bytes are all `byte`. */
export interface ByteTest extends Span {
  readonly kind: "byte";
  readonly byte: number;
  readonly unit: number;
}

/** A regular varying field has only padding behind its text and, with `trims`, none at the text's end. */
export interface PaddingTest extends Span {
  readonly kind: "padding";
  /** The offset is the prefix's, and the size that of the rest. */
  readonly prefix: number;
  readonly littleEndian: boolean;
  /** One character. */
  readonly pad: Uint8Array;
  readonly trims: boolean;
}

/** Regular text has only these double-byte codes and, in a mixed page, no more shift codes than it needs. */
export interface CodesTest extends Span {
  readonly kind: "codes";
  /** A bitmap, by the first byte plus 256 times the second. */
  readonly codes: Uint8Array;
  readonly isMixed: boolean;
}

export type RegularityTest = FormsTest | ImageTest | ByteTest | PaddingTest | CodesTest;

/** The indexes of the items that fail the test, good until the next call. Offsets count from each item's start. */
export type FindIrregular = (
  records: Uint8Array,
  items: Pick<Items, "starts" | "count">,
  test: RegularityTest,
) => ArrayLike<number>;

export const IRREGULAR_KERNELS: Family<FindIrregular> = { simd: findIrregularInSimd, js: findIrregularInJs };
