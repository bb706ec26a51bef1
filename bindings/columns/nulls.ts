// Which contents of an item make its value null.

import type { Storage } from "../items/storage.js";
import type { Pattern, ReadField } from "../kernel/columns/read.js";
import { HIGH_VALUES_FLAG, LOW_VALUES_FLAG, ZERO_FLAG } from "../kernel/kernel.js";
import { plainByte, SENTINELS, sentinelPatterns } from "../rules/sentinels.js";
import { repeatText } from "../rules/store/text.js";
import { holdsCharacters, type LeafShape } from "./leaf-type.js";

/** Bytes that are no value are null in any case, so a number needs no flags: where it has a value, that counts. */
export function defaultNullFlags(leaf: LeafShape & { readonly storage: Storage }): number {
  return holdsCharacters(leaf) ? LOW_VALUES_FLAG | HIGH_VALUES_FLAG : 0;
}

export function readFieldOf(storage: Storage, offset: number, nullFlags: number): ReadField {
  return { offset, length: storage.descriptor.length, patterns: sentinelPatterns(storage), nullFlags };
}

/** Text may also be null for being ZEROS, which DBCS does not have. */
export function textPatternsOf(storage: Storage, nullFlags: number): readonly Pattern[] {
  const sentinels = sentinelPatterns(storage);
  if (!(nullFlags & ZERO_FLAG) || storage.textClass === "dbcs") return sentinels;
  return [...sentinels, { flag: ZERO_FLAG, bytes: repeatText({ kind: "figurative", name: "zero" }, storage) }];
}

/** A move to its group leaves these in a varying field, and in its length too. */
export function overlongPatternsOf({ rules, prefix }: Storage): Pattern[] {
  return prefix ? SENTINELS.map((one) => ({ flag: one.flag, bytes: Uint8Array.of(plainByte(one, rules)) })) : [];
}
