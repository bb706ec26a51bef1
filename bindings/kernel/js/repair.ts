// The twins of assembly/repair/.

import type { Column } from "../kernel.js";
import { hasBit } from "../operands.js";

export function replaceByte(target: Column, count: number, from: number, to: number, selected?: Uint8Array): void {
  const { bytes, length, stride } = target;
  for (let record = 0, start = target.offset; record < count; record++, start += stride) {
    if (selected && !hasBit(selected, record)) continue;
    for (let at = start, end = start + length; at < end; at++) if (bytes[at] === from) bytes[at] = to;
  }
}

export function stampFlagged(target: Column, flags: Uint8Array, wanted: number, image: Uint8Array): number {
  const { bytes, stride } = target;
  let stamped = 0;
  for (let record = 0, start = target.offset; record < flags.length; record++, start += stride) {
    if (!(flags[record] & wanted)) continue;
    for (let at = 0; at < image.length; at++) bytes[start + at] = image[at];
    stamped++;
  }
  return stamped;
}
