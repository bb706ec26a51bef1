// Compares one short range with a pattern.

import type { Order } from "../kernel.js";

/** The plain loop, against a pattern that repeats. It allocates nothing, so it is the fastest for a few bytes. */
export function compareShort(
  bytes: Uint8Array,
  offset: number,
  length: number,
  pattern: Uint8Array,
  weights: Uint8Array,
): Order {
  for (let at = offset, end = offset + length, phase = 0; at < end; at++) {
    const left = bytes[at];
    const right = pattern[phase];
    if (left !== right && weights[left] !== weights[right]) return weights[left] < weights[right] ? -1 : 1;
    if (++phase === pattern.length) phase = 0;
  }
  return 0;
}
