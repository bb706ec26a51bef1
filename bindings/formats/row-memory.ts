// One memory for the input, its cells and the records, so that the kernels work on all three where they are.

import { fail } from "../errors.js";
import { allocateBytes, type BackendChoice } from "../kernel/backend.js";
import type { Kernel } from "../kernel/kernel.js";

/** Kernels read a little before and after what they are given. */
const MARGIN_BYTES = 256;
const ALIGNMENT = 64;
/** Sizes are rounded up to this, so that one memory suits most layouts. */
const SIZE_STEP = 32 * 1024 * 1024;

/** Each new memory makes the garbage collector run, which costs a small input more than all its rows. */
const spares: Partial<Record<BackendChoice, WeakRef<RowMemory>>> = {};

/** Pages that are never touched cost no memory, so its size can be generous. */
export class RowMemory {
  readonly bytes: Uint8Array;
  readonly kernel: Kernel;
  /** Never 0, which the kernels read as "none". Setting it back frees what was taken since. */
  used = ALIGNMENT;

  static of(size: number, backend: BackendChoice): RowMemory {
    const found = spares[backend]?.deref();
    if (!found || found.bytes.length < size) return new RowMemory(SIZE_STEP * Math.ceil(size / SIZE_STEP), backend);
    spares[backend] = undefined;
    found.used = ALIGNMENT;
    return found;
  }

  private constructor(
    size: number,
    private readonly backend: BackendChoice,
  ) {
    const { bytes, kernel } = allocateBytes(size + 2 * MARGIN_BYTES, backend);
    this.bytes = bytes.subarray(MARGIN_BYTES, MARGIN_BYTES + size);
    this.kernel = kernel;
  }

  /** Nothing that was taken is used after this. */
  release(): void {
    if (typeof WeakRef !== "undefined") spares[this.backend] = new WeakRef(this);
  }

  /** They may hold anything. */
  take(size: number): Uint8Array {
    const start = this.used;
    this.used += Math.ceil(size / ALIGNMENT) * ALIGNMENT;
    if (this.used > this.bytes.length) fail("LIMIT_EXCEEDED", "the input has too many different columns or keys");
    return this.bytes.subarray(start, start + size);
  }

  takeWords(count: number, value = 0): Int32Array {
    const { buffer, byteOffset } = this.take(4 * count);
    return new Int32Array(buffer, byteOffset, count).fill(value);
  }

  /** Where a part that was taken starts. */
  placeOf(part: ArrayBufferView): number {
    return part.byteOffset - this.bytes.byteOffset;
  }
}
