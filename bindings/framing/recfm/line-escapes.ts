// The control bytes of a line: its ends and, from Micro Focus and GnuCOBOL, a 00 before each control byte, and tabs for runs of spaces.

import type { Context } from "./recfm.js";

export const LF = 0x0a;
export const CR = 0x0d;
export const EBCDIC_NL = 0x15;
export const EBCDIC_LF = 0x25;
const ESCAPE = 0x00;
const FIRST_PLAIN_BYTE = 0x20;
const TAB_WIDTH = 8;

export function tabOf({ isEbcdic }: Context): number {
  return isEbcdic ? 0x05 : 0x09;
}

export function hasControlByte(bytes: Uint8Array, start: number, end: number): boolean {
  for (let at = start; at < end; at++) if (bytes[at] < FIRST_PLAIN_BYTE) return true;
  return false;
}

/** Whether the byte at `at` follows an odd number of escapes, in a line that begins at `start`. */
export function isEscaped(bytes: Uint8Array, start: number, at: number): boolean {
  let first = at;
  while (first > start && bytes[first - 1] === ESCAPE) first--;
  return (at - first) % 2 === 1;
}

/** The record that a stored line stands for. */
export function unescaped(stored: Uint8Array, context: Context): Uint8Array {
  const { lineNulls, lineTabs } = context.format;
  const tab = lineTabs ? tabOf(context) : -1;
  const record = new Uint8Array(stored.length * (stored.includes(tab) ? TAB_WIDTH : 1));
  let size = 0;
  for (let at = 0; at < stored.length; at++) {
    if (lineNulls && stored[at] === ESCAPE && at + 1 < stored.length) record[size++] = stored[++at];
    else if (stored[at] !== tab) record[size++] = stored[at];
    else {
      const stop = size + TAB_WIDTH - (size % TAB_WIDTH);
      record.fill(context.space, size, stop);
      size = stop;
    }
  }
  return record.subarray(0, size);
}

/** A record as it is stored under `lineNulls`. */
export function escaped(record: Uint8Array): Uint8Array {
  const stored = new Uint8Array(2 * record.length);
  let size = 0;
  for (const byte of record) {
    if (byte < FIRST_PLAIN_BYTE) stored[size++] = ESCAPE;
    stored[size++] = byte;
  }
  return stored.subarray(0, size);
}
