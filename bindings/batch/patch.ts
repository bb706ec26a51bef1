// Turns a pattern or a masked image into as few kernel calls as will write it.

import { isUniform } from "../kernel/operands.js";
import { repeated } from "../kernel/single/repeat.js";
import { MASK_TILE_BYTES, NATIVE_COPY_BYTES } from "../kernel/tuning.js";
import type { MaskedImage } from "../layout/masked-image.js";
import type { BatchState } from "./state.js";

/** Bytes to write in each record: `pattern`, repeated over `length` bytes, where `mask` (if any) is FF. */
export interface Patch {
  readonly offset: number;
  readonly length: number;
  readonly pattern: Uint8Array;
  readonly mask?: Uint8Array;
}

/** A short field gets its whole image now, once. A long uniform one folds into a byte, which is written as a plain fill. */
export function patchOf(offset: number, length: number, pattern: Uint8Array): Patch {
  if (length < NATIVE_COPY_BYTES) return { offset, length, pattern: repeated(pattern, length) };
  return { offset, length, pattern: isUniform(pattern) ? pattern.subarray(0, 1) : pattern };
}

/** Neighbouring fields fuse into one span with no mask. */
export function patchOfImage({ image, mask, start, end }: MaskedImage): Patch {
  const length = Math.max(0, end - start);
  const pattern = image.subarray(start, end);
  const covered = mask.subarray(start, end);
  return covered.includes(0) ? { offset: start, length, pattern, mask: covered } : patchOf(start, length, pattern);
}

function inSlot(bytes: Uint8Array, offset: number, stride: number): Uint8Array {
  const slot = new Uint8Array(stride);
  slot.set(bytes, offset);
  return slot;
}

/** A masked patch spread over whole slots: one, and as many as fill the kernel's vectors. */
interface Tiles {
  readonly stride: number;
  readonly image: Uint8Array;
  readonly mask: Uint8Array;
  readonly joinedImage: Uint8Array;
  readonly joinedMask: Uint8Array;
}

const keptTiles = new WeakMap<Patch, Tiles>();

function tilesOf(patch: Patch, patchMask: Uint8Array, stride: number): Tiles {
  let tiles = keptTiles.get(patch);
  if (tiles?.stride !== stride) {
    const image = inSlot(patch.pattern, patch.offset, stride);
    const mask = inSlot(patchMask, patch.offset, stride);
    const size = Math.ceil(MASK_TILE_BYTES / stride) * stride;
    tiles = { stride, image, mask, joinedImage: repeated(image, size), joinedMask: repeated(mask, size) };
    keptTiles.set(patch, tiles);
  }
  return tiles;
}

/** Short records are blended several at a time, and nearly whole ones as whole ones, so that rows have no gaps. */
function writeMasked(state: BatchState, patch: Patch, patchMask: Uint8Array, selected?: Uint8Array): void {
  const { kernel, bytes, stride, count } = state;
  const { offset, length, pattern } = patch;
  if (stride - length > MASK_TILE_BYTES / 4) {
    kernel.fillMasked({ bytes, offset, stride, length }, count, pattern, patchMask, selected);
    return;
  }
  const { image, mask, joinedImage, joinedMask } = tilesOf(patch, patchMask, stride);
  const size = joinedImage.length;
  const joined = selected ? 0 : Math.floor(bytes.length / size);
  const rest = count - (joined * size) / stride;
  if (joined > 0) kernel.fillMasked({ bytes, offset: 0, stride: size, length: size }, joined, joinedImage, joinedMask);
  if (rest > 0)
    kernel.fillMasked({ bytes, offset: joined * size, stride, length: stride }, rest, image, mask, selected);
}

export function writePatch(state: BatchState, patch: Patch, selected?: Uint8Array): void {
  const { kernel, bytes, stride, count } = state;
  const { offset, length, pattern, mask } = patch;
  if (count === 0 || length === 0) return;
  if (mask) writeMasked(state, patch, mask, selected);
  else if (length < stride || selected) kernel.fillField({ bytes, offset, stride, length }, count, pattern, selected);
  else
    kernel.replicate(
      bytes,
      0,
      bytes.length,
      length % pattern.length === 0 || count === 1 ? pattern : repeated(pattern, length),
    );
}
