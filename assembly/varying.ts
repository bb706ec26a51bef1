// The length in front of a varying field.

/** `packVarying` in bindings/kernel/wasm/staging.ts makes these words. 0 stands for a fixed field. */
export type Varying = u32;

export function prefixOf(varying: Varying): u32 {
  return varying >> 2;
}

/** The swizzle that makes the length a word. Wasm has no byte swap. */
export function lengthLanes(varying: Varying): v128 {
  const isShort = prefixOf(varying) == 2;
  return i32x4.splat((varying & 2 ? 0x03020100 : isShort ? 0x0001 : 0x00010203) | (isShort ? 0xffff0000 : 0));
}

/** The bytes in use, which may be more than the field has. */
export function usedBytes(field: usize, lanes: v128, varying: Varying): u32 {
  return min<u32>(i32x4.extract_lane(i8x16.swizzle(v128.load32_zero(field), lanes), 0), 1 << 30) << (varying & 1);
}
