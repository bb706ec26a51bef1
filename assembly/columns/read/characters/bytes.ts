// Text that needs no table: UTF-8, which is checked and copied, and plain bytes, as they are or in hex.

export function copyBytes(at: usize, end: usize, out: usize): usize {
  for (let done: usize = 0; at + done < end; done += 16) v128.store(out + done, v128.load(at + done));
  return out + (end - at);
}

/** Eight bytes at a time: each is widened, its nibbles are put in order, and one swizzle spells them. */
export function spellHex(at: usize, end: usize, out: usize): usize {
  const digits = i8x16(48, 49, 50, 51, 52, 53, 54, 55, 56, 57, 65, 66, 67, 68, 69, 70);
  for (let done: usize = 0; at + done < end; done += 8) {
    const bytes = v128.load8x8_u(at + done);
    const nibbles = v128.and(v128.or(i16x8.shr_u(bytes, 4), i16x8.shl(bytes, 8)), i8x16.splat(15));
    v128.store(out + 2 * done, i8x16.swizzle(digits, nibbles));
  }
  return out + 2 * (end - at);
}

/** The bytes of the character that starts a word, or 0 if it is overlong, a surrogate or past U+10FFFF. Not for ASCII. */
function sequenceSize(word: u32): u32 {
  if ((word & 0xc0e0) == 0x80c0) return word & 0x1e ? 2 : 0;
  if ((word & 0xc0c0f0) == 0x8080e0) return word & 0x200f && (word & 0x200f) != 0x200d ? 3 : 0;
  const plane = ((word & 7) << 2) | ((word >> 12) & 3);
  return (word & 0xc0c0c0f8) == 0x808080f0 && plane - 1 < 16 ? 4 : 0;
}

/** Runs of ASCII are passed sixteen bytes at a time. */
export function isUtf8(at: usize, end: usize): bool {
  while (at < end) {
    at += ctz(i8x16.bitmask(v128.load(at)) | 0x10000);
    while (at < end && load<i8>(at) < 0) {
      const size = inline.always(sequenceSize(load<u32>(at)));
      at += size;
      if (!size || at > end) return false;
    }
  }
  return true;
}

/** Where the first `count` characters end. Precondition: UTF-8. */
export function endOfCharacters(at: usize, end: usize, count: u32): usize {
  for (; at < end; at++) if ((load<u8>(at) & 0xc0) != 0x80 && count-- == 0) break;
  return at;
}
