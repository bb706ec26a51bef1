// What converting one field means, and the figurative constants that any field may hold instead of a value.

import { byteOf } from "../../encoding/code-page.js";
import type { Storage } from "../../items/storage.js";
import type { FieldStep } from "../../kernel/recode.js";
import { HIGH_VALUE, LOW_VALUE } from "./pages.js";

/** Why a field could not be converted exactly. With `isDoubt` it was converted, but another reading is possible. */
export interface Trouble {
  readonly code: "INVALID_DATA" | "UNMAPPABLE_CHARACTER" | "TRUNCATED" | "SHORT_RECORD";
  readonly cause: string;
  readonly isDoubt?: boolean;
}

/** Writes all of `target`. In trouble, it writes the nearest that it can, which is what `keep` keeps. */
export type Convert = (source: Uint8Array, target: Uint8Array) => Trouble | undefined;

export interface Conversion {
  /** The usual case, for the kernel. */
  readonly step: FieldStep;
  /** Every case. */
  readonly convert: Convert;
  /** For the start of a field, in a record that ends there. Only text has one. */
  readonly convertPart?: Convert;
}

export function isAll(bytes: Uint8Array, byte: number): boolean {
  for (let at = 0; at < bytes.length; at++) if (bytes[at] !== byte) return false;
  return true;
}

/** A function that makes the target SPACES, LOW-VALUES or HIGH-VALUES if the source is, and returns whether it was. */
export function sentinelCarrier(
  from: Pick<Storage, "page">,
  to: Pick<Storage, "page">,
): (source: Uint8Array, target: Uint8Array) => boolean {
  const space = byteOf(from.page, " ");
  const targetSpace = byteOf(to.page, " ");
  return (source, target) => {
    const first = source[0];
    const isSentinel = (first === space || first === LOW_VALUE || first === HIGH_VALUE) && isAll(source, first);
    if (isSentinel) target.fill(first === space ? targetSpace : first);
    return isSentinel;
  };
}

export function sizesOf(from: Storage, to: Storage): { from: number; to: number } {
  return { from: from.descriptor.length, to: to.descriptor.length };
}

export const copyBytes: Convert = (source, target) => {
  target.set(source);
  return undefined;
};
