// Text of any encoding to UTF-8, one value after another: cut its padding off, and turn each character.

import { endText, sentinelOrFault } from "../field";
import { CHARACTERS_AT, mayBeNull, TextField, textFlags, usedSize } from "../text-field";
import { copyBytes, endOfCharacters, isUtf8, spellHex } from "./bytes";
import { fromNational } from "./national";
import { fromDoubleBytes, fromMixed, fromSingleBytes } from "./pages";

/** In the order of ENCODINGS in bindings/kernel/columns/read.ts. */
enum Encoding {
  SINGLE_BYTE,
  MIXED,
  DOUBLE_BYTE,
  UTF_8,
  UTF_16_BIG,
  UTF_16_LITTLE,
  HEX,
  BYTES,
}

@unmanaged
class CharactersField extends TextField {
  encoding: Encoding;
  /** A word for each of the 65,536 double-byte codes. */
  doubles: usize;
  /** UTF-8 is cut to so many characters, unless this is 0. */
  mostCharacters: u32;
}

/** A bit for each byte that is no part of a character position of padding or of zeros. */
function keptLanes(bytes: v128, pad: v128, unit: u32): u32 {
  const rest = v128.xor(bytes, pad);
  const least = unit == 1 ? i8x16.min_u(bytes, rest) : i16x8.min_u(bytes, rest);
  return i8x16.bitmask(unit == 1 ? i8x16.ne(least, i8x16.splat(0)) : i16x8.ne(least, i16x8.splat(0)));
}

/** It goes forwards and keeps the last find, so that a fixed field's loop is never mispredicted. */
function trimmedEnd(at: usize, end: usize, pad: v128, unit: u32): usize {
  let used = at;
  for (; at < end; at += 16) {
    const kept = inline.always(keptLanes(v128.load(at), pad, unit)) & ((1 << (<u32>min<usize>(end - at, 16))) - 1);
    used = select<usize>(at + 32 - clz(kept), used, kept);
  }
  return used;
}

function fromUtf8(field: CharactersField, at: usize, end: usize, out: usize): usize {
  if (!isUtf8(at, end)) return 0;
  if (field.mostCharacters && end - at > field.mostCharacters) {
    end = endOfCharacters(at, end, field.mostCharacters);
    if (field.trims) end = trimmedEnd(at, end, i8x16.splat(0x20), 1);
  }
  return copyBytes(at, end, out);
}

/** Returns where the value ends, or 0 if the bytes are no text. */
function convert(field: CharactersField, at: usize, end: usize, out: usize): usize {
  switch (field.encoding) {
    case Encoding.SINGLE_BYTE:
      return fromSingleBytes(at, end, field.page + CHARACTERS_AT, out);
    case Encoding.MIXED:
      return fromMixed(at, end, field.page + CHARACTERS_AT, field.doubles, out);
    case Encoding.DOUBLE_BYTE:
      return fromDoubleBytes(at, end, field.doubles, out);
    case Encoding.UTF_8:
      return fromUtf8(field, at, end, out);
    case Encoding.HEX:
      return spellHex(at, end, out);
    case Encoding.BYTES:
      return copyBytes(at, end, out);
    case Encoding.UTF_16_LITTLE:
      return fromNational(at, end, 1, out);
    default:
      return inline.always(fromNational(at, end, 0, out));
  }
}

export function readCharacters(field: CharactersField, starts: usize, ends: usize, count: u32): u32 {
  const length = field.length;
  const prefix = field.prefix;
  const unit = field.unit;
  const pad = i16x8.splat(<i16>field.pad);
  const nullFirstBytes = v128.load(field.nullFirstBytes);
  let seen: u32 = 0;
  let out = field.values;
  for (let index: u32 = 0; index < count; index++) {
    const at = load<u32>(starts + 4 * index) + field.offset;
    const end = load<i32>(ends + 4 * index);
    const text = at + prefix;
    const size = inline.always(usedSize(field, at, end));
    const isOdd = <i32>(at + length) > end || size > length - prefix;
    let flags = isOdd || inline.always(mayBeNull(text, nullFirstBytes)) ? textFlags(field, at, end, size) : 0;
    if (!flags) {
      const textEnd = field.trims ? inline.always(trimmedEnd(text, text + size, pad, unit)) : text + size;
      const next = inline.always(convert(field, text, textEnd, out));
      if (next) out = next;
      else flags = sentinelOrFault(field.patterns, text, size);
    }
    store<u8>(field.flags + index, flags);
    endText(field, index, out);
    seen |= flags;
  }
  return seen;
}
