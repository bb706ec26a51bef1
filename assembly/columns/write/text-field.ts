// A field of text, and the table of its page.

/** The values of `TextField.encoding`. */
export const SINGLE_BYTE: u32 = 0;
export const MIXED: u32 = 1;
export const DOUBLE_BYTE: u32 = 2;
export const UTF_16: u32 = 3;
export const UTF_8: u32 = 4;

/** Mirrors `TextField` in bindings/kernel/columns/write/fields.ts. */
@unmanaged
export class TextField {
  size: u32;
  prefix: u32;
  littleEndianPrefix: u32;
  unit: u32;
  capacity: u32;
  encoding: u32;
  littleEndian: u32;
  justified: u32;
  /** Two bytes of padding, as they lie in memory. */
  pad: u32;
  /** The last entry of the table's index, which stands for all later characters too. */
  lastBlock: u32;
}

/** A page's table starts with the bytes of the characters 20 to 7F, or 00 for those that it lacks. */
const INDEX: usize = 96;

/**
 * A double-byte code, or 256 plus a single byte, or 0 if the page lacks the character. For each 64 characters, the
 * index says which 128 bytes of the table have their codes.
 */
export function codeOf(character: u32, table: usize, lastBlock: u32): u32 {
  const block = <u32>load<u16>(table + 2 * min(character >> 6, lastBlock), INDEX);
  return load<u16>(table + (block << 7) + 2 * (character & 63));
}

export function storePrefix(field: usize, format: TextField, count: u32): void {
  if (format.prefix == 2) store<u16>(field, format.littleEndianPrefix ? <u16>count : bswap<u16>(<u16>count));
  if (format.prefix == 4) store<u32>(field, format.littleEndianPrefix ? count : bswap<u32>(count));
}

/** A swizzle gives 00 for a place past 15, so each of these four rows of 16 bytes answers only for its own places. */
export function lookUp(places: v128, rows: usize, sixteen: v128): v128 {
  let bytes = i8x16.swizzle(v128.load(rows), places);
  places = i8x16.sub(places, sixteen);
  bytes = v128.or(bytes, i8x16.swizzle(v128.load(rows, 16), places));
  places = i8x16.sub(places, sixteen);
  bytes = v128.or(bytes, i8x16.swizzle(v128.load(rows, 32), places));
  return v128.or(bytes, i8x16.swizzle(v128.load(rows, 48), i8x16.sub(places, sixteen)));
}

/** The page's byte for each character from 20 to 7F, and 00 for any other. */
export function translateAscii(characters: v128, table: usize, sixteen: v128): v128 {
  const first = i8x16.sub(i8x16.sub(characters, sixteen), sixteen);
  const second = i8x16.sub(first, sixteen);
  const bytes = v128.or(i8x16.swizzle(v128.load(table), first), i8x16.swizzle(v128.load(table, 16), second));
  return v128.or(bytes, inline.always(lookUp(i8x16.sub(second, sixteen), table + 32, sixteen)));
}
