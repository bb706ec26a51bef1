// Fills the characters in use of a varying field.

import { isSelected } from "../lanes";
import { prefixOf, usedBytes, Varying } from "../varying";

function filled(text: usize, image: usize, at: i32, used: i32): v128 {
  const index = i8x16(0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15);
  const isUsed = i8x16.lt_s(index, i8x16.splat(<i8>max(0, min(16, used - at))));
  return v128.bitselect(v128.load(image + at), v128.load(text + at), isUsed);
}

function storeWord(at: usize, bytes: v128, width: i32): void {
  if (width == 16) v128.store(at, bytes);
  else if (width == 8) v128.store64_lane(at, bytes, 0);
  else if (width == 4) v128.store32_lane(at, bytes, 0);
  else v128.store8_lane(at, bytes, 0);
}

/**
 * Copies as much of `image` as each selected record's field has in use. Returns how many lengths are too great.
 *
 * Words of the field are blended, so no branch depends on the length of a short one. The last word overlaps the one
 * before it, and is loaded first, since loading bytes that were just stored stalls.
 */
export function fillVarying(
  field: usize,
  stride: usize,
  size: i32,
  count: usize,
  varying: Varying,
  image: usize,
  selected: usize,
): u32 {
  const width = size >= 16 ? 16 : size >= 8 ? 8 : size >= 4 ? 4 : 1;
  const last = size - width;
  let invalid: u32 = 0;
  for (let record: usize = 0; record < count; record++, field += stride) {
    if (!isSelected(selected, record)) continue;
    const used = inline.always(usedBytes(field, varying));
    if (used > <u32>size) {
      invalid++;
      continue;
    }
    const text = field + prefixOf(varying);
    const tail = inline.always(filled(text, image, last, used));
    for (let at = 0, end = min(last, used | 15); at < end; at += width) {
      inline.always(storeWord(text + at, inline.always(filled(text, image, at, used)), width));
    }
    inline.always(storeWord(text + last, tail, width));
  }
  return invalid;
}
