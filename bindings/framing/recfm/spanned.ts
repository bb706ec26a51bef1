// RECFM=VBS: as VB, but a record may be cut into segments, which the third byte of their descriptor words tells apart.

import { joinBytes } from "../../encoding/charset.js";
import type { Oddity, Segment } from "../frames.js";
import { BlockedCutter, BlockedJoiner } from "./blocked.js";
import { LENGTH_FIRST, RECORD_WORD, WORD_BYTES } from "./descriptor-words.js";
import type { Recfm } from "./recfm.js";

/** The bits of a segment's code: 0 is a whole record, 1 its first segment, 2 its last, and 3 one in the middle. */
const HAS_MORE = 1;
const IS_LATER = 2;
const MAX_SEGMENT_SIZE = 32752;

class SpannedCutter extends BlockedCutter {
  private code = 0;

  protected override sizeAt(at: number, first: number): number {
    this.code = this.bytes[at + 2];
    return this.code > (HAS_MORE | IS_LATER) || this.bytes[at + 3] !== 0 ? -1 : this.words.recordSize(first, 0);
  }

  private refuseSegment(problem: string): never {
    return this.refuse(RECORD_WORD, this.start - WORD_BYTES, WORD_BYTES, problem);
  }

  override next(): boolean {
    if (!this.passEmptyBlocks()) return false;
    const { blockLeft } = this;
    if (!this.readPart(this.position, true)) return false;
    if (this.code === 0) return this.found(this.start, this.size, this.start + this.size);
    if (this.code & IS_LATER) this.refuseSegment("goes on with a record that never began");
    if (this.readSegments()) return true;
    // The record is read from its first segment again, once the window holds more.
    this.blockLeft = blockLeft;
    return false;
  }

  /** Joins the segment that was just read and those that follow it. */
  private readSegments(): boolean {
    const { start, mark, block } = this;
    const segments: Segment[] = [];
    const parts: Uint8Array[] = [];
    let size = 0;
    for (;;) {
      segments.push([this.size, this.block, this.mark]);
      parts.push(this.bytes.subarray(this.start, this.start + this.size));
      size += this.size;
      if (size > this.context.maxSize) this.refuseSegment(`takes its record past ${this.context.maxSize} bytes`);
      if (!(this.code & HAS_MORE)) break;
      if (!this.readPart(this.start + this.size, false)) return false;
      if (!(this.code & IS_LATER)) this.refuseSegment("begins a record before the last one has ended");
    }
    this.content = joinBytes(parts);
    this.oddity = { segments };
    this.mark = mark;
    this.block = block;
    return this.found(start, size, this.start + this.size);
  }
}

class SpannedJoiner extends BlockedJoiner {
  override put(at: number, size: number, mark: number, block: number, oddity: Oddity | undefined): void {
    this.startRecord(mark, block, oddity);
    const segments = oddity?.segments;
    if (segments?.reduce((total, [part]) => total + part, 0) === size) this.putAsRead(at, segments);
    else this.putFillingBlocks(at, size, mark);
  }

  private putSegment(at: number, size: number, mark: number, isLater: boolean, hasMore: boolean): void {
    const code = (isLater ? IS_LATER : 0) | (hasMore ? HAS_MORE : 0);
    const word = this.words.recordWord(size, LENGTH_FIRST) | (code << 8);
    this.putPart(at, size, word, mark);
  }

  private putAsRead(start: number, segments: readonly Segment[]): void {
    let at = start;
    segments.forEach(([size, block, mark], index) => {
      if (index > 0 && block !== 0) this.startBlock(block, mark);
      if (size > this.room) this.end();
      this.putSegment(at, size, mark, index > 0, index < segments.length - 1);
      at += size;
    });
  }

  private putFillingBlocks(start: number, size: number, mark: number): void {
    const end = start + size;
    let at = start;
    do {
      if (this.room < Math.min(1, size)) this.end();
      const part = Math.min(end - at, this.room, MAX_SEGMENT_SIZE);
      this.putSegment(at, part, mark | LENGTH_FIRST, at > start, at + part < end);
      at += part;
    } while (at < end);
  }
}

export const spanned: Recfm = {
  cutter: (context) => new SpannedCutter(context),
  joiner: (context, packer) => new SpannedJoiner(context, packer),
};
