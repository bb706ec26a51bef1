// Products of more than 64 bits, and the table of powers of ten that joins decimal text and floats.

/** The upper 64 bits of a product, from four products of 32 bits. */
export function multiplyHigh(left: u64, right: u64): u64 {
  const leftLow = left & 0xffffffff;
  const rightLow = right & 0xffffffff;
  const first = (left >> 32) * rightLow + ((leftLow * rightLow) >> 32);
  const second = leftLow * (right >> 32) + (first & 0xffffffff);
  return (left >> 32) * (right >> 32) + (first >> 32) + (second >> 32);
}

/** The exponents that bindings/kernel/wasm/powers-of-ten.ts has an entry for. */
export const LEAST_POWER: i32 = -348;
export const GREATEST_POWER: i32 = 347;

/** The address of a power's first 128 bits, rounded down: the lower word, then the upper, whose top bit is set. */
export function powerAt(powers: usize, exponent: i32): usize {
  return powers + 16 * (exponent - LEAST_POWER);
}

/** The power of two that the top bit of ten to the power of `exponent` stands for. The factor is log2(10). */
export function binaryExponentOf(exponent: i32): i32 {
  return (217706 * exponent) >> 16;
}
