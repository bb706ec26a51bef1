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
