// The spellings of nulls, booleans, dates and times that any format may have as text.

import type { LeafPlan } from "../../columns/plan.js";
import type { LeafValue } from "../../columns/write/store-value.js";
import { type DateTimeFormat, isoFormat, parseDateTimeText } from "../../encoding/dates.js";
import { fail, type Warn } from "../../errors.js";
import { shown, ZONE_WARNING } from "../../formats/rows.js";

/** pandas makes floats of a column of 1 and 0 that has a null. */
const BOOLEAN = /^(?:(true|1(?:\.0+)?)|false|0(?:\.0+)?)$/i;
const WANTED_FORMS = { date: "YYYY-MM-DD", time: "HH:MM:SS", timestamp: "YYYY-MM-DD HH:MM:SS.FFFFFF" };

/** pandas writes the year 1, which *LOVAL has, with one digit. */
const FIRST_DAY = /^1-01-01/;
const CLOCK = String.raw`(\d\d:\d\d)(:\d\d)?(\.\d+)?`;
const TIME = /* @__PURE__ */ new RegExp(`^${CLOCK}$`);
const TIMESTAMP = /* @__PURE__ */ new RegExp(
  String.raw`^(\d{4}-\d\d-\d\d)(?:[T ]${CLOCK} ?(Z|UTC|[+-]\d\d(?::?\d\d)?)?)?$`,
);

/** With its seconds, and without the zeros at the end of its fraction, which a field may have no room for. */
function wholeClock(minutes = "00:00", seconds = ":00", fraction = ""): string {
  return minutes + seconds + fraction.replace(/\.?0*$/, "");
}

/** `text` is in ISO's form, with its seconds. Nothing if it is no real moment. */
function inUtc(text: string, zone: string): string | undefined {
  const [, sign, hours, minutes = "0"] = /^([+-])(\d\d):?(\d\d)?$/.exec(zone) ?? [];
  const offset = sign ? Number(`${sign}1`) * (60 * Number(hours) + Number(minutes)) : 0;
  if (offset === 0) return text;
  const isReal = parseDateTimeText(text, { type: "timestamp", template: "" }) && Number(minutes) < 60;
  return isReal
    ? new Date(Date.parse(`${text.slice(0, 19)}Z`) - 60_000 * offset).toISOString().slice(0, -5) + text.slice(19)
    : undefined;
}

/** A tool with only timestamps puts a midnight after each date, and pandas leaves it out where all are midnights. */
function isoValue(text: string, type: DateTimeFormat["type"], warn: Warn): string | undefined {
  if (type === "time") {
    const [whole, minutes, seconds, fraction] = TIME.exec(text) ?? [];
    return whole && wholeClock(minutes, seconds, fraction);
  }
  const [, date, minutes, seconds, fraction, zone] = TIMESTAMP.exec(text.replace(FIRST_DAY, "000$&")) ?? [];
  if (!date) return undefined;
  const local = `${date}T${wholeClock(minutes, seconds, fraction)}`;
  const moment = zone ? inUtc(local, zone) : local;
  if (zone) warn(ZONE_WARNING);
  return type === "date" ? moment?.replace(/T00:00:00$/, "") : moment;
}

function dateTimeValue(text: string, format: DateTimeFormat, warn: Warn): string {
  const { type, template } = format;
  const iso = isoValue(text, type, warn);
  if (iso && parseDateTimeText(iso, isoFormat(format))) return iso;
  if (!parseDateTimeText(text, format))
    fail("INVALID_VALUE", `${shown(text)} is not a valid ${type} of the form ${WANTED_FORMS[type]}`);
  if (type === "date" && !/^yyyy|j/.test(template)) {
    const message = `a date that is not YYYY-MM-DD was read in the field's own order, ${template.trim().toUpperCase()}`;
    warn({ code: "NONCONFORMING", message, count: 1 });
  }
  return text;
}

/**
 * The value that a text stands for, or nothing for a null. Spreadsheets and many CSV writers have only a blank to say
 * that a number or a date is missing.
 */
export function spelledValue(text: string, { valueKind, storage }: LeafPlan, warn: Warn): LeafValue | undefined {
  if (valueKind === "text" && !storage.integer) return text;
  const trimmed = text.trim();
  if (trimmed === "") return undefined;
  if (trimmed === "NaN" && valueKind === "number") {
    warn({ code: "INVALID_VALUE", message: "NaN was taken as a null", count: 1 });
    return undefined;
  }
  if (valueKind !== "boolean" && valueKind !== "dateTime") return text;
  if (storage.dateTime) return dateTimeValue(trimmed, storage.dateTime, warn);
  const [word, truth] = BOOLEAN.exec(trimmed) ?? [];
  return word ? truth !== undefined : fail("INVALID_VALUE", `${shown(text)} is not true, false, 1 or 0`);
}
