// Cuts values, which are UTF-8 text, to what the receiver of a MOVE keeps of them, and says what each has lost.
//
// Value i is the bytes from offsets[i] up to offsets[i + 1]. It is cut in place, and what is left of it is from
// starts[i] up to ends[i]; a start of -1 means that nothing is to be stored. Each kernel returns all the losses, ORed.

import { isSelected } from "../lanes";

/** A value's losses. They mirror those of bindings/kernel/move.ts. */
const LOW_DIGITS: u32 = 1;
const HIGH_DIGITS: u32 = 2;
const SIGN: u32 = 4;
const CHARACTERS: u32 = 1;
const NOT_DIGITS: u32 = 8;
const NO_VALUE: u32 = 9;
const LEFT_OVER: u32 = 10;
const UNSELECTED: u32 = 11;

/** The flags of the reading kernels. */
const NULL: u32 = 8;
const SPARE_DIGIT: u32 = 128;

const MINUS: u32 = 0x2d;
const POINT: u32 = 0x2e;
const ZERO: u32 = 0x30;

@unmanaged
class Values {
  count: u32;
  text: usize;
  offsets: usize;
  flags: usize;
  selected: usize;
  starts: usize;
  ends: usize;
  losses: usize;
}

/** The loss of a value that is not to be looked at, or 0. */
function lossBefore(values: Values, index: u32): u32 {
  const flags = load<u8>(values.flags + index);
  if (!isSelected(values.selected, index)) return UNSELECTED;
  return flags & NULL ? NO_VALUE : flags & SPARE_DIGIT ? LEFT_OVER : 0;
}

function finish(values: Values, index: u32, start: usize, end: usize, loss: u32): u32 {
  store<i32>(values.starts + 4 * index, loss < NOT_DIGITS ? <i32>(start - values.text) : -1);
  store<i32>(values.ends + 4 * index, <i32>(end - values.text));
  store<u8>(values.losses + index, loss);
  return loss;
}

/** Where the run of characters from "0" up to "0" + `most` ends, at `end` at the latest. */
function skipDigits(at: usize, end: usize, most: i8): usize {
  let run: usize;
  do {
    run = ctz(~i8x16.bitmask(i8x16.le_u(i8x16.sub(v128.load(at), i8x16.splat(<i8>ZERO)), i8x16.splat(most))));
    at += run;
  } while (run == 16 && at < end);
  return min(at, end);
}

/** Makes zeros of some digits, and tells whether that changed any. A point among them stays. */
function clear(at: usize, end: usize): u32 {
  let seen: u32 = 0;
  for (; at < end; at++) {
    const character = <u32>load<u8>(at);
    if (character == POINT) continue;
    seen |= character ^ ZERO;
    store<u8>(at, ZERO);
  }
  return u32(seen != 0);
}

/** Just past the digit that has `places` more behind it before the point, within the text. */
function pastPlace(start: usize, point: usize, end: usize, places: i32): usize {
  return start + max(0, min(<i32>(end - start), <i32>(point - start) - places + i32(places < 0)));
}

/**
 * For a numeric receiver with `whole` places before the point and `scale` behind it. Either may be negative, for Ps.
 * `negative` is the loss of a value below zero. With `isText` the sender is text, and must be digits alone.
 */
export function fitNumbers(values: Values, whole: i32, scale: i32, negative: u32, isText: bool): u32 {
  let seen: u32 = 0;
  for (let index: u32 = 0; index < values.count; index++) {
    let start = values.text + load<u32>(values.offsets + 4 * index);
    let end = values.text + load<u32>(values.offsets + 4 * index, 4);
    let loss = inline.always(lossBefore(values, index));
    if (!loss) {
      const isNegative = u32(load<u8>(start) == MINUS);
      start += isNegative;
      const point = inline.always(skipDigits(start, end, 9));
      if (isText && isNegative | u32(point < end) | u32(start == end)) loss = NOT_DIGITS;
      else if (point < end && (load<u8>(point) != POINT || inline.always(skipDigits(point + 1, end, 9)) < end)) {
        // It has an exponent, which only a float takes as it is.
        if (scale < i16.MAX_VALUE) loss = LEFT_OVER;
        start -= isNegative;
      } else {
        const first = inline.always(pastPlace(start, point, end, whole));
        const last = inline.always(pastPlace(start, point, end, -scale));
        if (first != start || last != end) {
          loss = (clear(start, first) * HIGH_DIGITS) | (clear(last, end) * LOW_DIGITS);
          start = min(first, point - 1);
          end = last > point + 1 ? last : point;
          // Whether a zero keeps its sign is for the rules to say.
          const zeros = skipDigits(start, end, 0);
          if (isNegative && (zeros == point ? skipDigits(point + 1, end, 0) : zeros) == end) loss = LEFT_OVER;
        }
        const signLoss = negative & -isNegative;
        loss = select(loss | signLoss, LEFT_OVER, max(loss, signLoss) < LEFT_OVER);
        if (!negative) {
          start -= isNegative;
          store<u8>(start, select<u32>(MINUS, load<u8>(start), isNegative));
        }
      }
    }
    seen |= inline.always(finish(values, index, start, end, loss));
  }
  return seen;
}

/** What a character takes of a receiver's room, by its first byte. */
function roomFor(first: u32, measure: u32): u32 {
  if (measure == 1 || first < 0x80) return 1;
  return measure == 2 ? 1 + u32(first >= 0xf0) : clz(~first << 24);
}

/**
 * For a receiver of text with `room` for so many characters (`measure` 1), UTF-16 units (2) or bytes (0). With
 * `isNumber` a sign is dropped first. `foreign` is the loss where what is cut off is not all ASCII.
 */
export function fitTexts(values: Values, room: u32, measure: u32, justified: bool, isNumber: bool, foreign: u32): u32 {
  let seen: u32 = 0;
  for (let index: u32 = 0; index < values.count; index++) {
    let start = values.text + load<u32>(values.offsets + 4 * index);
    let end = values.text + load<u32>(values.offsets + 4 * index, 4);
    let loss = inline.always(lossBefore(values, index));
    if (!loss && isNumber) {
      const isNegative = u32(load<u8>(start) == MINUS);
      start += isNegative;
      loss = SIGN * isNegative;
    }
    if (loss < NOT_DIGITS && end - start > room) {
      let cut = justified ? end : start;
      for (let left = <i32>room; justified ? cut > start : cut < end; ) {
        let first = cut;
        if (justified)
          do first--;
          while ((load<u8>(first) & 0xc0) == 0x80);
        const byte = <u32>load<u8>(first);
        left -= inline.always(roomFor(byte, measure));
        if (left < 0) break;
        cut = justified ? first : cut + max<u32>(1, clz(~byte << 24));
      }
      let lost: u32 = 0;
      const lostEnd = justified ? cut : end;
      for (let at = justified ? start : cut; at < lostEnd; at++) lost |= load<u8>(at) ^ 0x20;
      loss = lost >= 0x80 && foreign == LEFT_OVER ? LEFT_OVER : loss | (u32(lost != 0) * CHARACTERS);
      if (justified) start = cut;
      else end = cut;
    }
    seen |= inline.always(finish(values, index, start, end, loss));
  }
  return seen;
}
