// A cutter's window on the data: what is left of the last bytes, and the next behind it.

import { fail } from "../errors.js";
import { NO_BYTES } from "./byte-queue.js";
import { BATCH_BYTES } from "./frames.js";
import type { Input } from "./input.js";
import type { Context, Cutter } from "./recfm/recfm.js";

/** Small, so that the window and the slots fit the cache together. */
const CHUNK_BYTES = BATCH_BYTES / 2;

/** Room for a chunk and for the longest record, with its escapes or its segments' words. */
export function windowSize({ maxSize }: Context): number {
  return maxSize + Math.min(maxSize, 32 * BATCH_BYTES) + 2 * CHUNK_BYTES;
}

export class Window {
  isLast = false;
  private length = 0;

  constructor(
    readonly bytes: Uint8Array,
    private readonly input: Input,
    private readonly cutter: Cutter,
    /** The offset in the file of the window's first byte. */
    private origin: number,
  ) {
    cutter.load(NO_BYTES, origin, false);
  }

  /** Drops the bytes that the cutter is done with, and gives it more. */
  async advance(): Promise<void> {
    const { bytes, cutter, input } = this;
    const { position } = cutter;
    if (position > 0) bytes.copyWithin(0, position, this.length);
    this.length -= position;
    this.origin += position;
    if (this.length + CHUNK_BYTES > bytes.length) {
      const offset = this.origin;
      fail("RECORD_FORMAT", `the record at offset ${offset} has no end within ${this.length} bytes`, { offset });
    }
    const room = bytes.subarray(this.length, this.length + CHUNK_BYTES);
    const size = await input.read(room);
    this.length += size;
    this.isLast = size === 0;
    cutter.load(bytes.subarray(0, this.length), this.origin, this.isLast);
  }
}
