// The second step for an edited item. Another kernel has stored each value plainly, in a row of its own; this one
// gives the field the row's digits or characters, between those that the picture inserts.
//
// A picture has a few *forms*: for a number, one for each sign and count of significant digits. A form is the field's
// bytes with every digit 0, and suppressed digits are zeros, so editing is adding the digits, swizzled, to a form.

import { fieldOf, isNullText, laneNumbers, NOWHERE, Run, storeEnds } from "../run";

/** The values of `EditedField.editing`. */
const NUMBER: u32 = 0;
const FLOAT: u32 = 1;
const TEXT_AS_GIVEN: u32 = 3;
const SHORTEST: u32 = 4;

/**
 * Mirrors `packEdited` in bindings/kernel/wasm/columns/write/pack.ts. The field is stored as `vectors` vectors: the
 * last ends where the field does, and that of a short field is as `storeEnds` takes it. Forms and maps are cut so too.
 */
@unmanaged
class EditedField {
  editing: u32;
  length: u32;
  vectors: u32;
  /** A row has this many vectors. A number's has one more byte: 1 for minus, or a float's form. */
  groups: u32;
  scale: u32;
  /** From here to the maps, which have a vector for each of the field's and each of the row's; and to the forms. */
  mapsAt: u32;
  formsAt: u32;
  /**
   * For text, to six rows: the inserted characters; FF in their lanes; padding; FF in the lanes that editing drops; and
   * the masks and values that tell a character of several positions.
   */
  checksAt: u32;
}

/** The rows of one call, and the values that the first step left over, in order. */
@unmanaged
class Rows {
  start: usize;
  stride: u32;
  left: usize;
  leftEnd: usize;
}

/** `variant` 1 has the maps that leave each byte where it is. */
function assemble(field: usize, format: EditedField, row: usize, form: u32, variant: u32): void {
  const length = format.length;
  const size = format.vectors * 16;
  const rowSize = format.groups * 16;
  const image = changetype<usize>(format) + format.formsAt + form * size;
  let map = changetype<usize>(format) + format.mapsAt + variant * size * format.groups;
  let at: u32 = 0;
  do {
    let lanes = v128.load(image + at);
    let from: u32 = 0;
    do {
      lanes = i8x16.add(lanes, i8x16.swizzle(v128.load(row + from), v128.load(map)));
      map += 16;
      from += 16;
    } while (from < rowSize);
    if (length > 16) v128.store(field + min(at, length - 16), lanes);
    else inline.always(storeEnds(field, lanes, length));
    at += 16;
  } while (at < size);
}

/** Bit i is set if digit i of the row is not 0. */
function nonzeroDigits(row: usize, size: u32): u64 {
  let bits: u64 = 0;
  for (let at: u32 = 0; at < size; at += 16) {
    bits |= (<u64>i8x16.bitmask(i8x16.gt_s(v128.load(row + at), i8x16.splat(0)))) << at;
  }
  return bits;
}

/** Form 0 of text has the inserted characters, and form 1 is all 00. Returns false if editing would cut the text, or a character. */
function putText(field: usize, format: EditedField, row: usize): bool {
  const size = format.groups * 16;
  let uninserted = i8x16.splat(0);
  let unpadded = uninserted;
  let cut = uninserted;
  const isAsGiven = u32(format.editing == TEXT_AS_GIVEN);
  for (let at: u32 = 0; at < size; at += 16) {
    const check = changetype<usize>(format) + format.checksAt + at;
    const isInField = i8x16.lt_u(laneNumbers(), i8x16.splat(<i8>min(format.length - at, 16)));
    const lanes = v128.load(row + at);
    const data = v128.and(v128.xor(lanes, v128.load(check + 2 * size)), isInField);
    uninserted = v128.or(uninserted, v128.and(v128.xor(lanes, v128.load(check)), v128.load(check + size)));
    unpadded = v128.or(unpadded, data);
    cut = v128.or(cut, v128.and(data, v128.load(check + 3 * size)));
    if (isAsGiven)
      cut = v128.or(cut, i8x16.eq(v128.and(lanes, v128.load(check + 4 * size)), v128.load(check + 5 * size)));
  }
  const isKept = isAsGiven & ~(u32(v128.any_true(uninserted)) & u32(v128.any_true(unpadded)));
  if (!isKept && v128.any_true(cut)) return false;
  inline.always(assemble(field, format, row, isKept, isKept));
  return true;
}

/**
 * A number with no zeros but the one before its point, on the left of a single-byte field. Its one form has the page's
 * space, digit 0, minus and point. Returns false if it is too long.
 */
function putShortest(field: usize, format: EditedField, row: usize): bool {
  const size = format.groups * 16;
  const symbols = changetype<usize>(format) + format.formsAt;
  const nonzero = inline.always(nonzeroDigits(row, size));
  const point = size - format.scale;
  const first = min(<u32>ctz(nonzero), point - 1);
  const end = max(<u32>(64 - clz(nonzero)), point);
  const negative = <u32>load<u8>(row + size);
  const fieldEnd = field + format.length;
  if (negative + end - first + u32(end > point) > format.length) return false;
  store<u8>(field, load<u8>(symbols, 2));
  field += negative;
  for (let at = first; at < end; at++) {
    if (at == point) store<u8>(field++, load<u8>(symbols, 3));
    store<u8>(field++, load<u8>(symbols, 1) + load<u8>(row + at));
  }
  while (field < fieldEnd) store<u8>(field++, load<u8>(symbols));
  return true;
}

function putRow(field: usize, format: EditedField, row: usize): bool {
  if (format.editing == SHORTEST) return putShortest(field, format, row);
  if (format.editing > FLOAT) return putText(field, format, row);
  const size = format.groups * 16;
  let form = <u32>load<u8>(row + size);
  if (format.editing == NUMBER) form += 2 * (size - min(<u32>ctz(inline.always(nonzeroDigits(row, size))), size));
  inline.always(assemble(field, format, row, form, 0));
  return true;
}

export function storeEdited(run: Run, format: EditedField, rows: Rows): u32 {
  let nextLeft = rows.left;
  let left: u32 = 0;
  for (let index: u32 = 0; index < run.count; index++) {
    const wasLeft = nextLeft < rows.leftEnd && load<u32>(nextLeft) == index;
    nextLeft += 4 * u32(wasLeft);
    const field = inline.always(fieldOf(run, index));
    if (field == NOWHERE || inline.always(isNullText(run, index))) continue;
    const row = rows.start + index * rows.stride;
    if (wasLeft || !inline.always(putRow(field, format, row))) store<u32>(run.leftovers + 4 * left++, index);
  }
  return left;
}
