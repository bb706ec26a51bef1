// Moves records between the bytes that they have in use and the offsets of their layout. The twin is `Spreader` of
// bindings/columns/spread.ts.
//
// The walk copies up to each variable table, reads its counter in the spread record, passes the elements in use, and
// then skips the others in the spread record alone. Up to 15 bytes past what is copied are read.

import { shareOf } from "../../../variable/counters";
import { laneNumbers, storeLastLanes } from "../run";

/** The tables lie in order, each followed by those in its elements. */
@unmanaged
class Table {
  offset: u32;
  stride: u32;
  max: u32;
  depth: u32;
  /** The bytes of the tables within it. */
  innerSize: u32;
  /** Of its counter. The length is 0 if it has none. `shares` are as ../../../variable/counters.ts tells. */
  counterLength: u32;
  counterOffset: u32;
  counterDepth: u32;
  shares: usize;
}

/** It is followed by a word for each depth: where offset 0 would be if the elements of the walk were the first. */
@unmanaged
class Walk {
  stored: usize;
  storedEnd: usize;
  wide: usize;
  isSpreading: u32;
}

const BASES: usize = offsetof<Walk>();
/** The sum of the shares of a zero with a minus sign. */
const NEGATIVE_ZERO: u32 = 1 << 31;
const LONG_COPY_BYTES: u32 = 256;

function copyUpTo(walk: Walk, end: usize): bool {
  const size = <u32>min(end - walk.wide, walk.storedEnd - walk.stored);
  const from = select(walk.stored, walk.wide, walk.isSpreading);
  const to = select(walk.wide, walk.stored, walk.isSpreading);
  walk.stored += size;
  walk.wide += size;
  if (size >= LONG_COPY_BYTES) memory.copy(to, from, size);
  else if (size >= 16) {
    for (let at: u32 = 0; at < size - 16; at += 16) v128.store(to + at, v128.load(from + at));
    v128.store(to + size - 16, v128.load(from + size - 16));
  } else if (size > 0) {
    const last = i8x16.swizzle(v128.load(from), i8x16.add(laneNumbers(), i8x16.splat(<i8>(size - 16))));
    inline.always(storeLastLanes(to + size, last, size));
  }
  return walk.wide == end;
}

/** More than the table's `max` for a counter that is invalid. */
function countOf(table: Table, bases: usize): u32 {
  if (table.counterLength == 0) return table.max;
  const counter = load<usize>(bases + 4 * table.counterDepth) + table.counterOffset;
  let sum: u32 = 0;
  for (let at: u32 = 0; at < table.counterLength; at++) sum += shareOf(counter, table.shares, at);
  return sum == NEGATIVE_ZERO ? 0 : sum;
}

function pass(walk: Walk, tables: usize, end: usize): bool {
  const bases = changetype<usize>(walk) + BASES;
  while (tables < end) {
    const table = changetype<Table>(tables);
    const inner = tables + offsetof<Table>();
    tables = inner + table.innerSize;
    const base = load<usize>(bases + 4 * table.depth);
    const start = base + table.offset;
    if (!copyUpTo(walk, start)) return false;
    const count = inline.always(countOf(table, bases));
    if (count > table.max) return false;
    for (let element: u32 = 0; inner < tables && element < count; element++) {
      store<usize>(bases + 4 * table.depth, base + element * table.stride, 4);
      if (!pass(walk, inner, tables)) return false;
    }
    if (!copyUpTo(walk, start + count * table.stride)) return false;
    walk.wide = start + table.max * table.stride;
  }
  return true;
}

/**
 * Stored record i lies from `starts[i]` up to `ends[i]` behind `stored`. Each end is replaced by how far the move came
 * into the spread record. `walk` has its direction set.
 */
export function moveRecords(
  walk: Walk,
  tables: usize,
  tablesEnd: usize,
  length: u32,
  stored: usize,
  starts: usize,
  ends: usize,
  wide: usize,
  wideStride: u32,
  count: u32,
): void {
  for (let at: usize = 0; count > 0; count--, at += 4, wide += wideStride) {
    walk.stored = stored + load<usize>(starts + at);
    walk.storedEnd = stored + load<usize>(ends + at);
    walk.wide = wide;
    store<usize>(changetype<usize>(walk), wide, BASES);
    if (pass(walk, tables, tablesEnd)) copyUpTo(walk, wide + length);
    store<usize>(ends + at, walk.wide - wide);
  }
}
