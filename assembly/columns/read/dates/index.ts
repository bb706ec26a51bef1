// Dates, times and timestamps to counts since 1970 or since midnight, or to ISO text, which is just another plan.

import { daysOf, microsecondsOf, secondsOf } from "../../../date/calendar";
import { DatePlan, INVALID_DATE, NO_DATE, statusOf } from "../../../date/plan";
import { readDate, readFraction } from "../../../date/read";
import { writeDate } from "../../../date/write";
import { absentFlags, blankFlags, DOUBTFUL, endText, Field, NULL, noValueFlags } from "../field";

/** In the order of DATE_FORMS in bindings/kernel/columns/read.ts. */
enum Form {
  TEXT,
  DATE,
  TIME,
  TIMESTAMP,
}

@unmanaged
class DateField extends Field {
  plan: DatePlan;
  iso: DatePlan;
  form: Form;
  marksEndOfDay: u32;
}

/** Hour 24 of a timestamp is the next midnight. */
function storeCount(field: DateField, index: u32, parts: v128, fraction: v128, isNull: bool): void {
  const days = isNull ? 0 : inline.always(daysOf(parts));
  const seconds = isNull ? 0 : inline.always(secondsOf(parts));
  if (field.form == Form.TIMESTAMP) {
    const microseconds = isNull ? 0 : inline.always(microsecondsOf(fraction));
    store<i64>(field.values + 8 * index, 1_000_000 * (86_400 * <i64>days + seconds) + microseconds);
  } else store<i32>(field.values + 4 * index, field.form == Form.DATE ? days : 1000 * seconds);
}

export function readDates(field: DateField, starts: usize, ends: usize, count: u32): u32 {
  const plan = field.plan;
  const iso = field.iso;
  let seen: u32 = 0;
  let out = field.values;
  for (let index: u32 = 0; index < count; index++) {
    const at = load<u32>(starts + 4 * index) + field.offset;
    const end = load<i32>(ends + 4 * index);
    const parts = inline.always(readDate(at, plan));
    const fraction = inline.always(readFraction(at, plan));
    let flags: u32 = 0;
    if (<i32>(at + field.length) > end) flags = absentFlags(end);
    else if (statusOf(parts) == INVALID_DATE) flags = noValueFlags(field, at);
    else if (statusOf(parts) == NO_DATE) flags = blankFlags(field, at);
    else if (i16x8.extract_lane_u(parts, 4) == 24 && field.marksEndOfDay) flags = DOUBTFUL;
    const isNull = (flags & NULL) != 0;
    if (field.form == Form.TEXT) {
      if (!isNull) {
        inline.always(writeDate(out, iso, parts, fraction));
        out += iso.length;
      }
      endText(field, index, out);
    } else inline.always(storeCount(field, index, parts, fraction, isNull));
    store<u8>(field.flags + index, flags);
    seen |= flags;
  }
  return seen;
}
