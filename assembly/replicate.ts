/**
 * Extends the `period` bytes at `target` cyclically over `length` bytes.
 *
 * Plainly: target[i] = target[i - period]. The filled part is doubled until it reaches `blockBytes`, and that block,
 * which stays in the first-level cache, is copied over the rest. Both are whole periods, so the cycle never slips.
 * With `useVectors` the copies are vector stores, which beat `memory.copy` once the target outgrows the cache.
 *
 * Precondition: 0 < period <= length.
 */
export function replicate(target: usize, length: usize, period: usize, blockBytes: usize, useVectors: bool): void {
  let filled = period;
  while (filled < blockBytes && filled < length) {
    const size = min(filled, length - filled);
    memory.copy(target + filled, target, size);
    filled += size;
  }
  const block = filled;
  while (filled < length) {
    const size = min(block, length - filled);
    if (useVectors) copyVectors(target + filled, target, size);
    else memory.copy(target + filled, target, size);
    filled += size;
  }
}

function copyVectors(target: usize, source: usize, size: usize): void {
  let at: usize = 0;
  for (; at + 64 <= size; at += 64) {
    const from = source + at;
    const to = target + at;
    v128.store(to, v128.load(from));
    v128.store(to, v128.load(from, 16), 16);
    v128.store(to, v128.load(from, 32), 32);
    v128.store(to, v128.load(from, 48), 48);
  }
  if (at < size) memory.copy(target + at, source + at, size - at);
}
