// Fills the characters in use of a varying field.

import { isSelected } from "../lanes";
import { lengthLanes, prefixOf, usedBytes, Varying } from "../varying";

/**
 * Copies as much of `image` as each selected record's field has in use. Returns how many lengths are too great.
 *
 * Words of the field are blended, so no branch depends on the length of a short one. The mask is loaded from behind
 * the image, which `size` bytes of FF and as many of 00 follow. The last word overlaps the one before it, and is loaded
 * first, since loading bytes that were just stored stalls.
 */
export function fillVarying(
  field: usize,
  stride: usize,
  size: usize,
  count: usize,
  varying: Varying,
  image: usize,
  selected: usize,
): u32 {
  if (size >= 8) return fillWords<u64>(field, stride, size, count, varying, image, selected);
  return fillWords<u8>(field, stride, size, count, varying, image, selected);
}

function blend<Word>(text: usize, image: usize, mask: usize): u64 {
  const old = <u64>load<Word>(text);
  return old ^ ((old ^ load<Word>(image)) & load<Word>(mask));
}

function fillWords<Word>(
  field: usize,
  stride: usize,
  size: usize,
  count: usize,
  varying: Varying,
  image: usize,
  selected: usize,
): u32 {
  const last = size - sizeof<Word>();
  const lanes = lengthLanes(varying);
  let invalid: u32 = 0;
  for (let record: usize = 0; record < count; record++, field += stride) {
    if (!isSelected(selected, record)) continue;
    const used = <usize>inline.always(usedBytes(field, lanes, varying));
    if (used > size) {
      invalid++;
      continue;
    }
    const text = field + prefixOf(varying);
    const mask = image + size * 2 - used;
    const tail = inline.always(blend<Word>(text + last, image + last, mask + last));
    store<Word>(text, inline.always(blend<Word>(text, image, mask)));
    for (let at = sizeof<Word>(), end = min(last, used | 31); at < end; at += sizeof<Word>()) {
      store<Word>(text + at, inline.always(blend<Word>(text + at, image + at, mask + at)));
    }
    store<Word>(text + last, tail);
  }
  return invalid;
}
