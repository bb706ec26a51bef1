// Projects floats, and numbers that are compared with floats.
//
// A float's key has the order of its value in any format. It is 1 below zero, 2 at zero and 3 above; then two bytes of
// exponent and eight of significand, which starts with a 1 bit. Those ten are inverted below zero, and 0 at zero.

import { joinPairs } from "../date/plan";
import { DigitsPlan, projectDigits } from "./digits";
import { addFlags, NO_VALUE } from "./rows";

const KEY_LENGTH: usize = 11;
const BIAS: i32 = 2048;

/** Mirrors bindings/kernel/projections/floats.ts. The swizzle that puts the float at the top of a word follows. */
@unmanaged
class FloatPlan {
  exponentBits: u32;
  /** The exponent of a number's top bit, were the stored one 0 and that bit the fraction's first. */
  least: i32;
  isHexadecimal: u32;
}

/** `sign` is 0 or -1. The value is `significand` / 2^64 * 2^exponent. */
function storeKey(key: usize, sign: i64, exponent: i32, significand: u64): void {
  const spare = clz(significand);
  const head = (0x30000 | (exponent + BIAS - <i32>spare)) ^ (<i32>sign & 0x2ffff);
  const words = significand ? i64x2((significand << spare) ^ sign, head) : i64x2(0, 0x20000);
  v128.store(key, i8x16.shuffle(words, words, 10, 9, 8, 7, 6, 5, 4, 3, 2, 1, 0, 0, 0, 0, 0, 0));
}

export function projectFloats(
  field: usize,
  stride: usize,
  count: usize,
  plan: FloatPlan,
  row: usize,
  rowStride: usize,
  flags: usize,
): u32 {
  const exponentBits = <u64>plan.exponentBits;
  const lanes = v128.load(changetype<usize>(plan), offsetof<FloatPlan>());
  const end = flags + count;
  let seen: u32 = 0;
  do {
    const word = i64x2.extract_lane(i8x16.swizzle(v128.load64_zero(field), lanes), 0);
    const stored = <i32>((word << 1) >>> (64 - exponentBits));
    let significand = <u64>(word << (exponentBits + 1));
    let exponent = plan.least + 4 * stored;
    if (!plan.isHexadecimal) {
      exponent = plan.least + stored;
      if (stored + 1 == 1 << (<i32>exponentBits)) {
        if (significand) seen |= addFlags(flags, NO_VALUE);
        exponent = 0xffff - BIAS;
      }
      // A subnormal number has no hidden bit, and the exponent of the least normal one.
      if (stored) significand = (significand >> 1) | ((<u64>1) << 63);
    }
    inline.always(storeKey(row, word >> 63, exponent, significand));
    field += stride;
    row += rowStride;
  } while (++flags != end);
  return seen;
}

/**
 * The key of the long float that each number is converted to.
 *
 * The digits become a binary number in 32-bit limbs, with enough limbs of fraction that 64 bits are left once it is
 * divided by its power of ten. Whatever falls off is remembered, so the rounding is exact.
 *
 * Preconditions: the digits of a row are whole groups of eight; `limbs` has room for three more than twice as many.
 */
export function projectNumbersAsFloats(
  field: usize,
  stride: usize,
  count: usize,
  plan: DigitsPlan,
  row: usize,
  rowStride: usize,
  flags: usize,
  limbs: usize,
): u32 {
  let seen = projectDigits(field, stride, count, plan, row, rowStride, flags);
  const units = limbs + 4 * (plan.fractionGroups + 2);
  for (const end = flags + count; flags != end; flags++, row += rowStride) {
    let top = limbs;
    for (; top <= units; top += 4) store<u32>(top, 0);
    for (let at = row + plan.signAt + 1; at < row + rowStride; at += 8) {
      const fours = i32x4.dot_i16x8_s(inline.always(joinPairs(v128.load64_zero(at))), i32x4.splat(0x10000 + 100));
      let carry = <u64>(<u32>(10000 * i32x4.extract_lane(fours, 0) + i32x4.extract_lane(fours, 1)));
      for (let limb = units; limb != top; limb += 4, carry >>= 32) {
        carry += <u64>load<u32>(limb) * 100_000_000;
        store<u32>(limb, <u32>carry);
      }
      store<u32>(top, <u32>carry);
      top += 4 * u32(carry != 0);
    }
    let lost: u64 = 0;
    for (let group = plan.fractionGroups; group; group--) {
      let rest: u64 = 0;
      for (let limb = top; limb != limbs; ) {
        limb -= 4;
        rest = (rest << 32) | load<u32>(limb);
        const quotient = rest / 100_000_000;
        store<u32>(limb, <u32>quotient);
        rest -= 100_000_000 * quotient;
      }
      lost |= rest;
    }
    while (top - limbs > 12 && !load<u32>(top - 4)) top -= 4;
    const spare = <u64>clz(load<u32>(top - 4));
    const below = (<u64>load<u32>(top - 12)) << spare;
    let significand = (load<u64>(top - 8) << spare) | (below >> 32);
    for (let limb = limbs; limb < top - 12; limb += 4) lost |= load<u32>(limb);
    significand |= u64((lost | <u32>below) != 0);
    let exponent = 8 * <i32>(top - units) - <i32>spare;
    // IEEE rounds a tie to even; the hexadecimal format rounds it away from zero, and its first digit may be short.
    const dropped = <u64>(plan.isHexadecimal ? 8 + (-exponent & 3) : 11);
    const half = (<u64>1) << (dropped - 1);
    const bias = plan.isHexadecimal ? half : plan.truncates ? 0 : half - 1 + ((significand >> dropped) & 1);
    significand = ((significand >> dropped) + (((significand & (2 * half - 1)) + bias) >> dropped)) << (dropped - 1);
    exponent++;
    if (plan.isHexadecimal && exponent - <i32>clz(significand) > 252) seen |= addFlags(flags, NO_VALUE);
    storeKey(row + rowStride - KEY_LENGTH, <i64>load<u8>(row + plan.signAt) - 2, exponent, significand);
  }
  return seen;
}
