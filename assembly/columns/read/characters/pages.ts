// Single-byte, mixed and double-byte text to UTF-8, by a word for each character. Each function returns where the UTF-8
// ends, or 0 if the bytes are no text.
//
// A word has up to three bytes of UTF-8, then how many, so a character is one store and one addition with no branch on
// its size. The word of no character is 0.

const SHIFT_OUT: u32 = 0x0e;
const SHIFT_IN: u32 = 0x0f;
/** A double-byte character of more than three bytes has this bit, and where in the table its eight bytes are. */
const LONG: u32 = 1 << 31;

export function fromSingleBytes(at: usize, end: usize, words: usize, out: usize): usize {
  // Taking 1 from the word 0 sets the top bit, which no other has.
  let missing: i32 = 0;
  for (; at + 1 < end; at += 2) {
    const first = load<u32>(words + 4 * <usize>load<u8>(at));
    const second = load<u32>(words + 4 * <usize>load<u8>(at, 1));
    store<u32>(out, first);
    out += first >> 24;
    store<u32>(out, second);
    out += second >> 24;
    missing |= (first - 1) | (second - 1);
  }
  const last = select<u32>(load<u32>(words + 4 * <usize>load<u8>(at)), 1, at < end);
  store<u32>(out, last);
  return (missing | (last - 1)) < 0 ? 0 : out + (last >> 24);
}

/** The table is indexed by the two bytes as they lie in memory. */
function storeDouble(at: usize, doubles: usize, out: usize): usize {
  const word = load<u32>(doubles + 4 * <usize>load<u16>(at));
  store<u32>(out, word);
  if (<i32>word > 0) return out + (word >> 24);
  if (!word) return 0;
  const long = load<u64>(doubles + (word ^ LONG));
  store<u64>(out, long);
  return out + <usize>(long >> 56);
}

export function fromDoubleBytes(at: usize, end: usize, doubles: usize, out: usize): usize {
  for (; at < end && out; at += 2) out = inline.always(storeDouble(at, doubles, out));
  return out;
}

export function fromMixed(at: usize, end: usize, words: usize, doubles: usize, out: usize): usize {
  while (at < end) {
    const byte = <u32>load<u8>(at++);
    if (byte == SHIFT_OUT) {
      for (; at < end && (load<u8>(at) | 1) != SHIFT_IN; at += 2) {
        out = inline.always(storeDouble(at, doubles, out));
        if (!out) return 0;
      }
      if (at > end) return 0;
      at += u32(load<u8>(at) == SHIFT_IN);
    } else if (byte != SHIFT_IN) {
      const word = load<u32>(words + 4 * byte);
      if (!word) return 0;
      store<u32>(out, word);
      out += word >> 24;
    }
  }
  return out;
}
