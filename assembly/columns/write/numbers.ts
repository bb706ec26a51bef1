// Decimal text into zoned, packed and binary fields.

import { BINARY, PACKED } from "../../number";
import { multiplyHigh } from "../../wide";
import { TEN_TO_16, valueOfDigits } from "./digits";
import { NumberField, putDigits, putMagnitude, SIGN_BYTES } from "./number-field";
import { DIGIT_ZERO, fieldOf, laneNumbers, MINUS, NOWHERE, PLUS, Run, storeEnds } from "./run";

/** What `storeNumberText` keeps in its room. */
@unmanaged
class TextPlan {
  mark: v128;
  zero: v128;
  nine: v128;
  sixteen: v128;
  scale: v128;
  /** For each lane of the last group, the place of its digit, counting from the right. */
  places: v128;
  /** The same with the last lane left for a sign. */
  shiftedPlaces: v128;
  /** Makes one byte of a lane's two digits, in its upper half. */
  joiner: v128;
  /** For `storeShortPacked`, which drops no zeros. */
  mostFraction: u32;
}

/** The address of the first decimal mark, or `end` if there is none. Whether there is one decides no branch. */
function findMark(text: usize, end: usize, plan: TextPlan): usize {
  let found: i32;
  do {
    found = i8x16.bitmask(i8x16.eq(v128.load(text), plan.mark));
    text += 16;
  } while (text < end && found == 0);
  return min(text - 16 + ctz(found), end);
}

/**
 * Stores a sign, digits, and a decimal mark with at most `mostFraction` digits after it. Returns false for other text,
 * and for a number that does not fit.
 *
 * The digits never become binary unless the field is. Each group of 16 is loaded from where the mark puts it: the
 * lanes of the fraction from one byte further on, which drops the mark. Lanes outside the text become zeros. So up to
 * 128 bytes before the text and after it are read.
 */
function putNumberText(field: usize, format: NumberField, text: usize, end: usize, plan: TextPlan, run: Run): bool {
  const digitsEnd = run.digitsEnd;
  const sign = <u32>load<u8>(text);
  text += u32(sign == MINUS) | u32(sign == PLUS);
  const point = inline.always(findMark(text, end, plan));
  let fraction = <i32>(end - point) - i32(point < end);
  let whole = <i32>(point - text);
  if (point <= text || <u32>fraction > run.mostFraction) return false;
  // Zeros that the field has no place for are dropped at both ends. With P in its picture, that passes the mark.
  for (; fraction > format.scale && whole + fraction > 0; fraction--) {
    if (load<u8>(point + fraction - u32(fraction <= 0)) != DIGIT_ZERO) return false;
  }
  for (; whole > format.wholeDigits && whole + fraction > 0; whole--) {
    if (load<u8>(point - whole + u32(whole <= 0)) != DIGIT_ZERO) return false;
  }

  const lowestPlace = i8x16.splat(<i8>(format.scale - fraction));
  const placeCount = i8x16.splat(<i8>(whole + fraction));
  let places = plan.places;
  let highest = i8x16.splat(0);
  let back: u32 = 0;
  do {
    back += 16;
    const from = point + format.scale - back;
    const characters = v128.bitselect(v128.load(from + 1), v128.load(from), i8x16.lt_s(places, plan.scale));
    const isWritten = i8x16.lt_u(i8x16.sub(places, lowestPlace), placeCount);
    const digits = v128.and(i8x16.sub(characters, plan.zero), isWritten);
    highest = i8x16.max_u(highest, digits);
    v128.store(digitsEnd - back, digits);
    places = i8x16.add(places, plan.sixteen);
  } while (back < 16 * format.groups);
  if (v128.any_true(i8x16.sub_sat_u(highest, plan.nine))) return false;
  const negative = u32(sign == MINUS) & u32(v128.any_true(highest));
  if (negative > format.signed) return false;
  if (format.kind != BINARY) {
    inline.always(putDigits(field, format, digitsEnd, <bool>negative));
    return true;
  }
  let low: u64 = 0;
  let high: u64 = 0;
  for (; back > 0; back -= 16) {
    const group = inline.always(valueOfDigits(v128.load(digitsEnd - back)));
    if (low | high) high = high * TEN_TO_16 + multiplyHigh(low, TEN_TO_16);
    low = low * TEN_TO_16 + group;
    high += u64(low < group);
  }
  return putMagnitude(field, format, low, high, <bool>negative, run);
}

/**
 * The same for the commonest field, a packed one with a sign and at most 15 digits, in a loop with no call and no inner
 * loop. It lists the values that it leaves: those too that have more than 16 characters, or zeros in front to drop.
 */
function storeShortPacked(run: Run, format: NumberField, plan: TextPlan): u32 {
  const scale = <u32>format.scale;
  const length = format.length;
  const isFraction = i8x16.lt_s(plan.shiftedPlaces, plan.scale);
  const toFront = i8x16.add(laneNumbers(), i8x16.splat(<i8>(8 - length)));
  let left: u32 = 0;
  for (let index: u32 = 0, count = run.count; index < count; index++) {
    const start = load<i32>(run.starts + 4 * index);
    const field = inline.always(fieldOf(run, index));
    if (start < 0 || field == NOWHERE) continue;
    const sign = <u32>load<u8>(run.values + start);
    const text = run.values + start + u32(sign == MINUS);
    const size = <u32>(run.values + load<i32>(run.ends + 4 * index) - text);
    const whole = min<u32>(ctz(i8x16.bitmask(i8x16.eq(v128.load(text), plan.mark))), size);
    const fraction = size - whole - u32(whole < size);
    const from = text + whole + scale - 15;
    const characters = v128.bitselect(v128.load(from + 1), v128.load(from), isFraction);
    const lowest = i8x16.sub(plan.shiftedPlaces, i8x16.splat(<i8>(scale - fraction)));
    const digits = v128.and(i8x16.sub(characters, plan.zero), i8x16.lt_u(lowest, i8x16.splat(<i8>(whole + fraction))));
    const negative = u32(sign == MINUS) & u32(v128.any_true(digits));
    const isOdd =
      u32(size > 16) |
      u32(whole - 1 >= <u32>format.wholeDigits) |
      u32(fraction > plan.mostFraction) |
      u32(negative > format.signed) |
      u32(v128.any_true(i8x16.sub_sat_u(digits, plan.nine)));
    if (isOdd) {
      store<u32>(run.leftovers + 4 * left++, index);
      continue;
    }
    const pairs = i16x8.shr_u(i16x8.mul(digits, plan.joiner), 8);
    const bytes = i8x16.narrow_i16x8_u(pairs, pairs);
    inline.always(storeEnds(field, i64x2.shuffle(i8x16.swizzle(bytes, toFront), bytes, 0, 3), length));
    const last = <u32>i8x16.extract_lane_u(digits, 14);
    store<u8>(field + length - 1, load<u8>(changetype<usize>(format) + 16 * negative + last, SIGN_BYTES));
  }
  return left;
}

/** Precondition: a binary field is given at most 38 digits. */
export function storeNumberText(run: Run, format: NumberField): u32 {
  const plan = changetype<TextPlan>(run.room);
  plan.mark = i8x16.splat(<i8>run.mark);
  plan.zero = i8x16.splat(<i8>DIGIT_ZERO);
  plan.nine = i8x16.splat(9);
  plan.sixteen = i8x16.splat(16);
  plan.scale = i8x16.splat(<i8>format.scale);
  plan.places = i8x16.sub(i8x16.splat(15), laneNumbers());
  plan.mostFraction = min<u32>(run.mostFraction, format.scale);
  plan.shiftedPlaces = i8x16.sub(i8x16.splat(14), laneNumbers());
  plan.joiner = i16x8.splat(16 * 256 + 1);
  const isShortPacked =
    format.kind == PACKED && format.hasSign && format.length <= 8 && (format.scale | format.wholeDigits) >= 0;
  const count = isShortPacked ? storeShortPacked(run, format, plan) : run.count;
  let left: u32 = 0;
  for (let turn: u32 = 0; turn < count; turn++) {
    const index = isShortPacked ? load<u32>(run.leftovers + 4 * turn) : turn;
    const start = load<i32>(run.starts + 4 * index);
    const field = inline.always(fieldOf(run, index));
    if (start < 0 || field == NOWHERE) continue;
    const text = run.values + start;
    const end = run.values + load<i32>(run.ends + 4 * index);
    if (!inline.always(putNumberText(field, format, text, end, plan, run)))
      store<u32>(run.leftovers + 4 * left++, index);
  }
  return left;
}
