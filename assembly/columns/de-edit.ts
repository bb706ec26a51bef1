// The value of a number that is written in characters: by its edited picture, or freely, as NUMVAL reads it.
//
// Both functions write the digits one a byte, the last just before `end`, and return what a sign table's entry would
// say: NEGATIVE, or BAD_SIGN if the characters are no number. Precondition: the bytes before `end` are zero.

import { BAD_SIGN, NEGATIVE } from "../number";

/** More bits of the result. */
export const BLANK: u32 = 2;
export const NEGATIVE_EXPONENT: u32 = 4;

/** Mirrors `packWritten` in bindings/kernel/wasm/columns/written-plan.ts. It holds no address, so it may lie anywhere. */
@unmanaged
class WrittenPlan {
  /** Character positions, and the bytes of one. */
  positions: u32;
  unit: u32;
  littleEndian: u32;
  /** A character's class is its index in the alphabet, which starts with the digits. This is the class of all others. */
  otherClass: u32;
  /** From the plan to the alphabet, as 16-bit characters. */
  alphabetAt: u32;
}

@unmanaged
export class EditedPlan extends WrittenPlan {
  digitCount: u32;
  /** From the plan to a word for each digit, with its position; and to the automaton's first row. */
  placesAt: u32;
  startAt: u32;
}

@unmanaged
export class NumvalPlan extends WrittenPlan {
  /** The digits that are written, and how many of them are behind the point. */
  precision: u32;
  scale: i32;
  /** The scale of characters that have no point. */
  impliedScale: i32;
}

/** Where either plan has the class of each of the 256 bytes. */
const CLASSES_AT: usize = 32;

function classAt(field: usize, position: u32, plan: WrittenPlan): u32 {
  return load<u8>(changetype<usize>(plan) + load<u8>(field + position), CLASSES_AT);
}

function nationalClassAt(field: usize, position: u32, plan: WrittenPlan): u32 {
  const stored = load<u16>(field + 2 * position);
  const code = <u32>(plan.littleEndian ? stored : bswap<u16>(stored));
  if (code < 256) return load<u8>(changetype<usize>(plan) + code, CLASSES_AT);
  let index: u32 = 0;
  while (index < plan.otherClass && load<u16>(changetype<usize>(plan) + plan.alphabetAt + 2 * index) != code) index++;
  return index;
}

/**
 * An automaton checks the characters and finds the sign. Each of its rows has, for each class, where the next row is;
 * and in front of those, the result for characters that end there. The digits have fixed places, and any other
 * character in such a place stands for a suppressed zero.
 */
export function deEdit(field: usize, plan: EditedPlan, end: usize): u32 {
  return plan.unit == 1 ? inline.always(walk(field, plan, end, false)) : inline.always(walk(field, plan, end, true));
}

function walk(field: usize, plan: EditedPlan, end: usize, isNational: bool): u32 {
  const base = changetype<usize>(plan);
  const positions = plan.positions;
  let row = plan.startAt;
  for (let position: u32 = 0; position < positions; position++) {
    const found = isNational ? nationalClassAt(field, position, plan) : classAt(field, position, plan);
    row = load<u32>(base + 4 * found + row, 4);
  }
  let place = base + plan.placesAt;
  for (let out = end - plan.digitCount; out < end; out++, place += 4) {
    const position = load<u32>(place);
    const digit = isNational ? nationalClassAt(field, position, plan) : classAt(field, position, plan);
    store<u8>(out, select<u32>(digit, 0, digit < 10));
  }
  return load<u32>(base + row);
}

/** The classes of NUMVAL_ALPHABET in bindings/kernel/single/de-edit.ts, after the digits. */
enum Class {
  SPACE = 10,
  NUL,
  PLUS,
  MINUS,
  POINT,
  C,
  R,
  D,
  B,
  END = 255,
}

function peek(field: usize, position: u32, plan: NumvalPlan): u32 {
  return position < plan.positions ? inline.always(classAt(field, position, plan)) : <u32>Class.END;
}

/** The first position from this one on whose class is not among the `count` from `first`. */
function skip(field: usize, position: u32, plan: NumvalPlan, first: u32, count: u32): u32 {
  while (inline.always(peek(field, position, plan)) - first < count) position++;
  return position;
}

/** Puts the digits from `start` up to `stop`, the last at the `place`th before `end`. False if one has no place. */
function placeDigits(field: usize, start: u32, stop: u32, plan: NumvalPlan, place: i32, end: usize): bool {
  for (; stop > start; place++) {
    stop--;
    const digit = inline.always(classAt(field, stop, plan));
    if (<u32>place < plan.precision) store<u8>(end - 1 - place, digit);
    else if (digit) return false;
  }
  return true;
}

/**
 * Spaces and 00s may stand around the number, and spaces between it and its one sign. With nothing else it is BLANK.
 * Precondition: single bytes.
 */
export function numval(field: usize, plan: NumvalPlan, end: usize): u32 {
  let whole = skip(field, 0, plan, Class.SPACE, 2);
  let sign = peek(field, whole, plan);
  if (sign == Class.END) return BLANK;
  const isSignFirst = sign - Class.PLUS < 2;
  if (isSignFirst) whole = skip(field, whole + 1, plan, Class.SPACE, 1);
  const point = skip(field, whole, plan, 0, 10);
  const hasPoint = peek(field, point, plan) == Class.POINT;
  const fraction = point + u32(hasPoint);
  const stop = hasPoint ? skip(field, fraction, plan, 0, 10) : point;
  let next = skip(field, stop, plan, Class.SPACE, 1);
  if (!isSignFirst) {
    sign = peek(field, next, plan);
    if (sign - Class.PLUS < 2) next++;
    else if ((sign == Class.C || sign == Class.D) && peek(field, next + 1, plan) == sign + 1) {
      sign = Class.MINUS;
      next += 2;
    }
  }
  if (stop - whole == u32(hasPoint) || skip(field, next, plan, Class.SPACE, 2) < plan.positions) return BAD_SIGN;
  const place = plan.scale - (hasPoint ? <i32>(stop - fraction) : plan.impliedScale);
  const fits =
    placeDigits(field, fraction, stop, plan, place, end) &&
    placeDigits(field, whole, point, plan, place + <i32>(stop - fraction), end);
  if (!fits) return BAD_SIGN;
  return sign == Class.MINUS ? NEGATIVE : 0;
}
