// A date's plan as the `DatePlan` of assembly/date/plan.ts.

import { type DatePlan, FIXED, FRACTION_PLACE, HALF } from "../date-plan.js";
import { packFormat, packWords } from "./staging.js";

const VECTOR_BYTES = 11 * 16;
const PLAN_BYTES = VECTOR_BYTES + 11 * 4;
const NO_LANE = 0x80;

/** The head's vectors, or with `side` 1 the tail's, which see the field from `start`. */
function packSide(packed: Uint8Array, { places, image }: DatePlan, side: number, start: number): void {
  for (let lane = 0; lane < 16; lane++) {
    const place = places[start + lane] ?? HALF;
    const at = 16 * side + lane;
    packed[at] = image[start + lane];
    packed[32 + at] = place === HALF ? 0xff : place === FIXED ? 0 : 9;
    if (place < 0 || (place >= FRACTION_PLACE && side === 0)) continue;
    const isFraction = place >= FRACTION_PLACE;
    const vector = isFraction ? 32 : 16 * side;
    const digit = isFraction ? place - FRACTION_PLACE : place;
    packed[64 + vector + digit] = lane;
    packed[112 + vector + lane] = digit;
  }
}

const packedPlans = /* @__PURE__ */ new WeakMap<DatePlan, Uint8Array>();

/** It holds no address, so it may be placed anywhere. */
export function packDatePlan(plan: DatePlan): Uint8Array {
  let packed = packedPlans.get(plan);
  if (packed) return packed;
  const { length, places, image, nulls, number, pm } = plan;
  const numberAt = PLAN_BYTES + nulls.length * length;
  const format = number ? packFormat(number) : [];
  packed = new Uint8Array(numberAt + format.length).fill(NO_LANE, 64, 160);
  const tailAt = number ? 0 : length - (length < 8 ? 4 : length < 16 ? 8 : 16);
  packSide(packed, plan, 0, 0);
  packSide(packed, plan, 1, number ? places.length : tailAt);
  for (const [lane, part] of plan.implied.entries()) packed[160 + 2 * lane] = part;
  const traits = +plan.isInWindow + 2 * +plan.hasDayOfYear + (pm ? 4 : 0);
  const halfAt = Math.max(0, places.indexOf(HALF));
  const years = [plan.firstYear, plan.lastYear];
  const words = [length, tailAt, traits, ...years, halfAt, image[halfAt], pm, plan.nines, nulls.length, numberAt];
  packed.set(packWords(words), VECTOR_BYTES);
  for (const [index, bytes] of nulls.entries()) packed.set(bytes, PLAN_BYTES + index * length);
  packed.set(format, numberAt);
  packedPlans.set(plan, packed);
  return packed;
}
