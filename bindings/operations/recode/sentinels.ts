// Keeps a field that holds SPACES, LOW-VALUES or HIGH-VALUES at that, whatever bytes the target has for it.

import { currentSize, type Storage } from "../../items/storage.js";
import { SPACES_FLAG } from "../../kernel/kernel.js";
import { DEFER } from "../../kernel/recode.js";
import { repeated } from "../../kernel/single/repeat.js";
import { type SentinelPattern, sentinelFlags, sentinelImage, sentinelPatterns } from "../../rules/sentinels.js";
import type { Convert, Trouble } from "./conversion.js";

const BECOMES_SENTINEL: Trouble = {
  code: "INVALID_DATA",
  cause: "the text is made of the character that is the target's LOW-VALUE or HIGH-VALUE, and will be taken for that",
  isDoubt: true,
};

/** Stores the sentinel that the source holds, and returns whether there was one. A varying field keeps its length. */
export function carrySentinel(source: Uint8Array, target: Uint8Array, from: Storage, to: Storage): boolean {
  const flags = sentinelFlags(from, source, 0);
  const sentinel = sentinelPatterns(from).find(({ flag }) => flag & flags);
  if (!sentinel) return false;
  const used = from.prefix > 0 ? currentSize(from, source, 0) : undefined;
  if (used === undefined) target.set(sentinelImage(sentinel, to));
  else {
    const { bytes } = sentinelPatterns(to).find(({ flag }) => flag === sentinel.flag) as SentinelPattern;
    target.set(source.subarray(0, from.prefix));
    target.set(repeated(bytes, used), to.prefix);
  }
  return true;
}

/** `convert`, for whatever is no sentinel. Bytes that are a number too are that number. */
export function keepingSentinels(convert: Convert, from: Storage, to: Storage): Convert {
  const numbers = sentinelPatterns(from).reduce((flags, { flag, isNumber }) => (isNumber ? flags | flag : flags), 0);
  const isText = !from.integer && !from.float && from.descriptor.type !== "pointer";
  return (source, target) => {
    const trouble = convert(source, target);
    const flags = sentinelFlags(from, source, 0) & ~numbers;
    if (flags === 0)
      return trouble ?? (isText && sentinelFlags(to, target, 0) & ~SPACES_FLAG ? BECOMES_SENTINEL : undefined);
    if (trouble || !(sentinelFlags(to, target, 0) & flags)) carrySentinel(source, target, from, to);
    return undefined;
  };
}

/** A table for the kernel: for each byte of which a whole field is a sentinel, the target's byte; else DEFER. */
export function carriedBytes(from: Storage, to: Storage): Uint16Array {
  const table = new Uint16Array(256).fill(DEFER);
  for (const pattern of sentinelPatterns(from).toReversed()) {
    if (pattern.bytes.length === 1 && !pattern.isNumber) table[pattern.bytes[0]] = sentinelImage(pattern, to)[0];
  }
  return table;
}

/** The last bytes of the sentinels that `convert` alone would not leave as they are. */
export function lostSentinels(convert: Convert, from: Storage, to: Storage): number[] {
  // Where the length of every pattern divides four, a few bytes end as all of them do.
  const isShort = [from, to].every((side) => sentinelPatterns(side).every(({ bytes }) => 4 % bytes.length === 0));
  const size = isShort ? Math.min(from.size, 4 + (from.size % 4)) : from.size;
  const lost = sentinelPatterns(from).filter(({ bytes, flag, isNumber }) => {
    const converted = new Uint8Array(size);
    convert(repeated(bytes, size), converted);
    const isKept = (kept: SentinelPattern): boolean =>
      kept.flag === flag && converted.every((byte, at) => byte === kept.bytes[at % kept.bytes.length]);
    return !isNumber && !sentinelPatterns(to).some(isKept);
  });
  return lost.map(({ bytes }) => bytes[(size - 1) % bytes.length]);
}
