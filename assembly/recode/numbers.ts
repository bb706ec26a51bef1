// Converts one zoned, packed or binary number to another dialect's storage.

import { firstLanes } from "../lanes";
import { FROM_LITTLE, SIGNED, Step, TO_LITTLE } from "./step";
import { DEFER } from "./translate";

/** Moves 16 bytes from one zone to another, and returns a bit for each that is no digit, or pair of digits. */
function rezone(source: usize, target: usize, step: Step): u32 {
  const digits = v128.xor(v128.load(source), i8x16.splat(step.zero));
  v128.store(target, v128.xor(digits, i8x16.splat(step.targetZero)));
  const highExcess = i8x16.sub_sat_u(digits, i8x16.splat(step.greatest));
  const lowExcess = i8x16.sub_sat_u(v128.and(digits, i8x16.splat(15)), i8x16.splat(9));
  return i8x16.bitmask(i8x16.eq(v128.or(highExcess, lowExcess), i8x16.splat(0))) ^ 0xffff;
}

/**
 * Checks the digits, gives them the target's zone, and looks up the sign's byte. Returns 0 if all is well.
 * Packed data is the same with a zone of 00 and a greatest byte of 99.
 *
 * Precondition: at most 32 bytes. Up to 15 bytes past both fields may be read, and past the target written.
 */
export function convertDecimal(source: usize, target: usize, step: Step): u32 {
  let bad: u32 = 0;
  for (let at: usize = 0; at < step.size; at += 16) bad |= rezone(source + at, target + at, step) << (<u32>at);
  const sign = <u32>load<u16>(step.table + ((<usize>load<u8>(source + step.at)) << 1));
  store<u8>(target + step.at, sign);
  if (((bad & step.bits) | (sign & DEFER)) == 0) return 0;
  return convertUniform(source, target, step);
}

/** Fills the target, if all the source's bytes are one that the step carries over. Returns 0 if they are. */
export function convertUniform(source: usize, target: usize, step: Step): u32 {
  const first = load<u8>(source);
  const entry = <u32>load<u16>(step.carried + ((<usize>first) << 1));
  for (let at: usize = 0; at < step.size; at += 16) {
    const others = i8x16.ne(v128.load(source + at), i8x16.splat(first));
    if (v128.any_true(v128.and(others, firstLanes(step.size - at)))) return 1;
  }
  for (let at: usize = 0; at < step.targetSize; at += 16) v128.store(target + at, i8x16.splat(<i8>entry));
  return entry & DEFER;
}

/**
 * Copies a run of packed numbers, and of bytes that never change, and returns whether all are valid with a usual sign.
 *
 * That takes a few operations for each 16 bytes, however many fields they hold. For each vector, `limits` has the
 * greatest value of each byte, and then a bit for what its low nibble must be: 1 a digit, 2 C or D, 4 F, 8 D or F.
 * A swizzle gives the bits that each nibble fails.
 *
 * Precondition: up to 15 bytes past both ranges may be read, and past the target written.
 */
export function copyUsual(source: usize, target: usize, size: usize, limits: usize): bool {
  const fails = i8x16(14, 14, 14, 14, 14, 14, 14, 14, 14, 14, 15, 15, 13, 5, 15, 3);
  let bad = i8x16.splat(0);
  for (let at: usize = 0; at < size; at += 16) {
    const bytes = v128.load(source + at);
    v128.store(target + at, bytes);
    const failed = i8x16.swizzle(fails, v128.and(bytes, i8x16.splat(15)));
    bad = v128.or(bad, i8x16.sub_sat_u(bytes, v128.load(limits + 2 * at)));
    bad = v128.or(bad, v128.and(failed, v128.load(limits + 2 * at, 16)));
  }
  return !v128.any_true(bad);
}

/**
 * Changes a binary number's byte order and size. Returns 0 if all is well; not if it does not fit, or may be HIGH-VALUES.
 * The number is loaded at the top of a 64-bit word, so that one shift extends its sign.
 *
 * Precondition: at most 8 bytes on each side. Up to 7 bytes past both fields may be read, and past the target written.
 */
export function convertBinary(source: usize, target: usize, step: Step): u32 {
  const spare = <u64>(64 - 8 * step.size);
  const targetSpare = <u64>(64 - 8 * step.targetSize);
  const isSigned = (step.bits & SIGNED) != 0;
  const word = load<u64>(source);
  const top = step.bits & FROM_LITTLE ? word << spare : bswap<u64>(word);
  const value = shiftDown(top, spare, isSigned);
  const targetTop = value << targetSpare;
  store<u64>(target, step.bits & TO_LITTLE ? value : bswap<u64>(targetTop));
  if (spare == targetSpare) return 0;
  const isAllOnes = !isSigned && shiftDown(top, spare, true) == <u64>-1;
  return u32(isAllOnes || shiftDown(targetTop, targetSpare, isSigned) != value);
}

function shiftDown(word: u64, bits: u64, isSigned: bool): u64 {
  return isSigned ? <u64>(<i64>word >> <i64>bits) : word >> bits;
}
