// Brings records into the cache ahead of a kernel.

/**
 * Brings `count` pieces into the cache, by reading the first and the `last` byte of each. Wasm has no prefetch instruction.
 *
 * A processor overlaps only the cache misses that fall within its instruction window. A kernel that walks one field
 * down many records gets few in there; this loop, run over the block first, gets dozens. The result is returned only
 * so that the loads are not optimized away.
 */
export function prefetch(start: usize, stride: usize, count: usize, last: usize): u32 {
  let seen: u32 = 0;
  do {
    seen |= load<u8>(start) | load<u8>(start + last);
    start += stride;
  } while (--count);
  return seen;
}
