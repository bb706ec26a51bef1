// The formats of dates, times and timestamps, and the plan of where their digits are.

import { type DatePlan, FIXED, FRACTION_PLACE, HALF, VALID_DATE } from "../kernel/date-plan.js";
import { HELD_DATES } from "../kernel/held-date.js";
import { BINARY, type NumberFormat } from "../kernel/kernel.js";
import { digitCapacity } from "../kernel/operands.js";
import { DATE_PART_COUNT, type DateParts, holdsYear, readDate, writeDate } from "../kernel/single/date.js";
import type { Charset } from "./charset.js";

/** A value travels as its digits: yyyymmdd, hhmmss, or both followed by twelve digits of fraction. */
export type DateTimeType = "date" | "time" | "timestamp";

/** In a template, c is the century, j the day of the year, n the minute, p AM or PM, and f the fraction. */
const TEMPLATES: Readonly<Record<"date" | "time", Readonly<Record<string, string>>>> = {
  date: {
    ISO: "yyyy-mm-dd",
    JIS: "yyyy-mm-dd",
    USA: "mm/dd/yyyy",
    EUR: "dd.mm.yyyy",
    MDY: "mm/dd/yy",
    DMY: "dd/mm/yy",
    YMD: "yy/mm/dd",
    JUL: "yy/jjj",
    CYMD: "cyy/mm/dd",
    CMDY: "cmm/dd/yy",
    CDMY: "cdd/mm/yy",
    LONGJUL: "yyyy/jjj",
    MDYY: "mm/dd/yyyy",
    DMYY: "dd/mm/yyyy",
    YYMD: "yyyy/mm/dd",
  },
  time: { ISO: "hh.nn.ss", EUR: "hh.nn.ss", JIS: "hh:nn:ss", HMS: "hh:nn:ss", USA: "hh:nn pp" },
};
const FIXED_SEPARATORS = ["ISO", "JIS", "USA", "EUR"];
const MAX_FRACTION = 12;

export interface DateTimeFormat {
  readonly type: DateTimeType;
  readonly template: string;
}

export function timestampFormat(fractionDigits: number): DateTimeFormat {
  return {
    type: "timestamp",
    template: `yyyy-mm-dd-hh.nn.ss${fractionDigits ? "." : ""}${"f".repeat(fractionDigits)}`,
  };
}

/** The format named as RPG does, such as "*MDY-" or "*HMS&". Nothing if there is no such format. */
export function namedFormat(type: "date" | "time", name: string): DateTimeFormat | undefined {
  const [, base = "", separator] = /^\*?([A-Z]+)(.?)$/.exec(name.toUpperCase()) ?? [];
  if (!Object.hasOwn(TEMPLATES[type], base)) return undefined;
  const template = TEMPLATES[type][base];
  if (!separator || template.includes(separator)) return { type, template };
  if (FIXED_SEPARATORS.includes(base) || !(type === "date" ? "-.,&" : ".,&").includes(separator)) return undefined;
  return { type, template: template.replace(/[/:]/g, separator === "&" ? " " : separator) };
}

export function dateTimeLength(type: DateTimeType): number {
  return { date: 8, time: 6, timestamp: 14 + MAX_FRACTION }[type];
}

function yearRange({ template }: DateTimeFormat): [string, string] {
  if (template.includes("yyyy")) return ["0001", "9999"];
  return template.includes("c") ? ["1900", "2899"] : ["1940", "2039"];
}

export function limitOf(format: DateTimeFormat, highest: boolean): string {
  const date = yearRange(format)[Number(highest)] + (highest ? "1231" : "0101");
  const time = highest ? "240000" : "000000";
  return format.type === "time" ? time : (date + time).padEnd(26, "0").slice(0, dateTimeLength(format.type));
}

/** For each symbol of a template, the place in ISO order of its last digit. */
const LAST_PLACES: Readonly<Record<string, number>> = { c: 1, y: 3, m: 5, d: 7, j: 7, h: 9, n: 11, s: 13 };

function placeOf(template: string, at: number): number {
  const symbol = template[at];
  if (symbol === "f") return FRACTION_PLACE + at - template.indexOf("f");
  if (symbol === "p") return template[at + 1] === "p" ? HALF : FIXED;
  return symbol < "a" ? FIXED : LAST_PLACES[symbol] - (template.lastIndexOf(symbol) - at);
}

/** What holds a date. With a `number`, the charset is the one whose spaces make the field blank. */
export interface DateField {
  readonly charset: Pick<Charset, "unit" | "encode">;
  /** In bytes: the template's by default. Text is padded with spaces. */
  readonly length?: number;
  readonly number?: NumberFormat;
  /** Blank, all zeros and all nines are NO_DATE. That always holds in a number. */
  readonly hasNulls?: boolean;
}

const ASCII: DateField["charset"] = {
  unit: 1,
  encode: (text) => Uint8Array.from(text, (character) => Math.min(0xff, character.charCodeAt(0))),
};
const NUMBER_DIGITS = 8;

/** Whether `planDate` takes this field: 4 to 32 bytes of text, or for a template of digits alone a number. */
export function holdsDate({ template }: DateTimeFormat, { charset, number, length }: DateField): boolean {
  const least = template.length * charset.unit;
  if (!number) return (length ?? least) >= Math.max(4, least) && (length ?? least) <= 32;
  const capacity = digitCapacity(number);
  return (
    /^[a-z]+$/.test(template) &&
    capacity >= template.length &&
    (number.kind === BINARY ? number.length <= 8 : capacity <= 19)
  );
}

/** The one plan of where a format's digits are in text. Keep what it returns. */
export function planTextDate(format: DateTimeFormat, charset: DateField["charset"]): DatePlan {
  const { template } = format;
  const image = shownAs(template, "0", charset);
  const { unit } = charset;
  const isTime = format.type === "time";
  const [firstYear, lastYear] = isTime ? [1, 9999] : yearRange(format).map(Number);
  const has = (symbols: string): boolean => template.includes(symbols);
  return {
    length: image.length,
    // The upper byte of a UTF-16 digit is 00.
    places: Array.from(image, (byte, at) => (unit > 1 && !byte ? FIXED : placeOf(template, Math.floor(at / unit)))),
    image,
    implied: isTime ? [20, 0, 1, 1] : [has("c") ? 19 : 0, 0, 0, has("d") || has("j") ? 0 : 1],
    firstYear,
    lastYear,
    isInWindow: firstYear === 1940,
    hasDayOfYear: has("j"),
    pm: has("p") ? Math.max(...charset.encode("P")) : 0,
    nulls: [],
    nines: 0,
  };
}

function shownAs(template: string, digit: string, charset: DateField["charset"]): Uint8Array {
  return charset.encode(template.replace("pp", "AM").replace(/[a-z]/g, digit));
}

/** The same for any field that `holdsDate`. */
export function planDate(format: DateTimeFormat, { charset, number, hasNulls, ...field }: DateField): DatePlan {
  const length = field.length ?? number?.length ?? format.template.length * charset.unit;
  const all = (character: string): Uint8Array => charset.encode(character.repeat(length)).subarray(0, length);
  if (number) {
    const digits = planTextDate({ ...format, template: format.template.padStart(NUMBER_DIGITS) }, ASCII);
    const nines = 10 ** format.template.length - 1;
    return {
      ...digits,
      length,
      image: new Uint8Array(NUMBER_DIGITS),
      nulls: [all(" ")],
      number,
      nines,
      held: HELD_DATES,
    };
  }
  const template = format.template.padEnd(length / charset.unit);
  const plan = planTextDate({ ...format, template }, charset);
  if (!hasNulls) return plan;
  return {
    ...plan,
    nulls: [..."09 "].flatMap((digit) => [shownAs(template, digit, charset), all(digit)]),
    held: HELD_DATES,
  };
}

/** ISO 8601, with as many digits of fraction as the format has. */
export function isoFormat({ type, template }: DateTimeFormat): DateTimeFormat {
  if (type === "timestamp") return { type, template: `yyyy-mm-ddThh:nn:ss${template.slice(19)}` };
  return { type, template: type === "date" ? "yyyy-mm-dd" : "hh:nn:ss" };
}

/** A user's pattern, such as "CYYMMDD" or "DD.MM.YYYY". Nothing unless it has a year, and a month or day of the year. */
export function patternFormat(pattern: string): DateTimeFormat | undefined {
  const runs = pattern.match(/([A-Z])\1*/g) ?? [];
  const isWhole = /^(DDD |(DD )?MM )(YY|YYYY|YY C)$/.test(
    runs
      .sort()
      .join(" ")
      .replace(/^C (.*)/, "$1 C"),
  );
  if (!isWhole || /[^ -/:-`]/.test(pattern)) return undefined;
  return { type: "date", template: pattern.replace("DDD", "jjj").toLowerCase() };
}

const asciiPlans = /* @__PURE__ */ new Map<string, DatePlan>();

/** The kept plan of a format as ASCII text. */
export function asciiPlan(format: DateTimeFormat): DatePlan {
  const plan = asciiPlans.get(format.template) ?? planTextDate(format, ASCII);
  asciiPlans.set(format.template, plan);
  return plan;
}

/** Where a type's digits start in ISO order. */
export function firstPlace(type: DateTimeType): number {
  return type === "time" ? 8 : 0;
}

export function partsOfDigits(digits: string, type: DateTimeType): DateParts {
  const all = "20000101".slice(0, firstPlace(type)) + digits;
  return new Uint8Array(DATE_PART_COUNT).map((_, index) => Number(all.slice(2 * index, 2 * index + 2)));
}

/** Nothing if the format cannot hold the year. */
export function formatDateTime(digits: string, format: DateTimeFormat): string | undefined {
  const plan = asciiPlan(format);
  const parts = partsOfDigits(digits, format.type);
  if (!holdsYear(plan, parts)) return undefined;
  const bytes = new Uint8Array(plan.length);
  writeDate(bytes, 0, plan, parts);
  return String.fromCharCode(...bytes);
}

/** Nothing if the text is not a valid value in the format. */
export function parseDateTime(text: string, format: DateTimeFormat): string | undefined {
  if (text.length !== format.template.length) return undefined;
  const parts = new Uint8Array(DATE_PART_COUNT);
  if (readDate(ASCII.encode(text), 0, asciiPlan(format), parts) !== VALID_DATE) return undefined;
  const first = firstPlace(format.type);
  const digits = Array.from(parts, (part) => String(part).padStart(2, "0")).join("");
  return digits.slice(first, first + dateTimeLength(format.type));
}

/** Reads a literal or a JS string: ISO 8601 with either vendor's separators, or the field's own format. */
export function parseDateTimeText(text: string, format: DateTimeFormat): string | undefined {
  const { type } = format;
  if (type === "timestamp") {
    const isoStyle = text.replace(/(?<=^.{10})[T ]/, "-").replaceAll(":", ".");
    return text.length > 20 + MAX_FRACTION
      ? undefined
      : parseDateTime(isoStyle, timestampFormat(Math.max(0, text.length - 20)));
  }
  return (
    parseDateTime(text, format) ?? parseDateTime(text.replaceAll(":", "."), { type, template: TEMPLATES[type].ISO })
  );
}
