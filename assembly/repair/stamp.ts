// Overwrites the fields that `classify` has flagged.

/**
 * Copies `image` to the field of each record whose byte of `flags` has a bit of `wanted`, and returns how many do.
 *
 * The flags of 64 records become one word, and only its set bits are visited, so clean records cost next to nothing
 * and dirty ones cause no mispredicted branch. A field of up to 16 bytes is two overlapping words, as in `copyFields`.
 *
 * Precondition: 63 bytes after the last flag may be read.
 */
export function stampFlagged(
  flags: usize,
  count: usize,
  wanted: u8,
  field: usize,
  stride: usize,
  image: usize,
  length: usize,
): u32 {
  if (length >= 8) return stampWords<u64>(flags, count, wanted, field, stride, image, length);
  if (length >= 4) return stampWords<u32>(flags, count, wanted, field, stride, image, length);
  if (length >= 2) return stampWords<u16>(flags, count, wanted, field, stride, image, length);
  return stampWords<u8>(flags, count, wanted, field, stride, image, length);
}

function stampWords<Word>(
  flags: usize,
  count: usize,
  wanted: u8,
  field: usize,
  stride: usize,
  image: usize,
  length: usize,
): u32 {
  const last = length - sizeof<Word>();
  const head = load<Word>(image);
  const tail = load<Word>(image + last);
  let stamped: u32 = 0;
  for (let first: usize = 0; first < count; first += 64) {
    let bits = flaggedAmong(flags + first, wanted);
    if (count - first < 64) bits &= ((<u64>1) << (<u64>(count - first))) - 1;
    stamped += <u32>popcnt(bits);
    for (; bits; bits &= bits - 1) {
      const target = field + (first + <usize>ctz(bits)) * stride;
      store<Word>(target, head);
      if (sizeof<Word>() == 8)
        for (let at: usize = 8; at < last; at += 8) store<u64>(target + at, load<u64>(image + at));
      store<Word>(target + last, tail);
    }
  }
  return stamped;
}

function flaggedAmong(flags: usize, wanted: u8): u64 {
  let bits: u64 = 0;
  for (let at: usize = 0; at < 64; at += 16) {
    const isFlagged = i8x16.ne(v128.and(v128.load(flags + at), i8x16.splat(wanted)), i8x16.splat(0));
    bits |= (<u64>i8x16.bitmask(isFlagged)) << (<u64>at);
  }
  return bits;
}
