// Dates, times and timestamps as ISO 8601 text, and that text as a count since 1970 or since midnight.

import { type DateTimeFormat, parseDateTime } from "../encoding/dates.js";

const DAY_MILLISECONDS = 86_400_000;
/** `Date.UTC` takes the years 0 to 99 for 1900 to 1999, and the calendar repeats after 400. */
const DAYS_IN_400_YEARS = 146_097;

function numberAt(text: string, start: number, length: number): number {
  let value = 0;
  for (let at = start; at < start + length; at++) value = 10 * value + text.charCodeAt(at) - 0x30;
  return value;
}

export function daysOf(iso: string): number {
  const time = Date.UTC(numberAt(iso, 0, 4) + 400, numberAt(iso, 5, 2) - 1, numberAt(iso, 8, 2));
  return time / DAY_MILLISECONDS - DAYS_IN_400_YEARS;
}

export function millisecondsOf(iso: string, at = 0): number {
  return 1000 * (3600 * numberAt(iso, at, 2) + 60 * numberAt(iso, at + 3, 2) + numberAt(iso, at + 6, 2));
}

export function microsecondsOf(iso: string): bigint {
  const digits = Math.max(0, iso.length - 20);
  const fraction = numberAt(iso, 20, digits) * 10 ** (6 - digits);
  return BigInt(daysOf(iso) * DAY_MILLISECONDS + millisecondsOf(iso, 11)) * 1000n + BigInt(fraction);
}

/** In the symbols of encoding/dates.ts. */
function isoTemplate({ type, template }: DateTimeFormat): string {
  if (type === "timestamp") return `yyyy-mm-ddThh:nn:ss${template.slice(19)}`;
  return type === "date" ? "yyyy-mm-dd" : "hh:nn:ss";
}

/** Most values are valid whatever their month and year. The others are left to `parseDateTime`. */
function isSurelyValid(iso: string, type: DateTimeFormat["type"]): boolean {
  const at = type === "time" ? 0 : 11;
  const isTime = type === "date" || (numberAt(iso, at, 2) < 24 && iso[at + 3] < "6" && iso[at + 6] < "6");
  if (type === "time") return isTime;
  const [month, day] = [numberAt(iso, 5, 2), numberAt(iso, 8, 2)];
  return isTime && numberAt(iso, 0, 4) > 0 && month > 0 && month <= 12 && day > 0 && day <= (month === 2 ? 28 : 30);
}

/** Where a format has all of ISO's digits, they only have to be put in order. */
function reorderer(
  { type, template }: DateTimeFormat,
  iso: string,
): ((text: string) => string | undefined) | undefined {
  const symbolsOf = (text: string): string => [...text.replace(/[^a-z]/g, "")].sort().join("");
  if (symbolsOf(template) !== symbolsOf(iso)) return undefined;
  const places = Array.from(template, (symbol, at) =>
    symbol < "a" ? -1 : iso.indexOf(symbol) + at - template.indexOf(symbol),
  );
  const codes = Array.from(iso, (symbol) => symbol.charCodeAt(0));
  return (text) => {
    for (let at = 0; at < places.length; at++) {
      const code = text.charCodeAt(at);
      const fits = places[at] < 0 ? code === template.charCodeAt(at) : code >= 0x30 && code <= 0x39;
      if (!fits) return undefined;
      if (places[at] >= 0) codes[places[at]] = code;
    }
    const reordered = String.fromCharCode.apply(null, codes);
    return isSurelyValid(reordered, type) ? reordered : undefined;
  };
}

/** Gives nothing for text that is not a valid value in the format. */
export function isoReader(format: DateTimeFormat): (text: string) => string | undefined {
  const iso = isoTemplate(format);
  const reorder = reorderer(format, iso);
  const parse = (text: string): string | undefined => {
    const digits = parseDateTime(text, format);
    let next = 0;
    return digits && iso.replace(/[a-z]/g, () => digits[next++]);
  };
  return (text) => reorder?.(text) ?? parse(text);
}
