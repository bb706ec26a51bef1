// The four bytes before a z/OS record, segment or block, and the forms that other tools give them.

import type { SharedFormat } from "../record-format.js";
import { refuseLength } from "./recfm.js";

export const WORD_BYTES = 4;
export const RECORD_WORD = "record descriptor word";

/** A bit of a mark: a little-endian length is in bytes 0-1, not in 2-3. */
export const LENGTH_FIRST = 1;
/** A bit of a mark: the block's word is extended though it need not be, or is unlike its first record's. */
export const ODD_BLOCK_WORD = 2;

export const MAX_HALF = 0xffff;
const MAX_PLAIN_BLOCK = 0x7fff;
const EXTENDED = 0x80000000;

function swapped(half: number): number {
  return ((half & 0xff) << 8) | (half >>> 8);
}

/** Sizes are of the bytes that follow a word, and negative for what is no word. Words are read big-endian. */
export class DescriptorWords {
  readonly isLittleEndian: boolean;
  /** What a length counts of the word itself. */
  readonly own: number;

  constructor({ rdwLength, rdwByteOrder }: SharedFormat) {
    this.isLittleEndian = rdwByteOrder === "little";
    this.own = rdwLength === "exclusive" ? 0 : WORD_BYTES;
  }

  /** `first` and `second` are a word's two halves. */
  recordSize(first: number, second: number): number {
    if (!this.isLittleEndian) return second === 0 ? first - this.own : -1;
    return first === 0 || second === 0 ? swapped(first | second) - this.own : -1;
  }

  blockSize(first: number, second: number): number {
    const isExtended = !this.isLittleEndian && first > MAX_PLAIN_BLOCK;
    return isExtended ? (((first & MAX_PLAIN_BLOCK) << 16) | second) - this.own : this.recordSize(first, second);
  }

  markOf(first: number): number {
    return this.isLittleEndian && first !== 0 ? LENGTH_FIRST : 0;
  }

  recordWord(size: number, mark: number): number {
    const length = size + this.own;
    if (length > MAX_HALF) refuseLength(size, MAX_HALF - this.own, "a descriptor word can count");
    if (!this.isLittleEndian) return length << 16;
    return mark & LENGTH_FIRST ? swapped(length) << 16 : swapped(length);
  }

  /** `mark` is that of the block's first record. */
  blockWord(size: number, mark: number): number {
    const isOdd = (mark & ODD_BLOCK_WORD) !== 0;
    if (this.isLittleEndian) return this.recordWord(size, isOdd ? mark ^ LENGTH_FIRST : mark);
    const length = size + this.own;
    return isOdd || length > MAX_PLAIN_BLOCK ? EXTENDED | length : length << 16;
  }
}
