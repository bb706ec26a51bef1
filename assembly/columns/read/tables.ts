// The elements of a table that are in use: how many each item has, and where they all are.

import { Field, NULL, noValueFlags } from "./field";

@unmanaged
export class CountField extends Field {
  max: u32;
  /** Another kernel has read the counters into `values`, as 128-bit numbers, with their flags. */
  hasCounter: u32;
}

/** Sets the offsets to the running count. A count that is out of range has no value, and only a null keeps its flags. */
export function sumCounts(field: CountField, starts: usize, ends: usize, count: u32): u32 {
  let seen: u32 = 0;
  let sum: u32 = 0;
  for (let index: u32 = 0; index < count; index++) {
    let flags = load<i32>(ends + 4 * index) < 0 ? NULL : 0;
    let used = <u64>field.max;
    if (field.hasCounter) {
      flags = load<u8>(field.flags + index);
      used = load<u64>(field.values + 16 * index);
      if (!(flags & NULL)) {
        const isCount = used <= field.max && load<u64>(field.values + 16 * index, 8) == 0;
        flags = isCount ? 0 : noValueFlags(field, load<u32>(starts + 4 * index) + field.offset);
      }
    }
    if (!flags) sum += <u32>used;
    store<u8>(field.flags + index, flags);
    store<u32>(field.offsets + 4 * index, sum, 4);
    seen |= flags;
  }
  return seen;
}

/**
 * Gives each element its start, its record's end, and the index of the item that holds it. Eight are stored at a time,
 * however few are in use, so a short table's loop runs once; the next item's elements cover the excess.
 */
export function listElements(
  outerStarts: usize,
  outerEnds: usize,
  count: u32,
  offsets: usize,
  stride: u32,
  starts: usize,
  ends: usize,
  holders: usize,
): void {
  const firstFour = i32x4.mul(i32x4(0, 1, 2, 3), i32x4.splat(stride));
  const step = i32x4.splat(4 * stride);
  for (let holder: u32 = 0; holder < count; holder++) {
    const end = v128.load32_splat(outerEnds + 4 * holder);
    const last = 4 * load<u32>(offsets + 4 * holder, 4);
    let start = i32x4.add(v128.load32_splat(outerStarts + 4 * holder), firstFour);
    let at = 4 * load<u32>(offsets + 4 * holder);
    do {
      v128.store(starts + at, start);
      start = i32x4.add(start, step);
      v128.store(starts + at, start, 16);
      start = i32x4.add(start, step);
      v128.store(ends + at, end);
      v128.store(ends + at, end, 16);
      v128.store(holders + at, i32x4.splat(holder));
      v128.store(holders + at, i32x4.splat(holder), 16);
      at += 32;
    } while (at < last);
  }
}
