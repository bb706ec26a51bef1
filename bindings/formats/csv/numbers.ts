// Numbers as people and spreadsheets write them: with a decimal comma, thousands separators, and other signs.

import { advise, fail } from "../../errors.js";
import { shown } from "../rows.js";
import { checkedDigits } from "../text/doubles.js";

export type DecimalMark = "point" | "comma";

/** What a file's head shows of its numbers. */
export interface NumberStyle {
  readonly mark?: DecimalMark;
  /** Its cells are parted by commas, which a program does only where the decimal mark is a point. */
  readonly isCommaDelimited: boolean;
}

const MAX_NUMBER_LENGTH = 400;
const SPACERS = " \u00a0\u202f\u2009'\u2019";

/** Groups of three digits, or India's groups of two before the last. */
function formOf(mark: string, separator: string): RegExp {
  const grouped = `[1-9]\\d{0,2}([${separator}${SPACERS}])(?:\\d{3}\\2)*\\d{3}|[1-9]\\d?(?:,\\d\\d)+,\\d{3}(?=\\.|$)`;
  return new RegExp(`^(\\d*|${grouped})(?:[${mark}](\\d*))?(E[+-]?\\d{1,3})?$`, "i");
}

const FORMS: Readonly<Record<DecimalMark, RegExp>> = { point: formOf(".", ","), comma: formOf(",", ".") };

/** A minus may come first or last, or be a pair of parentheses. */
function withoutSign(text: string): { digits: string; sign: string } {
  const minus = /^[-\u2212]\s*(.*)$|^(.*?)\s*[-\u2212]$|^\(\s*(.*?)\s*\)$/s.exec(text);
  if (minus) return { digits: minus[1] ?? minus[2] ?? minus[3], sign: "-" };
  return { digits: text.replace(/^\+\s*|\s*\+$/, ""), sign: "" };
}

/** The number as `write` takes it, if the text is one with that decimal mark. */
function readWith(text: string, mark: DecimalMark): string | undefined {
  if (text.length > MAX_NUMBER_LENGTH) return undefined;
  const { digits, sign } = withoutSign(text.trim());
  const [, whole, , fraction = "", exponent = ""] = FORMS[mark].exec(digits) ?? [];
  if (whole === undefined || whole + fraction === "") return undefined;
  return `${sign}${whole.replace(/\D/g, "")}${fraction && "."}${fraction}${exponent}`;
}

/** The mark that a text must have if it is a number, where only one will do. */
export function markShownBy(text: string): DecimalMark | undefined {
  const isPoint = readWith(text, "point") !== undefined;
  if (isPoint === (readWith(text, "comma") !== undefined)) return undefined;
  return isPoint ? "point" : "comma";
}

/** What a field's number is like: its digits after the point, and whether it is a float. */
interface Target {
  readonly scale: number;
  readonly isFloat: boolean;
  /** It also takes text that is already edited, such as $1,234.50. */
  readonly isEdited: boolean;
}

/** Nothing in the file's head says which mark it has. 1,234 is taken only where it can hardly be anything else. */
function readUndecided(text: string, style: NumberStyle, { scale, isFloat }: Target): string | undefined {
  const [asPoint, asComma] = [readWith(text, "point"), readWith(text, "comma")];
  if (asPoint === undefined || asComma === undefined || asPoint === asComma) return asPoint ?? asComma;
  const suitsField = text.includes(".") ? isFloat || scale >= 3 : !isFloat && scale === 0;
  if (style.isCommaDelimited && suitsField) return asPoint;
  return fail(
    "INVALID_VALUE",
    advise`${shown(text)} may be ${asPoint} or ${asComma}; give ${{ decimalMark: "point" }} or ${{ decimalMark: "comma" }}`,
  );
}

/** A spreadsheet shows a number of twelve digits or more as 1.23457E+11 or 4E+15, and saves what it shows. */
function isRounded(number: string): boolean {
  const [, fraction = "", exponent] = /(?:\.(\d+))?E\+?(\d{1,2})$/i.exec(number) ?? [];
  return Number(exponent) > Math.max(fraction.length, 10) && /^[^E]*[1-9]/i.test(number);
}

export function plainNumber(text: string, style: NumberStyle, target: Target): string {
  if (/^\s*(NaN\s*)?$/.test(text)) return text;
  const number = style.mark ? readWith(text, style.mark) : readUndecided(text, style, target);
  if (number === undefined) {
    const other = markShownBy(text);
    if (target.isEdited && !other) return text;
    const reason = `with a decimal ${style.mark}, as the file's others are`;
    const cure = other ? advise` ${reason}; give ${{ decimalMark: other }} if that is wrong` : "";
    fail("INVALID_VALUE", advise`${shown(text)} is not a number${cure}`);
  }
  if (target.isFloat) return number;
  if (isRounded(number)) {
    fail(
      "INVALID_VALUE",
      `${shown(text)} has lost its last digits, as it does in a spreadsheet; save the column as text`,
    );
  }
  return checkedDigits(number);
}
