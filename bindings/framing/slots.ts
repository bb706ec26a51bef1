// Gathers the variable records that a cutter finds into slots of one size, padded with spaces.

import { kernelsFor } from "../kernel/backend.js";
import { FRAMING_KERNELS } from "../kernel/framing.js";
import type { Kernel } from "../kernel/kernel.js";
import { BATCH_BYTES, type FrameOptions, type Oddity } from "./frames.js";
import { MAX_PIECES } from "./packer.js";
import { readerMemory } from "./reader-memory.js";
import { WORD_BYTES } from "./recfm/descriptor-words.js";
import type { Context, Cutter } from "./recfm/recfm.js";
import { windowSize } from "./window.js";

/** A kernel may write a vector past the last slot. */
const SLACK_BYTES = 64;
/** Where the kernel finds fewer, as in small blocks, its call costs more than it saves, and it is left out for a while. */
const LEAST_PLAIN_RECORDS = 16;
const PAUSE_RECORDS = 64;

export class Slots {
  readonly kernel: Kernel;
  readonly bytes: Uint8Array;
  /** The bytes that the cutter works on. They share the slots' memory, so that a kernel can copy from them. */
  readonly window: Uint8Array;
  readonly sizes: Uint32Array;
  readonly marks: Uint32Array;
  readonly blocks: Uint32Array;
  oddities = new Map<number, Oddity>();
  blanks: number[] = [];
  stride = 0;
  count = 0;
  /** How many records are longer than the record length. */
  overlong = 0;
  capacity = 0;
  /** `addPlain` is worth trying once there are so many records. */
  plainFrom = 0;
  private longest = 0;
  private oddBytes = 0;
  private readonly batchBytes: number;
  private readonly pieces = new Uint32Array(3 * MAX_PIECES);
  private pending = 0;
  /** Records before this one have been copied. */
  private settled = 0;

  constructor(
    private readonly context: Context,
    options: FrameOptions,
  ) {
    const { batchBytes = BATCH_BYTES } = options;
    const most = Math.max(1, Math.floor(batchBytes / context.recordLength));
    const sizesAt = Math.ceil(Math.max(batchBytes, context.maxSize) / 64) * 64 + SLACK_BYTES;
    const windowAt = sizesAt + 4 * most;
    const { bytes, kernel } = readerMemory(windowAt + windowSize(context), options);
    this.kernel = kernel;
    this.bytes = bytes.subarray(0, sizesAt);
    this.sizes = new Uint32Array(bytes.buffer, sizesAt, most);
    this.window = bytes.subarray(windowAt);
    this.marks = new Uint32Array(most);
    this.blocks = new Uint32Array(most);
    this.batchBytes = batchBytes;
    this.setStride(context.recordLength);
  }

  private setStride(stride: number): void {
    this.stride = stride;
    this.capacity = Math.max(1, Math.floor(this.batchBytes / stride));
  }

  /** Takes the record that the cutter has found. False if these slots must be given away first. */
  add(cutter: Cutter): boolean {
    const { size } = cutter;
    if (this.count >= this.capacity) return false;
    if (size > this.context.recordLength && !this.takeOverlong(size)) return false;
    const index = this.count++;
    this.sizes[index] = size;
    this.marks[index] = cutter.mark;
    this.blocks[index] = cutter.block;
    if (cutter.isBlank) this.blanks.push(index);
    if (cutter.content === undefined) {
      const { pieces, pending } = this;
      pieces[pending] = cutter.start;
      pieces[pending + 1] = index * this.stride;
      pieces[pending + 2] = size;
      this.pending += 3;
      if (this.pending === pieces.length) this.settle();
    }
    if (cutter.content !== undefined || cutter.oddity !== undefined) this.takeOdd(cutter, index);
    return true;
  }

  /** Takes the plain records that follow the cutter's last, up to the slot before `end`. */
  addPlain(cutter: Cutter, end: number): void {
    const { words } = cutter;
    const { count: first, stride, context } = this;
    this.plainFrom = this.sizes.length + 1;
    if (!words || words.isLittleEndian) return;
    this.settle();
    const slots = {
      bytes: this.bytes.subarray(first * stride),
      stride,
      sizes: this.sizes.subarray(first, Math.min(end, this.capacity)),
    };
    const cutting = { own: words.own, longest: context.recordLength, pad: context.space };
    const count = kernelsFor(FRAMING_KERNELS, this.kernel.backend).cutDescribed(cutter.plainBytes(), slots, cutting);
    let size = WORD_BYTES * count;
    for (let index = 0; index < count; index++) size += slots.sizes[index];
    cutter.passPlain(size);
    this.count = this.settled = first + count;
    this.marks.fill(0, first, this.count);
    this.blocks.fill(0, first, this.count);
    this.plainFrom = this.count + (count < LEAST_PLAIN_RECORDS ? PAUSE_RECORDS : 1);
  }

  private takeOverlong(size: number): boolean {
    if (size > this.stride && this.count > 0) return false;
    if (size > this.stride) this.setStride(size);
    this.longest = Math.max(this.longest, size);
    this.overlong++;
    return true;
  }

  private takeOdd(cutter: Cutter, index: number): void {
    const { content, oddity } = cutter;
    cutter.clear();
    if (content) {
      this.pad();
      this.bytes.set(content, index * this.stride);
    }
    if (!oddity) return;
    this.oddities.set(index, oddity);
    this.oddBytes += (oddity.before?.length ?? 0) + 32 * (oddity.segments?.length ?? 0);
    // What stands between the records takes memory too.
    if (this.oddBytes > 4 * BATCH_BYTES) this.capacity = this.count;
  }

  private pad(): void {
    this.bytes.fill(this.context.space, this.settled * this.stride, this.count * this.stride);
    this.settled = this.count;
  }

  /** Copies the records that are still in the window only. */
  settle(): void {
    this.pad();
    const { copyPieces } = kernelsFor(FRAMING_KERNELS, this.kernel.backend);
    if (this.pending > 0) copyPieces(this.window, this.bytes, this.pieces.subarray(0, this.pending));
    this.pending = 0;
  }

  clear(): void {
    // One very long record must not leave all the slots after it as long.
    const stride = this.longest < this.stride / 4 ? Math.max(this.context.recordLength, this.longest) : this.stride;
    this.setStride(stride);
    this.oddities = new Map();
    this.blanks = [];
    this.count = this.settled = this.plainFrom = this.overlong = this.longest = this.oddBytes = 0;
  }
}
