// Lines of JSON. Keys, braces and commas are the steps' literals.

import { copy, copyAndSearch, GROUP, LIST, LITERAL, NULL, PLAIN, STEP_BYTES, Step } from "./step";

const QUOTE: u32 = 0x22;
const BACKSLASH: u32 = 0x5c;
const LAST_CONTROL: u32 = 0x1f;
/** The text of each, with its first character in the lowest byte. */
const NULL_TEXT: u32 = 0x6c6c756e;
const UNICODE_ESCAPE: u32 = 0x3030755c;
/** The letters of the escapes for the bytes 8 to 13, of which 11 has none. */
const SHORT_ESCAPES: u64 = 0x7266006e7462;

function hexDigit(nibble: u32): u32 {
  return nibble + (nibble < 10 ? 0x30 : 0x57);
}

/** Escapes as `JSON.stringify` does. */
function writeEscaped(from: usize, end: usize, out: usize): usize {
  for (; from < end; from++) {
    const byte = <u32>load<u8>(from);
    let letter = byte == QUOTE || byte == BACKSLASH ? byte : 0;
    if (byte - 8 < 6) letter = <u32>(SHORT_ESCAPES >> (8 * (byte - 8))) & 0xff;
    if (letter) {
      store<u16>(out, BACKSLASH | (letter << 8));
      out += 2;
    } else if (byte <= LAST_CONTROL) {
      store<u32>(out, UNICODE_ESCAPE);
      store<u16>(out, hexDigit(byte >> 4) | (hexDigit(byte & 15) << 8), 4);
      out += 6;
    } else store<u8>(out++, byte);
  }
  return out;
}

/** An element's last literal ends in a comma, and the last comma becomes the bracket. */
function writeList(step: Step, first: u32, end: u32, out: usize): usize {
  store<u8>(out++, 0x5b);
  if (first < end) out = writeItems(changetype<usize>(step) + STEP_BYTES, step.after, first, end, out, 0, 0) - 1;
  store<u8>(out, 0x5d);
  return out + 1;
}

/** Runs the steps for each item. With `rowEnds` the items are rows, and their ends are kept, counted from `base`. */
function writeItems(steps: usize, after: usize, index: u32, end: u32, out: usize, rowEnds: usize, base: usize): usize {
  const controls = i8x16.splat(<i8>LAST_CONTROL);
  const quotes = i8x16.splat(<i8>QUOTE);
  const backslashes = i8x16.splat(<i8>BACKSLASH);
  for (; index < end; index++) {
    for (let at = steps; at < after; ) {
      const step = changetype<Step>(at);
      const kind = step.kind;
      at = step.after;
      const literal = step.literal;
      const literalLength = step.literalLength;
      out = inline.always(copy(literal, literalLength, out));
      if (kind == LITERAL) continue;
      // What is read as a group's offsets lies within the memory, and is not used.
      const offset = load<u32>(step.offsets + 4 * index);
      const size = load<u32>(step.offsets + 4 * index, 4) - offset;
      const from = step.values + offset;
      if (load<u8>(step.flags + index) & NULL) {
        store<u32>(out, NULL_TEXT);
        out += 4;
      } else if (kind == PLAIN) out = inline.always(copy(from, size, out));
      else if (kind == LIST) out = writeList(step, offset, offset + size, out);
      else if (kind == GROUP) at = changetype<usize>(step) + STEP_BYTES;
      else {
        store<u8>(out++, QUOTE);
        const isOdd = inline.always(copyAndSearch(from, size, out, controls, quotes, backslashes));
        out = isOdd ? writeEscaped(from, from + size, out) : out + size;
        store<u8>(out++, QUOTE);
      }
    }
    if (rowEnds) store<u32>(rowEnds + 4 * index, out - base);
  }
  return out;
}

export function joinJson(steps: usize, after: usize, count: u32, out: usize, rowEnds: usize): void {
  writeItems(steps, after, 0, count, out, rowEnds, out);
}
