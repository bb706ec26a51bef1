// Compares packed fields with a constant, 16 records at a time.

import { BAD_SIGN, INVALID, NEGATIVE, NumberFormat, signTable } from "../number";

/**
 * As `compareSmallNumber`, for a packed field against a constant in the same format, 16 records at a time.
 *
 * The fields are transposed, so that one vector holds the same byte of all 16. Packed digits order like their bytes,
 * so the magnitudes compare byte by byte, each more significant one overriding those after it. The last group
 * overlaps the one before it, so there is no tail. Fewer than 16 records go one at a time, each as a whole group.
 *
 * Preconditions: the field has a sign nibble and at most 16 bytes; the constant is no negative zero;
 * `work` has 256 bytes.
 */
export function comparePacked(
  field: usize,
  stride: usize,
  format: NumberFormat,
  constant: usize,
  count: usize,
  tie: i32,
  work: usize,
  results: usize,
): void {
  const last = <usize>format.length - 1;
  // For the digit 0, the sign table's first 16 entries depend on the sign nibble alone.
  const signs = v128.load(signTable(format));
  const isBoundNegative = i8x16.splat(load<u8>(signTable(format) + load<u8>(constant + last)) & NEGATIVE ? -1 : 0);
  const none = i8x16.splat(0);
  const lowNibble = i8x16.splat(15);
  const nine = i8x16.splat(9);
  const highest = i8x16.splat(<i8>0x9f);
  const lastBound = v128.andnot(v128.load8_splat(constant + last), lowNibble);
  const group: usize = count < 16 ? 1 : 16;
  const groupStride: usize = count < 16 ? 0 : stride;
  let next: usize = 0;
  do {
    const first = min(next, count - group);
    for (let at: usize = 0; at <= last; at += 8) transpose(field + first * stride + at, groupStride, work + 16 * at);
    const lastBytes = v128.load(work + 16 * last);
    const sign = i8x16.swizzle(signs, v128.and(lastBytes, lowNibble));
    let seen = v128.andnot(lastBytes, lowNibble);
    let order = orderOf(seen, lastBound);
    let excess = v128.or(i8x16.sub_sat_u(seen, highest), v128.and(sign, i8x16.splat(<i8>BAD_SIGN)));
    for (let at = last; at != 0; at--) {
      const bytes = v128.load(work + 16 * at - 16);
      const bound = v128.load8_splat(constant + at - 1);
      excess = v128.or(
        excess,
        v128.or(i8x16.sub_sat_u(bytes, highest), i8x16.sub_sat_u(v128.and(bytes, lowNibble), nine)),
      );
      order = v128.or(orderOf(bytes, bound), v128.and(order, i8x16.eq(bytes, bound)));
      seen = v128.or(seen, bytes);
    }
    const isNegative = v128.andnot(i8x16.gt_s(v128.and(sign, i8x16.splat(<i8>NEGATIVE)), none), i8x16.eq(seen, none));
    // Where the signs differ the field's alone decides; where it is negative the order is turned round.
    order = v128.bitselect(i8x16.splat(1), order, v128.xor(isNegative, isBoundNegative));
    order = i8x16.sub(v128.xor(order, isNegative), isNegative);
    order = v128.or(order, v128.and(i8x16.splat(<i8>tie), i8x16.eq(order, none)));
    order = v128.bitselect(order, i8x16.splat(<i8>INVALID), i8x16.eq(excess, none));
    if (group == 16) v128.store(results + first, order);
    else v128.store8_lane(results + first, order, 0);
    next += group;
  } while (next < count);
}

function orderOf(bytes: v128, bound: v128): v128 {
  return i8x16.sub(i8x16.ge_u(bound, bytes), i8x16.ge_u(bytes, bound));
}

function interleavePair(field: usize, stride: usize): v128 {
  const first = v128.load64_zero(field);
  return i8x16.shuffle(first, v128.load64_zero(field + stride), 0, 16, 1, 17, 2, 18, 3, 19, 4, 20, 5, 21, 6, 22, 7, 23);
}

/** Turns 8 bytes of each of 16 records into 8 vectors, by interleaving bytes, then pairs, fours and eights. */
function transpose(field: usize, stride: usize, planes: usize): void {
  const a = interleavePair(field, stride);
  const b = interleavePair(field + 2 * stride, stride);
  const c = interleavePair(field + 4 * stride, stride);
  const d = interleavePair(field + 6 * stride, stride);
  const e = interleavePair(field + 8 * stride, stride);
  const f = interleavePair(field + 10 * stride, stride);
  const g = interleavePair(field + 12 * stride, stride);
  const h = interleavePair(field + 14 * stride, stride);
  storeFourPlanes(planes, lowPairs(a, b), lowPairs(c, d), lowPairs(e, f), lowPairs(g, h));
  storeFourPlanes(planes + 64, highPairs(a, b), highPairs(c, d), highPairs(e, f), highPairs(g, h));
}

function lowPairs(left: v128, right: v128): v128 {
  return i16x8.shuffle(left, right, 0, 8, 1, 9, 2, 10, 3, 11);
}

function highPairs(left: v128, right: v128): v128 {
  return i16x8.shuffle(left, right, 4, 12, 5, 13, 6, 14, 7, 15);
}

function storeFourPlanes(planes: usize, a: v128, b: v128, c: v128, d: v128): void {
  storeTwoPlanes(planes, i32x4.shuffle(a, b, 0, 4, 1, 5), i32x4.shuffle(c, d, 0, 4, 1, 5));
  storeTwoPlanes(planes + 32, i32x4.shuffle(a, b, 2, 6, 3, 7), i32x4.shuffle(c, d, 2, 6, 3, 7));
}

function storeTwoPlanes(planes: usize, first: v128, second: v128): void {
  v128.store(planes, i64x2.shuffle(first, second, 0, 2));
  v128.store(planes, i64x2.shuffle(first, second, 1, 3), 16);
}
