// The projection of a date, time or timestamp, with its JS twin.

import { type DatePlan, INVALID_DATE } from "../date-plan.js";
import { NO_VALUE, type Projection, UNORDERED_FLAG } from "../kernel.js";
import { DATE_PART_COUNT, readDate } from "../single/date.js";
import { packDatePlan } from "../wasm/date-plan.js";

/** The value's digits in ISO order from `first` up to `end`, in ASCII. */
export function dateProjection(plan: DatePlan, first: number, end: number): Projection {
  const parts = new Uint8Array(DATE_PART_COUNT);
  return {
    kernel: "date",
    module: plan.held?.module,
    length: end - first,
    rowLength: end,
    pack: () => packDatePlan(plan),
    write(bytes, at, key, to) {
      const status = readDate(bytes, at, plan, parts);
      for (let place = first; place < end; place += 2) {
        key[to++] = 0x30 + parts[place >> 1] / 10;
        key[to++] = 0x30 + (parts[place >> 1] % 10);
      }
      return status && (status === INVALID_DATE ? NO_VALUE : UNORDERED_FLAG);
    },
  };
}
