// The twin of assembly/sort/keys/radix.ts.

import { INSERTION_SORT_LIMIT } from "../../tuning.js";

/** Record indexes, each beside the four key bytes that it is being sorted on. */
interface Items {
  readonly indexes: Uint32Array;
  readonly chunks: Uint32Array;
}

/** The radix sort of assembly/sort/keys/radix.ts: four key bytes at a time, queueing the runs that still tie. */
export function sortKeys(width: number, count: number, write: (keys: Uint8Array) => void, order: Uint32Array): void {
  const padded = new Uint8Array(width * count + 3);
  write(padded.subarray(0, width * count));
  const keys = new DataView(padded.buffer);
  const items = { indexes: order, chunks: new Uint32Array(count) };
  const spare = { indexes: new Uint32Array(count), chunks: new Uint32Array(count) };
  const counters = new Uint32Array(256);
  for (let index = 0; index < count; index++) order[index] = index;
  const queue = count > 1 ? [0, count, 0] : [];
  while (queue.length > 0) {
    let depth = queue.pop() as number;
    const end = queue.pop() as number;
    const start = queue.pop() as number;
    let varying = 0;
    for (; varying === 0 && depth < width; depth += 4) varying = loadChunks(items, start, end, keys, width, depth);
    if (varying === 0) continue;
    if (end - start <= INSERTION_SORT_LIMIT) insertionSort(items, start, end);
    else radixSort(items, spare, start, end, counters, varying);
    for (let run = start, at = start + 1; depth < width && at <= end; at++) {
      if (at < end && items.chunks[at] === items.chunks[run]) continue;
      if (at - run > 1) queue.push(run, at, depth);
      run = at;
    }
  }
}

function loadChunks(
  { indexes, chunks }: Items,
  start: number,
  end: number,
  keys: DataView,
  width: number,
  depth: number,
): number {
  const inKey = width - depth >= 4 ? -1 : ~(-1 >>> (8 * (width - depth)));
  let anySet = 0;
  let allSet = -1;
  for (let at = start; at < end; at++) {
    const chunk = keys.getInt32(indexes[at] * width + depth) & inKey;
    chunks[at] = chunk;
    anySet |= chunk;
    allSet &= chunk;
  }
  return anySet ^ allSet;
}

function insertionSort({ indexes, chunks }: Items, start: number, end: number): void {
  for (let next = start + 1; next < end; next++) {
    const chunk = chunks[next];
    const index = indexes[next];
    let at = next;
    for (; at > start && chunks[at - 1] > chunk; at--) {
      chunks[at] = chunks[at - 1];
      indexes[at] = indexes[at - 1];
    }
    chunks[at] = chunk;
    indexes[at] = index;
  }
}

function radixSort(
  items: Items,
  spare: Items,
  start: number,
  end: number,
  counters: Uint32Array,
  varying: number,
): void {
  let from = items;
  for (let shift = 0; shift < 32; shift += 8) {
    if (((varying >>> shift) & 255) === 0) continue;
    const to = from === items ? spare : items;
    const { chunks, indexes } = from;
    counters.fill(0);
    for (let at = start; at < end; at++) counters[(chunks[at] >>> shift) & 255]++;
    for (let byte = 0, next = start; byte < 256; byte++) {
      const bucketSize = counters[byte];
      counters[byte] = next;
      next += bucketSize;
    }
    for (let at = start; at < end; at++) {
      const slot = counters[(chunks[at] >>> shift) & 255]++;
      to.chunks[slot] = chunks[at];
      to.indexes[slot] = indexes[at];
    }
    from = to;
  }
  if (from === items) return;
  items.chunks.set(spare.chunks.subarray(start, end), start);
  items.indexes.set(spare.indexes.subarray(start, end), start);
}
