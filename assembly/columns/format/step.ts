// A row is written by a list of steps, one for each leaf and each table.
//
// Buffers have 32 spare bytes behind them, so whole vectors may be read and written at their ends. The caller has
// made sure that the output has room for the longest rows there could be.

export const TEXT: u32 = 0;
/** A value that needs no quotes, and is empty when null. */
export const PLAIN: u32 = 1;
export const LIST: u32 = 2;
/** Only its literal. */
export const LITERAL: u32 = 3;
/** In JSON: null, or else the steps that follow it. It has only flags. */
export const GROUP: u32 = 4;

export const NULL: u32 = 8;

/** Mirrors `packSteps` in bindings/kernel/wasm/columns/format.ts. */
@unmanaged
export class Step {
  kind: u32;
  flags: usize;
  offsets: usize;
  values: usize;
  /** JSON that comes before the value. */
  literal: usize;
  literalLength: u32;
  /** The address of the next step. The steps of a list's element, or of a group, lie between. */
  after: usize;
  /** Of a list in CSV: its greatest number of elements, and the cells of one. */
  max: u32;
  elementCells: u32;
  /** Of text in CSV: whether to guard formulas, and how many were. */
  guards: u32;
  guarded: u32;
}

export const STEP_BYTES: usize = offsetof<Step>();

export function copy(from: usize, size: usize, out: usize): usize {
  v128.store(out, v128.load(from));
  if (size > 16) for (let done: usize = 16; done < size; done += 16) v128.store(out + done, v128.load(from + done));
  return out + size;
}

/**
 * Copies a value, and says whether it holds a control character, a quote or `special`. It stops at the first find.
 * Two vectors are taken at a time, as most values then need one turn and the loop is seldom mispredicted.
 */
export function copyAndSearch(from: usize, size: usize, out: usize, controls: v128, quotes: v128, special: v128): bool {
  let done: usize = 0;
  do {
    const first = v128.load(from + done);
    const second = v128.load(from + done, 16);
    v128.store(out + done, first);
    v128.store(out + done, second, 16);
    const found =
      inline.always(lanesOf(first, controls, quotes, special)) |
      (inline.always(lanesOf(second, controls, quotes, special)) << 16);
    if (<usize>ctz(found) < min<usize>(size - done, 32)) return true;
    done += 32;
  } while (done < size);
  return false;
}

function lanesOf(bytes: v128, controls: v128, quotes: v128, special: v128): u32 {
  const isControl = i8x16.eq(i8x16.min_u(bytes, controls), bytes);
  return i8x16.bitmask(v128.or(isControl, v128.or(i8x16.eq(bytes, quotes), i8x16.eq(bytes, special))));
}
