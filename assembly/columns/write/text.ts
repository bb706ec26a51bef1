// UTF-8 text into a field of text, aligned and padded. ASCII goes by the vector here, a page's own alphabet does in
// alphabet.ts, and characters.ts takes the rest.

import { Alphabet, LONGEST_ALPHABET_FIELD, putAlphabet } from "./alphabet";
import { putCharacters } from "./characters";
import { endsOf, fieldOf, laneNumbers, NOWHERE, Run, storeEnds, storeLastLanes } from "./run";
import { DOUBLE_BYTE, SINGLE_BYTE, storePrefix, TextField, translateAscii } from "./text-field";

/**
 * Stores text that is all ASCII, 16 bytes of the field at a time, from its end. Returns false, with the field partly
 * written, for any other text.
 *
 * The text is loaded from where it would lie if it filled the field, and padding replaces the lanes outside it. So up
 * to 15 bytes before and after it are read. A field's first bytes are the last lanes of a vector that starts before it.
 *
 * Precondition: the text fits.
 */
function putAscii(field: usize, format: TextField, table: usize, text: usize, length: i32): bool {
  const size = <i32>format.size;
  const used = length * <i32>format.unit;
  const textAt = format.justified ? <i32>(format.capacity * format.unit) - used : 0;
  const data = field + format.prefix;
  const pad = i16x8.splat(<i16>format.pad);
  let missing = i8x16.splat(0);
  for (let end = size; end > 0; end -= 16) {
    const from = end - 16 - textAt;
    let lanes = pad;
    if (from < used && from > -16) {
      const isBeforeEnd = i8x16.lt_s(laneNumbers(), i8x16.splat(<i8>min(used - from, 16)));
      const isText = v128.andnot(isBeforeEnd, i8x16.lt_s(laneNumbers(), i8x16.splat(<i8>max(-from, 0))));
      if (format.unit == 1) {
        lanes = translateAscii(v128.load(text + from), table, i8x16.splat(16));
        missing = v128.or(missing, v128.and(isText, i8x16.eq(lanes, i8x16.splat(0))));
      } else {
        lanes = i16x8.shl(v128.load8x8_u(text + (from >> 1)), format.littleEndian ? 0 : 8);
        missing = v128.or(missing, v128.and(isText, i8x16.lt_s(lanes, i8x16.splat(0))));
      }
      lanes = v128.bitselect(lanes, pad, isText);
    }
    if (end >= 16) v128.store(data + end - 16, lanes);
    else inline.always(storeLastLanes(data + end, lanes, end));
  }
  inline.always(storePrefix(field, format, length));
  return !v128.any_true(missing);
}

/** What `storeLeftAligned` keeps in its room. */
@unmanaged
class LeftPlan {
  pad: v128;
  sixteen: v128;
  /** The character of the text that each lane has. A short field's lanes are those that `storeEnds` takes. */
  places: v128;
}

/** The text's first 16 characters or fewer, and then padding. A lane is 00 for a character that is not for a vector. */
function paddedLanes(characters: v128, length: i32, table: usize, plan: LeftPlan): v128 {
  const sixteen = plan.sixteen;
  const isText = i8x16.lt_s(plan.places, i8x16.splat(<i8>length));
  return v128.bitselect(inline.always(translateAscii(characters, table, sixteen)), plan.pad, isText);
}

/** Pads the field whole, and then stores as many vectors as the text needs. One that would pass the end moves back. */
function putLong(field: usize, last: i32, text: usize, length: i32, table: usize, plan: LeftPlan): bool {
  let least = plan.pad;
  for (let at = 16; at < last; at += 16) v128.store(field + at, least);
  v128.store(field + last, least);
  let next = 0;
  do {
    const at = min(next, last);
    const lanes = inline.always(paddedLanes(v128.load(text + at), min(length - at, 16), table, plan));
    v128.store(field + at, lanes);
    least = i8x16.min_u(least, lanes);
    next += 16;
  } while (next < length);
  return i8x16.all_true(least);
}

function putShort(field: usize, size: i32, text: usize, length: i32, table: usize, plan: LeftPlan): bool {
  const characters = i8x16.swizzle(v128.load(text), plan.places);
  const lanes = inline.always(paddedLanes(characters, length, table, plan));
  inline.always(storeEnds(field, lanes, size));
  return i8x16.all_true(lanes);
}

/** It lies in the run's room, behind a `LeftPlan`. */
function alphabetOf(run: Run): Alphabet {
  return changetype<Alphabet>(run.room + offsetof<LeftPlan>());
}

function putOther(field: usize, format: TextField, text: usize, end: usize, run: Run): bool {
  const table = run.table;
  const alphabet = alphabetOf(run);
  const hasAlphabet = format.encoding == SINGLE_BYTE && !format.justified && format.size <= LONGEST_ALPHABET_FIELD;
  if (hasAlphabet && inline.always(putAlphabet(field, format, table, text, end, alphabet))) return true;
  return putCharacters(field, format, table, text, end);
}

/** The usual field, with ASCII in single bytes and aligned on the left, for which there is less to decide. */
function storeLeftAligned(run: Run, format: TextField, table: usize): u32 {
  const size = <i32>format.size;
  const capacity = <i32>format.capacity;
  const plan = changetype<LeftPlan>(run.room);
  const shortPlaces = i8x16.sub_sat_u(laneNumbers(), i8x16.splat(<i8>(16 - size)));
  plan.pad = i8x16.splat(<i8>format.pad);
  plan.sixteen = i8x16.splat(16);
  plan.places = size > 16 ? laneNumbers() : inline.always(endsOf(shortPlaces, size));
  let left: u32 = 0;
  for (let index: u32 = 0; index < run.count; index++) {
    const start = load<i32>(run.starts + 4 * index);
    const field = inline.always(fieldOf(run, index));
    if (start < 0 || field == NOWHERE) continue;
    const text = run.values + start;
    const length = load<i32>(run.ends + 4 * index) - start;
    if (length <= capacity && load<i8>(text) >= 0) {
      if (size <= 16 && inline.always(putShort(field, size, text, length, table, plan))) continue;
      if (size > 16 && inline.always(putLong(field, size - 16, text, length, table, plan))) continue;
    }
    if (!putOther(field, format, text, text + length, run)) store<u32>(run.leftovers + 4 * left++, index);
  }
  return left;
}

export function storeText(run: Run, format: TextField): u32 {
  const table = run.table;
  alphabetOf(run).lead = i8x16.splat(0);
  if (format.unit == 1 && !format.justified && format.prefix == 0) return storeLeftAligned(run, format, table);
  const capacity = format.encoding == DOUBLE_BYTE ? 0 : <i32>format.capacity;
  let left: u32 = 0;
  for (let index: u32 = 0; index < run.count; index++) {
    const start = load<i32>(run.starts + 4 * index);
    const field = inline.always(fieldOf(run, index));
    if (start < 0 || field == NOWHERE) continue;
    const text = run.values + start;
    const length = load<i32>(run.ends + 4 * index) - start;
    if (length <= capacity && putAscii(field, format, table, text, length)) continue;
    if (!putOther(field, format, text, text + length, run)) store<u32>(run.leftovers + 4 * left++, index);
  }
  return left;
}
