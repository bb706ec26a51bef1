import type { Rules } from "../dialects/rules.js";
import { fail } from "../errors.js";

const MAX_PICTURE_TEXT = 255;
/** Edited pictures are walked symbol by symbol, so their repetition counts are bounded. */
const MAX_EDITED_POSITIONS = 32767;

export type PictureCategory =
  | "alphabetic"
  | "alphanumeric"
  | "alphanumeric-edited"
  | "national"
  | "national-edited"
  | "dbcs"
  | "utf8"
  | "numeric"
  | "numeric-edited"
  | "external-float";

/** A symbol and how often it stands in a row. CR and DB are "c" and "d"; "." is the point whatever is written. */
export interface Run {
  readonly symbol: string;
  count: number;
}

export interface Picture {
  readonly category: PictureCategory;
  readonly runs: readonly Run[];
  /** Character positions; S, V and P take none. */
  readonly positions: number;
  readonly digits: number;
  /** Digits right of the point. P can make it negative, or greater than `digits`. */
  readonly scale: number;
  readonly signed: boolean;
  /** The symbol that floats, if any. */
  readonly floating?: string;
  /** What "$" stands for. */
  readonly currency: string;
}

function refuse(text: string, reason: string): never {
  return fail("INVALID_DECLARATION", `PICTURE ${text} is not valid: ${reason}`, { rule: "picture" });
}

function readRuns(text: string, rules: Rules): { runs: Run[]; currency: string } {
  const upper = text.toUpperCase();
  const runs: Run[] = [];
  let currency = "";
  for (let at = 0; at < upper.length; ) {
    let symbol = upper[at++];
    if (Object.hasOwn(rules.currencySigns, symbol)) {
      currency = rules.currencySigns[symbol];
      symbol = "$";
    } else if (symbol + upper[at] === "CR" || symbol + upper[at] === "DB") {
      symbol = symbol.toLowerCase();
      at++;
    } else if (!"AXNGU9SVPZ*+-B0/,.E".includes(symbol)) refuse(text, `"${symbol}" is not a picture symbol`);
    if (rules.decimalComma && ",.".includes(symbol)) symbol = symbol === "," ? "." : ",";
    let count = 1;
    if (upper[at] === "(") {
      const close = upper.indexOf(")", at);
      const digits = upper.slice(at + 1, Math.max(close, 0));
      if (!/^0*[1-9]\d{0,9}$/.test(digits)) refuse(text, "a repetition must be a whole number above 0 in parentheses");
      count = Number(digits);
      at = close + 1;
    }
    if (runs.at(-1)?.symbol === symbol) runs[runs.length - 1].count += count;
    else runs.push({ symbol, count });
  }
  return { runs, currency };
}

/** `shape` has one letter for each run. */
function categoryOf(shape: string): PictureCategory | undefined {
  if (shape === "A") return "alphabetic";
  if (shape === "N") return "national";
  if (shape === "U") return "utf8";
  if (/^S?(V?P?9|9P?V?|9V9)$/.test(shape)) return "numeric";
  if (/^[+-]9?[.V]9?E[+-]9$/.test(shape)) return "external-float";
  if (/[AX]/.test(shape))
    return /^[AX9]+$/.test(shape) ? "alphanumeric" : /^[AX9B0/]+$/.test(shape) ? "alphanumeric-edited" : undefined;
  if (shape.includes("G")) return /^[GB]+$/.test(shape) ? "dbcs" : undefined;
  if (shape.includes("N")) return /^[NB0/]+$/.test(shape) ? "national-edited" : undefined;
  return /^[9VPZ*+\-$B0/,.cd]+$/.test(shape) && /[^9VP]/.test(shape) ? "numeric-edited" : undefined;
}

export function parsePicture(text: string, rules: Rules): Picture {
  if (text.length > MAX_PICTURE_TEXT)
    refuse(`${text.slice(0, 20)}...`, `it is longer than ${MAX_PICTURE_TEXT} characters`);
  const { runs, currency } = readRuns(text, rules);
  const shape = runs.map((run) => run.symbol).join("");
  const total = (symbols: string, among: readonly Run[] = runs): number =>
    among.reduce((sum, run) => sum + (symbols.includes(run.symbol) ? run.count : 0), 0);
  const category =
    categoryOf(shape) ??
    refuse(
      text,
      /S.*[.,Z]/.test(shape)
        ? "S cannot go with editing; write V for the point, or + or - for the sign"
        : "its symbols do not go together",
    );
  if (total("V.") > 1 || total("S") > 1) refuse(text, "it has more than one point or S");

  const isEditedNumber = category === "numeric-edited";
  const floating = isEditedNumber ? ["+", "-", "$"].find((symbol) => total(symbol) > 1) : undefined;
  const digitSymbols = `9Z*${floating ?? ""}`;
  const mantissa = category === "external-float" ? runs.slice(0, shape.indexOf("E")) : runs;
  const digits = total(digitSymbols, mantissa) - Number(floating !== undefined);
  if (isEditedNumber) {
    if (digits === 0) refuse(text, "it has no digit position");
    if (
      [total("Z") > 0, total("*") > 0, ...["+", "-", "$"].map((symbol) => total(symbol) > 1)].filter(Boolean).length > 1
    ) {
      refuse(text, "only one of Z, * and a floating symbol may suppress zeros");
    }
    if (Math.sign(total("+")) + Math.sign(total("-")) + total("cd") > 1) refuse(text, "it has more than one sign");
    if (
      /9.*[Z*]|[cd]./.test(shape) ||
      (floating && shape.includes("9") && shape.lastIndexOf(floating) > shape.indexOf("9"))
    ) {
      refuse(text, "its symbols are out of order");
    }
  }
  const point = shape.search(/[V.]/);
  const scalesUp = [...shape.slice(0, Math.max(0, shape.indexOf("P")))].some((symbol) => digitSymbols.includes(symbol));
  let scale = point < 0 ? 0 : total(digitSymbols, mantissa.slice(point));
  if (total("P") > 0) scale = scalesUp ? -total("P") : digits + total("P");
  const positions = total("AXNGU9Z*+-$B0/,.E") + 2 * total("cd") + Math.max(0, currency.length - 1);
  if ((category.endsWith("edited") || category === "external-float") && positions + total("P") > MAX_EDITED_POSITIONS) {
    fail("LIMIT_EXCEEDED", `PICTURE ${text} has more than ${MAX_EDITED_POSITIONS} positions`);
  }
  return { category, runs, positions, digits, scale, signed: total("S+-cd") > 0, floating, currency };
}
