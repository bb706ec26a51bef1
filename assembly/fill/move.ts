// Writes one field, or a masked image, in each of many records.

import { isSelected, storeFirst } from "../lanes";

/**
 * Copies `length` bytes in each selected record. A source stride of 0 stamps one image on every record.
 *
 * A field of n to 2n bytes is two n-byte stores, one at each end. They overlap in the middle, where both write the
 * same bytes, so there is no tail loop and no neighbour is touched.
 *
 * Preconditions: count and length > 0; source and target fields do not overlap.
 */
export function copyFields(
  source: usize,
  sourceStride: usize,
  target: usize,
  targetStride: usize,
  length: usize,
  count: usize,
  selected: usize,
  useMemoryCopy: bool,
): void {
  if (length > 32) {
    for (let record: usize = 0; record < count; record++, source += sourceStride, target += targetStride) {
      if (!isSelected(selected, record)) continue;
      if (useMemoryCopy) memory.copy(target, source, length);
      else copyLong(source, target, length);
    }
  } else if (length >= 16) copyEnds<v128>(source, sourceStride, target, targetStride, length, count, selected);
  else if (length >= 8) copyEnds<u64>(source, sourceStride, target, targetStride, length, count, selected);
  else if (length >= 4) copyEnds<u32>(source, sourceStride, target, targetStride, length, count, selected);
  else if (length >= 2) copyEnds<u16>(source, sourceStride, target, targetStride, length, count, selected);
  else copyEnds<u8>(source, sourceStride, target, targetStride, length, count, selected);
}

function copyEnds<Word>(
  source: usize,
  sourceStride: usize,
  target: usize,
  targetStride: usize,
  length: usize,
  count: usize,
  selected: usize,
): void {
  const last = length - sizeof<Word>();
  if (sourceStride == 0 && selected == 0) {
    const head = load<Word>(source);
    const tail = load<Word>(source + last);
    const end = target + count * targetStride;
    do {
      store<Word>(target, head);
      store<Word>(target + last, tail);
      target += targetStride;
    } while (target != end);
    return;
  }
  for (let record: usize = 0; record < count; record++, source += sourceStride, target += targetStride) {
    if (!isSelected(selected, record)) continue;
    store<Word>(target, load<Word>(source));
    store<Word>(target + last, load<Word>(source + last));
  }
}

function copyLong(source: usize, target: usize, length: usize): void {
  const last = length - 16;
  for (let at: usize = 0; at < last; at += 16) v128.store(target + at, v128.load(source + at));
  v128.store(target + last, v128.load(source + last));
}

/**
 * In each selected record, target[i] = image[i] where mask[i] is FF.
 *
 * The last vector overlaps the one before it. It is loaded first, since loading bytes that were just stored stalls.
 */
export function blendFields(
  target: usize,
  stride: usize,
  length: usize,
  count: usize,
  image: usize,
  mask: usize,
  selected: usize,
): void {
  for (let record: usize = 0; record < count; record++, target += stride) {
    if (!isSelected(selected, record)) continue;
    if (length < 16) {
      storeFirst(target, blend(target, image, mask, 0), length);
      continue;
    }
    const last = length - 16;
    const tail = blend(target, image, mask, last);
    for (let at: usize = 0; at < last; at += 16) v128.store(target + at, blend(target, image, mask, at));
    v128.store(target + last, tail);
  }
}

function blend(target: usize, image: usize, mask: usize, at: usize): v128 {
  return v128.bitselect(v128.load(image + at), v128.load(target + at), v128.load(mask + at));
}
