// RECFM=VB: records behind their descriptor words, in blocks that each start with a block descriptor word.

import type { Oddity } from "../frames.js";
import type { Packer } from "../packer.js";
import { DescriptorWords, ODD_BLOCK_WORD, RECORD_WORD, WORD_BYTES } from "./descriptor-words.js";
import { type Context, Cutter, type Joiner, type Recfm, refuseLength, wordAt } from "./recfm.js";

/** The most that z/OS writes on a disk. */
const DEFAULT_BLOCK_SIZE = 32760;
const BLOCK_WORD = "block descriptor word";

export class BlockedCutter extends Cutter {
  override readonly words = new DescriptorWords(this.context.format);

  next(): boolean {
    if (!this.passEmptyBlocks() || !this.readPart(this.position, true)) return false;
    return this.found(this.start, this.size, this.start + this.size);
  }

  override plainBytes(): Uint8Array {
    return super.plainBytes().subarray(0, this.blockLeft);
  }

  override passPlain(size: number): void {
    super.passPlain(size);
    this.blockLeft -= size;
  }

  protected passEmptyBlocks(): boolean {
    while (this.blockLeft === 0) {
      if (!this.holdsWord(BLOCK_WORD, this.position, WORD_BYTES)) return false;
      if (this.blockSizeAt(this.position) !== 0) break;
      this.passOver(this.position + WORD_BYTES);
    }
    return true;
  }

  private blockSizeAt(at: number): number {
    return this.words.blockSize(wordAt(this.bytes, at, 2), wordAt(this.bytes, at + 2, 2));
  }

  /** The size that the record's word at `at` gives, whose first half is `first`. */
  protected sizeAt(at: number, first: number): number {
    const { bytes } = this;
    const size = this.words.recordSize(first, (bytes[at + 2] << 8) | bytes[at + 3]);
    const isSegment = size < 0 && bytes[at + 2] >= 1 && bytes[at + 2] <= 3 && bytes[at + 3] === 0;
    if (isSegment) this.refuse(RECORD_WORD, at, WORD_BYTES, "is that of a spanned record's segment, as in recfm vbs");
    return size;
  }

  /**
   * Sets `start`, `size`, `mark` and `block` from the words at `from`: a block's if one is due, then a record's.
   * `blockLeft` changes only if the window holds all their data.
   */
  protected readPart(from: number, mayEnd: boolean): boolean {
    const { bytes, words } = this;
    const startsBlock = this.blockLeft === 0;
    let room = this.blockLeft;
    if (startsBlock) {
      if (!this.holdsWord(BLOCK_WORD, from, WORD_BYTES, mayEnd)) return false;
      room = this.blockSizeAt(from);
      if (room <= 0) this.refuse(BLOCK_WORD, from, WORD_BYTES, "is not valid");
    }
    const at = startsBlock ? from + WORD_BYTES : from;
    if (!this.holdsWord(RECORD_WORD, at, WORD_BYTES, mayEnd && this.mayEndInBlock)) return false;
    const first = (bytes[at] << 8) | bytes[at + 1];
    const size = this.sizeAt(at, first);
    if (size >= 0 && WORD_BYTES + size > room)
      this.refuse(RECORD_WORD, at, WORD_BYTES, "runs past the end of its block");
    if (!this.holdsData(RECORD_WORD, at, WORD_BYTES, size)) return false;
    this.mark = words.markOf(first);
    if (startsBlock && words.blockWord(room, this.mark) >>> 0 !== wordAt(bytes, from, WORD_BYTES))
      this.mark |= ODD_BLOCK_WORD;
    this.block = startsBlock ? WORD_BYTES + room : 0;
    this.blockLeft = room - WORD_BYTES - size;
    this.start = at + WORD_BYTES;
    this.size = size;
    return true;
  }
}

/** A block ends where it did in the input, and when it is full. */
export class BlockedJoiner implements Joiner {
  protected readonly words: DescriptorWords;
  private readonly blockSize: number;
  /** The most bytes of the open block, or of the next. */
  protected limit: number;
  /** Bytes in the open block, or 0 if there is none. */
  private used = 0;
  private blockMark = 0;
  private oddBlockWord = 0;

  constructor(
    { format }: Context,
    protected readonly packer: Packer,
  ) {
    this.words = new DescriptorWords(format);
    this.blockSize = format.blockSize ?? DEFAULT_BLOCK_SIZE;
    this.limit = this.blockSize;
  }

  /** Bytes of data that the open block, or a new one, can take behind one more descriptor word. */
  protected get room(): number {
    return this.limit - Math.max(this.used, WORD_BYTES) - WORD_BYTES;
  }

  put(at: number, size: number, mark: number, block: number, oddity: Oddity | undefined): void {
    this.startRecord(mark, block, oddity);
    if (size > this.room) this.end();
    if (size > this.room) refuseLength(size, this.room, `fit a block of ${this.limit}; give a larger block size`);
    this.putPart(at, size, this.words.recordWord(size, mark), mark);
  }

  protected startRecord(mark: number, block: number, oddity: Oddity | undefined): void {
    if (block !== 0) this.startBlock(block, mark);
    if (oddity?.before && this.used === 0) this.packer.add(oddity.before);
  }

  protected startBlock(block: number, mark: number): void {
    this.end();
    this.limit = Math.max(this.blockSize, block);
    this.oddBlockWord = mark & ODD_BLOCK_WORD;
  }

  protected putPart(at: number, size: number, word: number, mark: number): void {
    if (this.used === 0) {
      this.blockMark = (mark & ~ODD_BLOCK_WORD) | this.oddBlockWord;
      this.packer.addWord(0, WORD_BYTES);
      this.used = WORD_BYTES;
    }
    this.packer.addWord(word, WORD_BYTES);
    this.packer.addPiece(at, size);
    this.used += WORD_BYTES + size;
  }

  omit(mark: number, block: number, oddity: Oddity | undefined): void {
    if (block !== 0) this.startBlock(block, mark);
    if (!oddity?.segments) return;
    for (const [, later, laterMark] of oddity.segments) if (later !== 0) this.startBlock(later, laterMark);
  }

  held(): number {
    return this.used;
  }

  end(): void {
    const { packer, used } = this;
    if (used > 0)
      packer.setWord(packer.length - used, this.words.blockWord(used - WORD_BYTES, this.blockMark), WORD_BYTES);
    this.used = 0;
  }
}

export const blocked: Recfm = {
  cutter: (context) => new BlockedCutter(context),
  joiner: (context, packer) => new BlockedJoiner(context, packer),
};
