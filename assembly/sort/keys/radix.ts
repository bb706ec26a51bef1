// Orders normalized keys.

/**
 * Writes the stable ascending order of `count` keys of `width` bytes, as u32 indexes, over the start of `spare`.
 *
 * An item is a u64: four key bytes above a record's index. A range of items is sorted on those four bytes, and each
 * run that still ties is queued with the next four. A common prefix therefore costs one read and no sorting. Indexes
 * rise within every range, and neither way of sorting swaps ties, so the order is stable.
 *
 * Preconditions: `items` and `spare` have 8 * count bytes, `queue` 6 * count + 12, and `counters` 1024.
 */
export function sortKeys(
  keys: usize,
  width: usize,
  count: usize,
  items: usize,
  spare: usize,
  queue: usize,
  counters: usize,
  insertionLimit: usize,
): void {
  for (let index: usize = 0; index < count; index++) store<u64>(items + 8 * index, index);
  let top = enqueue(queue, items, items + 8 * count, 0);
  while (top != queue) {
    top -= 12;
    const start = load<usize>(top);
    const end = load<usize>(top, 4);
    let depth = load<usize>(top, 8);
    let varying: u32 = 0;
    for (; varying == 0 && depth < width; depth += 4) varying = loadChunks(start, end, keys + depth, width, depth);
    if (varying == 0) continue;
    if (end - start <= 8 * insertionLimit) insertionSort(start, end);
    else radixSort(start, end, spare, counters, varying);
    if (depth < width) top = enqueueTies(top, start, end, depth);
  }
  for (let index: usize = 0; index < count; index++) store<u32>(spare + 4 * index, load<u32>(items + 8 * index));
}

function enqueue(top: usize, start: usize, end: usize, depth: usize): usize {
  if (end - start <= 8) return top;
  store<usize>(top, start);
  store<usize>(top, end, 4);
  store<usize>(top, depth, 8);
  return top + 12;
}

function enqueueTies(top: usize, start: usize, end: usize, depth: usize): usize {
  let run = start;
  for (let item = start + 8; item < end; item += 8) {
    if (load<u32>(item, 4) == load<u32>(run, 4)) continue;
    top = enqueue(top, run, item, depth);
    run = item;
  }
  return enqueue(top, run, end, depth);
}

/** Loads each item's next four key bytes, and returns the bits in which they are not all alike. */
function loadChunks(start: usize, end: usize, chunks: usize, width: usize, depth: usize): u32 {
  const inKey: u32 = width - depth >= 4 ? 0xffffffff : ~(<u32>0xffffffff >> (<u32>(width - depth) * 8));
  let anySet: u32 = 0;
  let allSet: u32 = 0xffffffff;
  for (let item = start; item < end; item += 8) {
    const index = load<u32>(item);
    const chunk = bswap(load<u32>(chunks + width * index)) & inKey;
    store<u64>(item, ((<u64>chunk) << 32) | index);
    anySet |= chunk;
    allSet &= chunk;
  }
  return anySet ^ allSet;
}

function insertionSort(start: usize, end: usize): void {
  for (let next = start + 8; next < end; next += 8) {
    const item = load<u64>(next);
    let at = next;
    for (; at > start && load<u64>(at - 8) > item; at -= 8) store<u64>(at, load<u64>(at - 8));
    store<u64>(at, item);
  }
}

/** One counting pass for each chunk byte that varies, the least significant first. */
function radixSort(start: usize, end: usize, spare: usize, counters: usize, varying: u32): void {
  const size = end - start;
  let from = start;
  let to = spare;
  for (let lane: u32 = 0; lane < 4; lane++) {
    if (((varying >> (8 * lane)) & 0xff) == 0) continue;
    for (let at: usize = 0; at < 1024; at += 16) v128.store(counters + at, i8x16.splat(0));
    for (let item = from + lane; item < from + size; item += 8) {
      const counter = counters + ((<usize>load<u8>(item, 4)) << 2);
      store<u32>(counter, load<u32>(counter) + 8);
    }
    for (let counter = counters, next = to; counter < counters + 1024; counter += 4) {
      const bucketSize = load<usize>(counter);
      store<usize>(counter, next);
      next += bucketSize;
    }
    for (let item = from; item < from + size; item += 8) {
      const counter = counters + ((<usize>load<u8>(item + lane, 4)) << 2);
      const slot = load<usize>(counter);
      store<u64>(slot, load<u64>(item));
      store<usize>(counter, slot + 8);
    }
    const sorted = to;
    to = from;
    from = sorted;
  }
  if (from != start) memory.copy(start, from, size);
}
