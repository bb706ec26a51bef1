// Converts text whose length may change, to or from UTF-8 or a mixed page: by way of UTF-8, as columns are read and
// written. Each function returns 0 if all is well.
//
// Precondition: five times the field's size and 64 bytes more may be written from the target on. The next fields
// overwrite that, so it serves as scratch space.

import { fromDoubleBytes, fromMixed, fromSingleBytes } from "../columns/read/characters/pages";
import { putCharacters } from "../columns/write/characters";
import { DOUBLE_BYTE, MIXED, SINGLE_BYTE, TextField, UTF_8 } from "../columns/write/text-field";
import { firstLanes } from "../lanes";

/** Packed by bindings/kernel/wasm/recode/program.ts. */
@unmanaged
export class Transcoding {
  /** The source's, with its space and the addresses of its tables. */
  encoding: u32;
  space: u32;
  words: usize;
  doubles: usize;
  /** The target's field, padded with spaces and with 00, and the address of its table. */
  spacePadded: TextField;
  zeroPadded: TextField;
  table: usize;
}

/** It goes forwards and keeps the last find, so that the loop is never mispredicted. */
function trimmedSize(text: usize, size: usize, pad: u32): usize {
  let used: usize = 0;
  for (let at: usize = 0; at < size; at += 16) {
    const others = i8x16.bitmask(v128.and(firstLanes(size - at), i8x16.ne(v128.load(text + at), i8x16.splat(<i8>pad))));
    used = select<usize>(at + 32 - clz(others), used, others);
  }
  return used;
}

function put(text: usize, end: usize, target: usize, format: TextField, transcoding: Transcoding): u32 {
  const encoding = transcoding.encoding;
  if (encoding == UTF_8) return u32(!putCharacters(target, format, transcoding.table, text, end));
  const limit = target + format.size;
  const isDirect = format.encoding == UTF_8 && format.prefix == 0;
  const utf8 = isDirect ? target : limit + 32;
  let utf8End: usize;
  if (encoding == MIXED) utf8End = fromMixed(text, end, transcoding.words, transcoding.doubles, utf8);
  else if (encoding == SINGLE_BYTE) utf8End = fromSingleBytes(text, end, transcoding.words, utf8);
  else utf8End = fromDoubleBytes(text, end, transcoding.doubles, utf8);
  if (utf8End == 0) return 1;
  if (!isDirect) return u32(!putCharacters(target, format, transcoding.table, utf8, utf8End));
  const pad = i16x8.splat(<i16>format.pad);
  // From the text's end for the field's whole size, so that the count of stores does not depend on the text.
  for (let at: usize = 0; at < format.size; at += 16) v128.store(min(utf8End, limit) + at, pad);
  return u32(utf8End > limit);
}

/** The padding, spaces or 00, takes up the difference. Where both stand behind the text, the host keeps their places. */
export function transcode(source: usize, target: usize, size: usize, transcoding: Transcoding): u32 {
  if (transcoding.encoding == DOUBLE_BYTE)
    return put(source, source + size, target, transcoding.spacePadded, transcoding);
  const space = transcoding.space;
  const isZeroPadded = load<u8>(source + size - 1) == 0;
  const end = source + inline.always(trimmedSize(source, size, isZeroPadded ? 0 : space));
  if (end == source || load<u8>(end - 1) == 0 || <u32>load<u8>(end - 1) == space) return 1;
  return put(source, end, target, isZeroPadded ? transcoding.zeroPadded : transcoding.spacePadded, transcoding);
}

/** `text` is behind the prefix. Only for text that is followed by spaces, and ends in none. */
export function transcodeVarying(text: usize, used: usize, target: usize, transcoding: Transcoding): u32 {
  const format = transcoding.spacePadded;
  if (trimmedSize(text, format.size, transcoding.space) != used) return 1;
  return put(text, text + used, target, format, transcoding);
}
