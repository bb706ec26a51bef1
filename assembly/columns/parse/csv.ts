// Finds where each cell of a CSV row starts and ends.

import { BACKSLASH, findOrLineEnd, QUOTE, RETURN, Scan, SPACE, takeRow } from "./scan";

/** Where a column's cells go: that of row i has its start at `starts` plus i times `step`, and its end likewise. */
@unmanaged
class CsvColumn {
  starts: u32;
  ends: u32;
  step: u32;
  kind: u32;
}

const EMPTY_COLUMN: u32 = 1;
const TEXT_COLUMN: u32 = 2;
/** "E+" */
const EXPONENT: u32 = 0x2b45;
const APOSTROPHE: u32 = 0x27;

/** Whether a text is apostrophes and then one of = + - @, a tab or a carriage return. */
function isGuarded(text: usize, end: usize): bool {
  while (text < end && load<u8>(text) == APOSTROPHE) text++;
  const first = <u32>load<u8>(text);
  return (
    text < end && (first == 0x3d || first == 0x2b || first == 0x2d || first == 0x40 || first == 9 || first == RETURN)
  );
}

/** Copies a text with one quote for each pair, and returns the copy's end. */
function undouble(text: usize, end: usize, copy: usize): usize {
  while (text < end) {
    const byte = <u32>load<u8>(text);
    store<u8>(copy++, byte);
    text += 1 + u32(byte == QUOTE);
  }
  return copy;
}

function hasBackslash(text: usize, end: usize): bool {
  while (text < end && <u32>load<u8>(text) != BACKSLASH) text++;
  return text < end;
}

/**
 * Stops at a blank row, a ragged one, a line end within quotes, text after a closing quote, a backslash that may be an
 * escape, and text that ends like 1.23457E+15, which gets a warning.
 */
function scanRow(base: usize, scan: Scan): bool {
  const delimiter = scan.delimiter;
  const row = scan.rows;
  const first = base + scan.entries;
  const last = first + (scan.entryCount - 1) * offsetof<CsvColumn>();
  let at = base + scan.at;
  let filled: usize = 0;
  for (let entry = first; entry <= last; entry += offsetof<CsvColumn>()) {
    if (scan.skipsSpaces) while (load<u8>(at) == SPACE) at++;
    const column = changetype<CsvColumn>(entry);
    // The unused elements of a table come in runs, which need no search.
    if (<u32>load<u8>(at) == delimiter && entry != last) {
      store<i32>(base + column.starts + row * column.step, -1);
      at++;
      continue;
    }
    let start = at;
    let end: usize;
    let isNull = false;
    if (load<u8>(at) == QUOTE) {
      let hasPairs = false;
      start++;
      end = inline.always(findOrLineEnd(start, QUOTE));
      for (; load<u16>(end) == QUOTE * 0x101; hasPairs = true) end = findOrLineEnd(end + 2, QUOTE);
      if (load<u8>(end) != QUOTE || (scan.hasBackslashes && hasBackslash(start, end))) return false;
      at = end + 1;
      if (hasPairs) {
        end = undouble(start, end, start + scan.mirror);
        start += scan.mirror;
      }
    } else {
      end = inline.always(findOrLineEnd(at, delimiter));
      at = end;
      isNull = start == end;
    }
    if (load<u8>(start) == APOSTROPHE && scan.dropsGuard && isGuarded(start, end)) start++;
    if (column.kind == EMPTY_COLUMN && start != end) return false;
    if (<u32>load<u16>(end - 4) == EXPONENT && column.kind == TEXT_COLUMN) return false;
    filled |= end - start;
    store<i32>(base + column.starts + row * column.step, <i32>(start - base) | -i32(isNull));
    store<i32>(base + column.ends + row * column.step, <i32>(end - base));
    if (entry != last && load<u8>(at++) != delimiter) return false;
  }
  return filled != 0 && takeRow(base, scan, at, 0);
}

export function scanCsv(base: usize, scan: Scan): void {
  while (scan.rows < scan.capacity) if (!scanRow(base, scan)) return;
}
