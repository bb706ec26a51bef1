// UTF-16 text to UTF-8. Eight characters are narrowed at once where they are all ASCII.

function unitsAt(at: usize, littleEndian: u32): v128 {
  const units = v128.load(at);
  return littleEndian ? units : v128.or(i16x8.shl(units, 8), i16x8.shr_u(units, 8));
}

function unitAt(at: usize, littleEndian: u32): u32 {
  return littleEndian ? <u32>load<u16>(at) : <u32>bswap<u16>(load<u16>(at));
}

function storeCharacter(out: usize, code: u32): usize {
  if (code < 0x80) {
    store<u8>(out, code);
    return out + 1;
  }
  const extra: u32 = 1 + u32(code >= 0x800) + u32(code >= 0x10000);
  store<u8>(out, (0xff80 >> extra) | (code >> (6 * extra)));
  for (let place: u32 = 1; place <= extra; place++) {
    store<u8>(out + place, 0x80 | ((code >> (6 * (extra - place))) & 0x3f));
  }
  return out + 1 + extra;
}

/** Returns where the UTF-8 ends, or 0 if a surrogate lacks its other half. */
export function fromNational(at: usize, end: usize, littleEndian: u32, out: usize): usize {
  while (at < end) {
    const units = unitsAt(at, littleEndian);
    v128.store(out, i8x16.narrow_i16x8_u(units, units));
    const notAscii = i16x8.bitmask(i16x8.gt_u(units, i16x8.splat(0x7f)));
    const asciiCount = min<usize>(ctz(notAscii | 0x100), (end - at) >> 1);
    at += 2 * asciiCount;
    out += asciiCount;
    for (; at < end; at += 2) {
      let code = unitAt(at, littleEndian);
      if (code < 0x80) break;
      if (code - 0xd800 < 0x800) {
        at += 2;
        const second = unitAt(at, littleEndian) - 0xdc00;
        if (code >= 0xdc00 || at >= end || second >= 0x400) return 0;
        code = 0x10000 + ((code - 0xd800) << 10) + second;
      }
      out = storeCharacter(out, code);
    }
  }
  return out;
}
