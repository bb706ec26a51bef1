// Lays digits out as text, with or without an exponent. Whole vectors are stored, and the next store covers the excess.

const MINUS: u8 = 0x2d;
const POINT: u8 = 0x2e;
const ZERO: u8 = 0x30;

/** Precondition: at most 32 digits. */
function copyDigits(from: usize, count: i32, out: usize): usize {
  v128.store(out, v128.or(v128.load(from), i8x16.splat(ZERO)));
  v128.store(out, v128.or(v128.load(from, 16), i8x16.splat(ZERO)), 16);
  return out + count;
}

function storeZeros(count: i32, out: usize): usize {
  for (let done = 0; done < count; done += 16) v128.store(out + done, i8x16.splat(ZERO));
  return out + count;
}

export function storeSign(isNegative: bool, out: usize): usize {
  store<u8>(out, MINUS);
  return out + u32(isNegative);
}

/** `whole` is how many of the digits, or of them and zeros behind them, stand before the point. It may be negative. */
export function storePlain(digits: usize, count: i32, whole: i32, out: usize): usize {
  if (whole >= count) return storeZeros(whole - count, inline.always(copyDigits(digits, count, out)));
  if (whole > 0) {
    out = inline.always(copyDigits(digits, whole, out));
    store<u8>(out, POINT);
    return inline.always(copyDigits(digits + whole, count - whole, out + 1));
  }
  store<u8>(out, ZERO);
  store<u8>(out, POINT, 1);
  out = storeZeros(-whole, out + 2);
  return inline.always(copyDigits(digits, count, out));
}

/** As `String(number)` writes 1.5e+21 and 1e-7. */
export function storeScientific(digits: usize, count: i32, exponent: i32, out: usize): usize {
  out = storePlain(digits, count, 1, out);
  store<u16>(out, exponent < 0 ? 0x2d65 : 0x2b65);
  const size = <u32>abs(exponent);
  const spelt = (size / 100) | (((size / 10) % 10) << 8) | ((size % 10) << 16);
  const skipped = ctz(spelt) >> 3;
  store<u32>(out, (spelt | 0x303030) >> (8 * skipped), 2);
  return out + 5 - skipped;
}
