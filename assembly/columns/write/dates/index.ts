// Dates, times and timestamps into a field of any format, from ISO 8601 text or from Arrow's counts.

import { FIRST_DAY, fractionOf, LAST_DAY, partsOf } from "../../../date/calendar";
import { DatePlan, statusOf, VALID_DATE } from "../../../date/plan";
import { readDate, readFraction } from "../../../date/read";
import { dateAsNumber, holdsYear, writeDate } from "../../../date/write";
import { Divisors, setDivisors } from "../digits";
import { NumberField, putMagnitude } from "../number-field";
import { DAYS, fieldOf, laneNumbers, MILLISECONDS, NOWHERE, Run, TEXT } from "../run";

/** Mirrors `DateField` in bindings/kernel/columns/write/fields.ts. */
@unmanaged
class DateField {
  /** FF in the lanes of the parts, and of the fraction, that the format has no place for. */
  lostParts: v128;
  lostFraction: v128;
  /** From here to the field's plan, to that of ISO text, and to the number that holds the date, if one does. */
  planAt: u32;
  isoAt: u32;
  numberAt: u32;
}

const DAY_SECONDS: u32 = 86_400;
/** 2000-01-01, the date that a time has. */
const DAY_OF_TIMES: i32 = 10_957;
/** Where a timestamp's T is, and where its seconds end. */
const T_LANE: u8 = 10;
const WHOLE_SECONDS: u32 = 19;

function putDate(field: usize, format: DateField, parts: v128, fraction: v128, run: Run): bool {
  const plan = changetype<DatePlan>(changetype<usize>(format) + format.planAt);
  const lost = v128.or(v128.and(parts, format.lostParts), v128.and(fraction, format.lostFraction));
  if (v128.any_true(lost) || !inline.always(holdsYear(plan, parts))) return false;
  if (plan.nines) {
    const number = changetype<NumberField>(changetype<usize>(format) + format.numberAt);
    return putMagnitude(field, number, dateAsNumber(plan, parts), 0, false, run);
  }
  inline.always(writeDate(field, plan, parts, fraction));
  return true;
}

/** A timestamp with any number of digits of fraction is copied as one with twelve, and with T for a space. */
function widenTimestamp(text: usize, length: u32, iso: DatePlan, copy: usize): bool {
  const head = v128.load(text);
  const isSpaced = i8x16.extract_lane_u(head, T_LANE) == 0x20;
  v128.store(copy, isSpaced ? i8x16.replace_lane(head, T_LANE, 0x54) : head);
  const isGiven = i8x16.lt_u(laneNumbers(), i8x16.splat(<i8>(length - 16)));
  v128.store(copy, v128.bitselect(v128.load(text, 16), iso.tailImage, isGiven), 16);
  return length - WHOLE_SECONDS <= 32 - WHOLE_SECONDS && length != WHOLE_SECONDS + 1;
}

function storeIsoText(run: Run, format: DateField): u32 {
  const iso = changetype<DatePlan>(changetype<usize>(format) + format.isoAt);
  const copy = run.digitsEnd - 64;
  let left: u32 = 0;
  for (let index: u32 = 0; index < run.count; index++) {
    const start = load<i32>(run.starts + 4 * index);
    const field = inline.always(fieldOf(run, index));
    if (start < 0 || field == NOWHERE) continue;
    const length = <u32>(load<i32>(run.ends + 4 * index) - start);
    let text = run.values + start;
    let isWhole = length == iso.length;
    if (iso.length > WHOLE_SECONDS) {
      isWhole = inline.always(widenTimestamp(text, length, iso, copy));
      text = copy;
    }
    const parts = inline.always(readDate(text, iso));
    const fraction = inline.always(readFraction(text, iso));
    if (!isWhole || statusOf(parts) != VALID_DATE || !inline.always(putDate(field, format, parts, fraction, run)))
      store<u32>(run.leftovers + 4 * left++, index);
  }
  return left;
}

/** The midnight after the last day is that day's hour 24, which is RPG's *HIVAL. */
function storeCounts(run: Run, format: DateField): u32 {
  let left: u32 = 0;
  for (let index: u32 = 0; index < run.count; index++) {
    const field = inline.always(fieldOf(run, index));
    if (field == NOWHERE) continue;
    let days = DAY_OF_TIMES;
    let seconds: u32 = 0;
    let fraction = i8x16.splat(0);
    let isValid: bool;
    if (run.kind == DAYS) {
      days = load<i32>(run.values + 4 * index);
      isValid = days >= FIRST_DAY && days <= LAST_DAY;
    } else if (run.kind == MILLISECONDS) {
      const count = load<u32>(run.values + 4 * index);
      seconds = count / 1000;
      isValid = seconds <= DAY_SECONDS && count == 1000 * seconds;
    } else {
      const count = <u64>(load<i64>(run.values + 8 * index) - <i64>FIRST_DAY * DAY_SECONDS * 1_000_000);
      const allSeconds = count / 1_000_000;
      // 86,400 is 128 times 675, which keeps this division to 32 bits.
      const allDays = min<u32>(<u32>(allSeconds >> 7) / 675, LAST_DAY - FIRST_DAY);
      isValid = count <= <u64>(LAST_DAY - FIRST_DAY + 1) * DAY_SECONDS * 1_000_000;
      days = FIRST_DAY + allDays;
      seconds = <u32>allSeconds - allDays * DAY_SECONDS;
      fraction = inline.always(fractionOf(<u32>(count - allSeconds * 1_000_000)));
    }
    const parts = inline.always(partsOf(days, seconds));
    if (!isValid || !inline.always(putDate(field, format, parts, fraction, run)))
      store<u32>(run.leftovers + 4 * left++, index);
  }
  return left;
}

/** Leaves over any value of which the format would lose a digit. Precondition: counts are of the field's type. */
export function storeDates(run: Run, format: DateField): u32 {
  setDivisors(changetype<Divisors>(run.room));
  return run.kind == TEXT ? storeIsoText(run, format) : storeCounts(run, format);
}
