// Converts one float between IBM's hexadecimal format and IEEE 754. Each function returns 0 if all is well.
//
// A hexadecimal float is a sign, 7 bits of a power of 16 with a bias of 64, and a fraction below 1. Both sizes are
// loaded at the top of a 64-bit word, where the short one is a long one that ends in zeros.
//
// Precondition: up to 7 bytes past both fields may be read, and past the target written.

import { FROM_LITTLE, Step, TO_LITTLE } from "./step";

const SIGN: u64 = 1 << 63;

function loadTop(source: usize, step: Step): u64 {
  const spare = <u64>(64 - 8 * step.size);
  const word = load<u64>(source);
  return step.bits & FROM_LITTLE ? word << spare : (bswap<u64>(word) >> spare) << spare;
}

function storeTop(target: usize, top: u64, step: Step): void {
  store<u64>(target, step.bits & TO_LITTLE ? top >> <u64>(64 - 8 * step.size) : bswap<u64>(top));
}

/** Making a double of the fraction rounds it to the nearest; the product with a power of two is exact. */
export function fromHexadecimal(source: usize, target: usize, step: Step): u32 {
  const top = inline.always(loadTop(source, step));
  const power = reinterpret<f64>((top & SIGN) | ((4 * ((top >> 56) & 127) + (1023 - 4 * 64 - 56)) << 52));
  const value = <f64>(<i64>(top & ((1 << 56) - 1))) * power;
  const single = <f32>value;
  const isShort = step.size == 4;
  const result = isShort ? (<u64>reinterpret<u32>(single)) << 32 : reinterpret<u64>(value);
  inline.always(storeTop(target, result, step));
  // All ones may be HIGH-VALUES; in a short float they are out of range too.
  return u32(isShort ? <f64>single != value : top == <u64>-1);
}

/** The low two bits of the binary exponent shift the 53 bits into the 56. A short one is rounded, which never carries. */
export function toHexadecimal(source: usize, target: usize, step: Step): u32 {
  const top = inline.always(loadTop(source, step));
  const isShort = step.size == 4;
  const bits = isShort ? reinterpret<u64>(<f64>reinterpret<f32>(<u32>(top >> 32))) : top;
  const exponent = <i64>((bits >> 52) & 0x7ff) - 1023;
  const characteristic = <u64>((exponent >> 2) + 65);
  const fraction = ((bits & ((1 << 52) - 1)) | (1 << 52)) << (<u64>(exponent & 3));
  const magnitude = (characteristic << 56) | (fraction + ((<u64>isShort) << 31));
  const isZero = bits << 1 == 0;
  const result = (top & SIGN) | (isZero ? 0 : magnitude);
  inline.always(storeTop(target, result, step));
  return u32(!isZero && characteristic > 127);
}
