// Indicators to a byte of 0 or 1, or to the words false and true.

import { AS_TEXT, absentFlags, endText, Field, noValueFlags } from "./field";

@unmanaged
export class IndicatorField extends Field {
  /** The byte of the digit 0. */
  zero: u32;
  valueBytes: u32;
}

const FALSE: u64 = 0x65736c6166;
const TRUE: u64 = 0x65757274;

export function readIndicators(field: IndicatorField, starts: usize, ends: usize, count: u32): u32 {
  let seen: u32 = 0;
  let out = field.values;
  for (let index: u32 = 0; index < count; index++) {
    const at = load<u32>(starts + 4 * index) + field.offset;
    const end = load<i32>(ends + 4 * index);
    const truth = <u32>load<u8>(at) ^ field.zero;
    let flags: u32 = 0;
    if (<i32>at >= end) flags = absentFlags(end);
    else if (truth > 1) flags = noValueFlags(field, at);
    if (field.valueBytes == AS_TEXT) {
      store<u64>(out, select(TRUE, FALSE, truth));
      if (!flags) out += 5 - truth;
      endText(field, index, out);
    } else store<u8>(out++, flags ? 0 : truth);
    store<u8>(field.flags + index, flags);
    seen |= flags;
  }
  return seen;
}
