// IEEE and hexadecimal floats to IEEE floats of the host's byte order.

import { absentFlags, Field, NULL, NULL_WHEN_ZERO, noValueFlags, numberNullFlags, wantsSentinels } from "./field";

@unmanaged
export class FloatField extends Field {
  hexadecimal: u32;
  littleEndian: u32;
}

/** A fraction of 56 bits times a power of 16. Only the fraction can need rounding: every exponent fits a double. */
function fromHexadecimal(word: u64): f64 {
  const exponent = 4 * (((word >> 56) & 0x7f) - 64) - 56;
  const signedPower = (word & (1 << 63)) | ((exponent + 1023) << 52);
  return <f64>(<i64>(word & 0x00ffffffffffffff)) * reinterpret<f64>(signedPower);
}

/** The float's bits, with its sign first: a short one is in the upper half. */
export function wordAt(field: FloatField, at: usize): u64 {
  if (field.length == 8) return field.littleEndian ? load<u64>(at) : bswap<u64>(load<u64>(at));
  return (<u64>(field.littleEndian ? load<u32>(at) : bswap<u32>(load<u32>(at)))) << 32;
}

export function nearestValue(field: FloatField, word: u64): f64 {
  if (field.hexadecimal) return fromHexadecimal(word);
  return field.length == 8 ? reinterpret<f64>(word) : <f64>reinterpret<f32>(<u32>(word >> 32));
}

/** An infinity or a NaN has no value. */
export function floatFlags(field: Field, at: usize, end: i32, value: f64): u32 {
  if (<i32>(at + field.length) > end) return absentFlags(end);
  if (!F64.isFinite(value)) return noValueFlags(field, at);
  const flags = wantsSentinels(field) ? numberNullFlags(field, at) : 0;
  return !flags && value == 0 && field.nullFlags & NULL_WHEN_ZERO ? NULL : flags;
}

/** A negative zero is 0, and a short IEEE float stays short. */
export function readFloats(field: FloatField, starts: usize, ends: usize, count: u32): u32 {
  const isShort = field.length == 4 && !field.hexadecimal;
  let seen: u32 = 0;
  for (let index: u32 = 0; index < count; index++) {
    const at = load<u32>(starts + 4 * index) + field.offset;
    const word = inline.always(wordAt(field, at));
    let value = inline.always(nearestValue(field, word));
    const flags = inline.always(floatFlags(field, at, load<i32>(ends + 4 * index), value));
    if (flags || value == 0) value = 0;
    if (isShort) store<f32>(field.values + 4 * index, <f32>value);
    else store<f64>(field.values + 8 * index, value);
    store<u8>(field.flags + index, flags);
    seen |= flags;
  }
  return seen;
}
