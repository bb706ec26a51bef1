// The length in front of a varying field.

/** `packVarying` in bindings/kernel/wasm/staging.ts makes these words. 0 stands for a fixed field. */
export type Varying = u32;

export function prefixOf(varying: Varying): u32 {
  return varying >> 2;
}

/** The bytes in use, which may be more than the field has. */
export function usedBytes(field: usize, varying: Varying): u32 {
  const spare = 32 - 8 * prefixOf(varying);
  const word = load<u32>(field);
  const count = select(word << spare, inline.always(bswap<u32>(word)), varying & 2) >> spare;
  return min<u32>(count, 1 << 30) << (varying & 1);
}
