// The state of a scan of lines, and the search that both formats use.

/**
 * Mirrors the words of bindings/kernel/columns/parse.ts. Every place is counted from `base`.
 *
 * Precondition: the byte at `end` is a line feed, so that no search needs a bound. Up to 15 bytes past it are read.
 */
@unmanaged
export class Scan {
  at: u32;
  end: u32;
  line: u32;
  rows: u32;
  capacity: u32;
  /** Four words for each row: its start, its end, its line and its type. */
  rowTable: u32;
  /** The columns of CSV, or the types of JSON Lines, and how many there are. */
  entries: u32;
  entryCount: u32;
  /** A cell with escapes is spelt out this far behind its own bytes. */
  mirror: u32;
  delimiter: u32;
  skipsSpaces: u32;
  dropsGuard: u32;
  hasBackslashes: u32;
}

export const LINE_FEED: u32 = 0x0a;
export const RETURN: u32 = 0x0d;
export const SPACE: u32 = 0x20;
export const QUOTE: u32 = 0x22;
export const BACKSLASH: u32 = 0x5c;
/** In place of an address: the row is not for a kernel. */
export const STOP: usize = 0;

/** The first byte from `at` on that is `wanted` or ends a line. */
export function findOrLineEnd(at: usize, wanted: u32): usize {
  let found = 0;
  for (; found == 0; at += 16) {
    const bytes = v128.load(at);
    const isLineEnd = v128.or(i8x16.eq(bytes, i8x16.splat(<i8>LINE_FEED)), i8x16.eq(bytes, i8x16.splat(<i8>RETURN)));
    found = i8x16.bitmask(v128.or(isLineEnd, i8x16.eq(bytes, i8x16.splat(<i8>wanted))));
  }
  return at - 16 + ctz(found);
}

/** Notes a row that ends at `at`. Returns false if no line ends there, or if its end may not all have come yet. */
export function takeRow(base: usize, scan: Scan, at: usize, type: u32): bool {
  const end = base + scan.end;
  const byte = <u32>load<u8>(at);
  const last = at + u32(byte == RETURN && load<u8>(at + 1) == LINE_FEED);
  if (last >= end || (byte != LINE_FEED && byte != RETURN)) return false;
  v128.store(base + scan.rowTable + 16 * scan.rows, i32x4(scan.at, <i32>(at - base), scan.line, type));
  scan.at = <u32>(last + 1 - base);
  scan.rows++;
  scan.line++;
  return true;
}
