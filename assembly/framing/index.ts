// Kernels that move variable records between a file's bytes and a batch's slots.

import { firstLanes, isSelected } from "../lanes";

/** Above this, the call into the engine's memmove costs less than it saves. */
const LONG_PIECE: usize = 1024;
const SHORT_SLOT: usize = 256;

/**
 * Copies exactly `size` bytes, 16 at a time. The last vector ends at the piece's end and overlaps the one before, so
 * nothing beside the piece is written. The two ranges must not overlap.
 */
function copy(from: usize, to: usize, size: usize): void {
  if (size >= LONG_PIECE) {
    memory.copy(to, from, size);
  } else if (size >= 16) {
    const last = size - 16;
    for (let at: usize = 0; at < last; at += 16) v128.store(to + at, v128.load(from + at));
    v128.store(to + last, v128.load(from + last));
  } else if (size >= 8) {
    store<u64>(to, load<u64>(from));
    store<u64>(to + size - 8, load<u64>(from + size - 8));
  } else {
    for (let at: usize = 0; at < size; at++) store<u8>(to + at, load<u8>(from + at));
  }
}

/** Each piece is three words: its offset in `source`, its offset in `target`, and its size. */
export function copyPieces(source: usize, target: usize, pieces: usize, count: usize): void {
  const end = pieces + 12 * count;
  for (let piece = pieces; piece < end; piece += 12) {
    copy(source + load<u32>(piece), target + load<u32>(piece, 4), load<u32>(piece, 8));
  }
}

/** Copies the records whose bits are set, side by side, and returns how many there are. */
export function copySelected(records: usize, stride: usize, count: usize, selected: usize, target: usize): u32 {
  let kept: usize = 0;
  for (let index: usize = 0; index < count; index++) {
    if (!isSelected(selected, index)) continue;
    copy(records + index * stride, target + kept * stride, stride);
    kept++;
  }
  return <u32>kept;
}

/**
 * Writes the offsets at which `byte` stands, from `from` up to `end`, and returns how many it wrote: at most `most`.
 * One compare and a bitmask look at 16 bytes. It reads up to 15 bytes past `end`, and ignores them.
 */
export function findByte(bytes: usize, from: usize, end: usize, byte: u32, offsets: usize, most: usize): u32 {
  const wanted = i8x16.splat(<i8>byte);
  let found: usize = 0;
  for (let at = from; at < end; at += 16) {
    let hits = i8x16.bitmask(i8x16.eq(v128.load(bytes + at), wanted));
    for (; hits != 0; hits &= hits - 1) {
      const offset = at + ctz(hits);
      if (offset >= end || found == most) return <u32>found;
      store<u32>(offsets + 4 * found, <u32>offset);
      found++;
    }
  }
  return <u32>found;
}

/** Lowers each size for as long as the record's last byte is `pad`. Whole vectors of padding go in one step. */
export function trimSizes(records: usize, stride: usize, count: usize, pad: u32, sizes: usize): void {
  const padding = i8x16.splat(<i8>pad);
  for (let index: usize = 0; index < count; index++) {
    const record = records + index * stride;
    let size = <usize>load<u32>(sizes + 4 * index);
    let others = 0;
    while (size >= 16 && others == 0) {
      others = i8x16.bitmask(i8x16.ne(v128.load(record + size - 16), padding));
      // The mask has 16 bits, so an empty one has 32 leading zeros, and takes off all 16 bytes.
      size -= clz(others) - 16;
    }
    while (size > 0 && <u32>load<u8>(record + size - 1) == pad) size--;
    store<u32>(sizes + 4 * index, <u32>size);
  }
}

/**
 * Copies records that each follow a big-endian descriptor word into slots, padded, and notes their sizes. It stops at
 * a word that is not plain, and at a record that is longer than `longest` or runs past `end`. Returns how many it took.
 *
 * Every vector of a slot is stored, as the record's bytes and the padding under a mask, so the loop's length does not
 * depend on the record's. Up to 15 bytes past a record are read, and past the last slot written.
 */
export function cutDescribed(
  at: usize,
  end: usize,
  own: u32,
  slots: usize,
  stride: usize,
  longest: u32,
  pad: u32,
  sizes: usize,
  most: u32,
): u32 {
  const padding = i8x16.splat(<i8>pad);
  let count: u32 = 0;
  for (; count < most && at + 4 <= end; count++, slots += stride) {
    const word = bswap<u32>(load<u32>(at));
    const size = <usize>((word >> 16) - own);
    at += 4;
    if ((word & 0xffff) != 0 || size > <usize>longest || size > end - at) break;
    for (let done: usize = 0; done < stride; done += 16) {
      const from = min<usize>(done, size);
      v128.store(slots + done, v128.bitselect(v128.load(at + from), padding, inline.always(firstLanes(size - from))));
    }
    store<u32>(sizes + 4 * count, <u32>size);
    at += size;
  }
  return count;
}

/** The reverse. Preconditions: each size fits its slot and its word; `stride` bytes and 15 more may be written past the end. */
export function joinDescribed(slots: usize, stride: usize, sizes: usize, count: u32, own: u32, target: usize): void {
  for (let index: u32 = 0; index < count; index++, slots += stride) {
    const size = load<u32>(sizes + 4 * index);
    store<u32>(target, bswap<u32>((size + own) << 16));
    // Copying all of a short slot costs less than a mispredicted end. The next record overwrites the excess.
    const copied = stride <= SHORT_SLOT ? stride : size;
    for (let done: usize = 0; done < copied; done += 16) v128.store(target + done, v128.load(slots + done), 4);
    target += 4 + size;
  }
}
