// Lays out the bytes of a file: a format adds the words between the records, and a kernel copies the records.

import { allocateBytes, type BackendChoice, kernelsFor } from "../kernel/backend.js";
import { FRAMING_KERNELS, type FramingKernels } from "../kernel/framing.js";
import { NO_BYTES } from "./byte-queue.js";

/** As many as one kernel call copies. */
export const MAX_PIECES = 4096;

export class Packer {
  /** A copy of the batch's bytes, in the same memory as `bytes`. */
  records = NO_BYTES;
  bytes = NO_BYTES;
  length = 0;
  backend: BackendChoice = "auto";
  private readonly pieces = new Uint32Array(3 * MAX_PIECES);
  private pending = 0;

  get kernels(): FramingKernels {
    return kernelsFor(FRAMING_KERNELS, this.backend);
  }

  private resize(recordBytes: number, outputBytes: number): void {
    this.settle();
    const { bytes } = allocateBytes(recordBytes + outputBytes, this.backend);
    bytes.set(this.records);
    bytes.set(this.bytes.subarray(0, this.length), recordBytes);
    this.records = bytes.subarray(0, recordBytes);
    this.bytes = bytes.subarray(recordBytes);
  }

  private reserve(size: number): void {
    if (this.length + size > this.bytes.length) this.resize(this.records.length, Math.ceil(1.5 * (this.length + size)));
  }

  /** Takes the batch that `addPiece` and `addSelected` copy from. */
  load(records: Uint8Array): void {
    this.settle();
    if (records.length > this.records.length) this.resize(records.length, this.bytes.length + records.length);
    this.records.set(records);
  }

  addPiece(from: number, size: number): void {
    this.reserve(size);
    const { pieces, pending } = this;
    pieces[pending] = from;
    pieces[pending + 1] = this.length;
    pieces[pending + 2] = size;
    this.pending += 3;
    this.length += size;
    if (this.pending === pieces.length) this.settle();
  }

  addSelected(count: number, stride: number, selected: Uint8Array): void {
    this.reserve(count * stride);
    const records = this.records.subarray(0, count * stride);
    this.length += stride * this.kernels.copySelected(records, stride, selected, this.bytes.subarray(this.length));
  }

  /** Adds each record behind a big-endian descriptor word, unless one is larger than its slot. */
  addDescribed(stride: number, sizes: Uint32Array, own: number): boolean {
    let size = 4 * sizes.length;
    for (let index = 0; index < sizes.length; index++) {
      if (sizes[index] > stride) return false;
      size += sizes[index];
    }
    this.reserve(size + stride + 16);
    this.kernels.joinDescribed({ bytes: this.records, stride, sizes }, own, this.bytes.subarray(this.length));
    this.length += size;
    return true;
  }

  add(bytes: Uint8Array): void {
    this.reserve(bytes.length);
    this.bytes.set(bytes, this.length);
    this.length += bytes.length;
  }

  addRepeated(byte: number, size: number): void {
    this.reserve(size);
    const { bytes, length } = this;
    if (size > 16) bytes.fill(byte, length, length + size);
    else for (let at = 0; at < size; at++) bytes[length + at] = byte;
    this.length += size;
  }

  /** Adds the low `size` bytes of a number. */
  addWord(word: number, size: number, isLittleEndian = false): void {
    this.reserve(size);
    this.setWord(this.length, word, size, isLittleEndian);
    this.length += size;
  }

  setWord(at: number, word: number, size: number, isLittleEndian = false): void {
    for (let place = 0; place < size; place++) {
      this.bytes[at + (isLittleEndian ? place : size - 1 - place)] = word >>> (8 * place);
    }
  }

  /** Copies the pieces that are still owed to `bytes`. */
  settle(): void {
    if (this.pending > 0) this.kernels.copyPieces(this.records, this.bytes, this.pieces.subarray(0, this.pending));
    this.pending = 0;
  }

  drop(size: number): void {
    this.bytes.copyWithin(0, size, this.length);
    this.length -= size;
  }
}
