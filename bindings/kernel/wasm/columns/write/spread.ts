// Gives the kernel of assembly/columns/write/spread/ its addresses.

import type { RecordMove, SpreadTable } from "../../../columns/write/spread.js";
import { bytesOf } from "../../../operands.js";
import { type Arena, homeOf } from "../../arena.js";
import { sharesFit, tablesOf } from "../../counter-tables.js";
import type { Export } from "../../module.js";
import { MODULE } from "../../modules/columns-write-spread.generated.js";
import { packWords } from "../../staging.js";

const BLOCK_RECORDS = 8192;
/** Below this many records, setting the kernel up takes longer than the walk in JS. */
const FEW_RECORDS = 16;
/** A `Walk`, with a base for more depths than tables may have. */
const WALK_BYTES = 512;

function countersFit(tables: readonly SpreadTable[]): boolean {
  return tables.every(({ counter, inner }) => (!counter || sharesFit(counter)) && countersFit(inner));
}

/** The words of each `Table`. The shares of its counter are placed in scratch space. */
function wordsOf(arena: Arena, tables: readonly SpreadTable[]): number[] {
  return tables.flatMap(({ offset, stride, max, depth, counter, counterOffset, counterDepth, inner }) => {
    const within = wordsOf(arena, inner);
    const [length, shares] = counter ? [counter.format.length, arena.place(tablesOf(counter))] : [0, 0];
    return [offset, stride, max, depth, 4 * within.length, length, counterOffset, counterDepth, shares, ...within];
  });
}

export function moveRecords(tables: readonly SpreadTable[], length: number, move: RecordMove): boolean {
  const { stored, wide, wideStride, count, starts, ends } = move;
  const arena = homeOf(stored);
  if (!arena || homeOf(wide) !== arena || count < FEW_RECORDS || !countersFit(tables)) return false;
  arena.reset();
  const walk = arena.reserve(WALK_BYTES);
  const packed = packWords(wordsOf(arena, tables));
  const tablesAt = arena.place(packed);
  const [startsAt, endsAt] = [arena.reserve(4 * BLOCK_RECORDS), arena.reserve(4 * BLOCK_RECORDS)];
  if (arena.overflowed) return false;
  arena.memory.set(packWords([0, 0, 0, +move.isSpreading]), walk);
  const kernel = arena.exportsOf<Record<"moveRecords", Export>>(MODULE).moveRecords;
  for (let first = 0; first < count; first += BLOCK_RECORDS) {
    const end = Math.min(count, first + BLOCK_RECORDS);
    const reaches = bytesOf(ends.subarray(first, end));
    arena.memory.set(bytesOf(starts.subarray(first, end)), startsAt);
    arena.memory.set(reaches, endsAt);
    const wideAt = wide.byteOffset + first * wideStride;
    const tablesEnd = tablesAt + packed.length;
    kernel(walk, tablesAt, tablesEnd, length, stored.byteOffset, startsAt, endsAt, wideAt, wideStride, end - first);
    reaches.set(arena.view(endsAt, reaches.length));
  }
  return true;
}
