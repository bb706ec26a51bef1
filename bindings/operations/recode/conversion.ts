// What converting one field means.

import { type Storage, storageOf } from "../../items/storage.js";
import type { FieldStep } from "../../kernel/recode.js";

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

/** The item's bytes as text of its own code page, and under its own collating sequence. */
export function asText({ descriptor: { length, codePage, collated }, rules }: Storage): Storage {
  return storageOf({ type: "alphanumeric", length, codePage, collated }, rules);
}

export function sizesOf(from: Storage, to: Storage): { from: number; to: number } {
  return { from: from.descriptor.length, to: to.descriptor.length };
}

export const copyBytes: Convert = (source, target) => {
  target.set(source);
  return undefined;
};
