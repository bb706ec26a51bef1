// Small helpers for vectors and bitmaps.

/** FF in the first `count` lanes, 00 in the others. */
export function firstLanes(count: usize): v128 {
  const index = i8x16(0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15);
  return i8x16.lt_u(index, i8x16.splat(<i8>min<usize>(count, 16)));
}

export function signOf(value: i32): i32 {
  return i32(value > 0) - i32(value < 0);
}

/** Bit `index` of a bitmap, least significant bit first. Address 0 stands for a bitmap of all ones. */
export function isSelected(bitmap: usize, index: usize): bool {
  return bitmap == 0 || ((<u32>load<u8>(bitmap + (index >> 3)) >> <u32>(index & 7)) & 1) != 0;
}

/** Stores the low `count` bits of `bits`, at most 16, and clears the rest of the last byte. */
export function storeBits(target: usize, bits: u32, count: usize): void {
  const kept = bits & ((1 << (<u32>min<usize>(count, 16))) - 1);
  if (count > 8) store<u16>(target, kept);
  else store<u8>(target, kept);
}

/** Stores the first `count` lanes, at most 16, and no other byte. */
export function storeFirst(target: usize, bytes: v128, count: usize): void {
  if (count >= 16) {
    v128.store(target, bytes);
    return;
  }
  let word = <u64>i64x2.extract_lane(bytes, 0);
  if (count & 8) {
    store<u64>(target, word);
    target += 8;
    word = i64x2.extract_lane(bytes, 1);
  }
  for (let at: usize = 0; at < (count & 7); at++, word >>= 8) store<u8>(target + at, <u8>word);
}
