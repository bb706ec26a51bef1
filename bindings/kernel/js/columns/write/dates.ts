// The twin of assembly/columns/write/dates/.

import type { DateField } from "../../../columns/write/fields.js";
import type { CountValues, TextValues } from "../../../columns/write/store.js";
import { VALID_DATE } from "../../../date-plan.js";
import { viewOf } from "../../../operands.js";
import {
  DATE_PART_COUNT,
  type DateParts,
  dateAsNumber,
  FIRST_DAY,
  holdsYear,
  LAST_DAY,
  readDate,
  setParts,
  writeDate,
} from "../../../single/date.js";
import { putUnscaled } from "../../../single/put-number.js";
import type { Put } from "./numbers.js";

const DAY_SECONDS = 86_400;
/** 2000-01-01, the date that a time has. */
const DAY_OF_TIMES = 10_957;
/** Where a timestamp's T is, and where its seconds end. */
const T_PLACE = 10;
const WHOLE_SECONDS = 19;
const SPACE = 0x20;

/** Sets the parts to those of a value, and returns false if it has none. */
type Read = (index: number) => boolean;

function textReader({ bytes, starts, ends }: TextValues, { iso, type }: DateField, parts: DateParts): Read {
  const copy = new Uint8Array(iso.length);
  const least = type === "timestamp" ? WHOLE_SECONDS : iso.length;
  return (index) => {
    const start = starts[index];
    const length = ends[index] - start;
    if (length < least || length > iso.length || length === least + 1) return false;
    for (let at = 0; at < copy.length; at++) copy[at] = at < length ? bytes[start + at] : iso.image[at];
    if (copy[T_PLACE] === SPACE) copy[T_PLACE] = iso.image[T_PLACE];
    return readDate(copy, 0, iso, parts) === VALID_DATE;
  };
}

function countReader({ kind, bytes }: CountValues, parts: DateParts): Read {
  const view = viewOf(bytes);
  const set = (days: number, seconds: number, microseconds: number): boolean => {
    setParts(parts, days, seconds, microseconds);
    return days >= FIRST_DAY && days <= LAST_DAY && seconds <= DAY_SECONDS && seconds % 1 === 0;
  };
  if (kind === "date") return (index) => set(view.getInt32(4 * index, true), 0, 0);
  if (kind === "time") return (index) => set(DAY_OF_TIMES, view.getUint32(4 * index, true) / 1000, 0);
  const dayCount = BigInt(DAY_SECONDS * 1e6);
  return (index) => {
    const count = view.getBigInt64(8 * index, true);
    const rest = Number(count % dayCount);
    const days = Number(count / dayCount) - Number(rest < 0);
    const within = rest < 0 ? rest + DAY_SECONDS * 1e6 : rest;
    if (days === LAST_DAY + 1 && within === 0) return set(LAST_DAY, DAY_SECONDS, 0);
    return set(days, Math.floor(within / 1e6), within % 1e6);
  };
}

/** Whether any digit of the parts from a place in ISO order on is not 0. */
function hasDigitsFrom(parts: DateParts, place: number): boolean {
  for (let index = (place + 1) >> 1; index < DATE_PART_COUNT; index++) if (parts[index] !== 0) return true;
  return place % 2 === 1 && parts[place >> 1] % 10 !== 0;
}

export function datePut(values: TextValues | CountValues, field: DateField, bytes: Uint8Array): Put {
  const { plan, number, firstLost } = field;
  const parts = new Uint8Array(DATE_PART_COUNT);
  const read = values.kind === "text" ? textReader(values, field, parts) : countReader(values, parts);
  return (index, at) => {
    if (!read(index) || !holdsYear(plan, parts) || hasDigitsFrom(parts, firstLost)) return false;
    if (number) return putUnscaled(dateAsNumber(plan, parts), number, bytes, at);
    writeDate(bytes, at, plan, parts);
    return true;
  };
}
