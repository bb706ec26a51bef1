// The JS twins of assembly/columns/de-edit.ts: the value of one number that is written in characters.
//
// Both functions write the digits one a byte, the last just before `end`, and return what a sign table's entry would
// say: NEGATIVE, or BAD_SIGN if the characters are no number. Precondition: the digits before `end` are zero.

import { BAD_SIGN, NEGATIVE } from "../kernel.js";

/** More bits of the result. */
export const BLANK = 2;
export const NEGATIVE_EXPONENT = 4;

export const DIGITS = "0123456789";
/** With the dialect's point in place of the period. */
export const NUMVAL_ALPHABET = "0123456789 \0+-.CRDB";
const [SPACE, PLUS, MINUS, POINT, C, D] = [10, 12, 13, 14, 15, 17];

export interface WrittenPlan {
  /** Character positions, and the bytes of one. Two are UTF-16. */
  readonly positions: number;
  readonly unit: number;
  readonly littleEndian: boolean;
  /** It starts with the digits. A character's class is its index here, or else the alphabet's length. */
  readonly alphabet: string;
  /** The class of each byte, or of the first 256 characters of UTF-16. */
  readonly classes: Uint8Array;
}

/** `deEditingPlan` of rules/store/de-editing.ts makes these. */
export interface EditedPlan extends WrittenPlan {
  /** The position of each digit. Any other character there stands for a suppressed zero. */
  readonly places: readonly number[];
  /** An automaton. Each row has the result for characters that end there, then for each class where the next row is. */
  readonly rows: Int32Array;
  readonly start: number;
}

export interface NumvalPlan extends WrittenPlan {
  /** The digits that are written, and how many of them are behind the point. */
  readonly precision: number;
  readonly scale: number;
  /** The scale of characters that have no point. */
  readonly impliedScale: number;
}

function classAt(bytes: Uint8Array, at: number, position: number, plan: WrittenPlan): number {
  if (plan.unit === 1) return plan.classes[bytes[at + position]];
  const high = Number(plan.littleEndian);
  const code = (bytes[at + 2 * position + high] << 8) | bytes[at + 2 * position + 1 - high];
  if (code < 256) return plan.classes[code];
  const index = plan.alphabet.indexOf(String.fromCharCode(code));
  return index < 0 ? plan.alphabet.length : index;
}

export function deEdit(bytes: Uint8Array, at: number, plan: EditedPlan, digits: Uint8Array, end: number): number {
  const { rows, places } = plan;
  let row = plan.start;
  for (let position = 0; position < plan.positions; position++)
    row = rows[row + 1 + classAt(bytes, at, position, plan)];
  for (let index = 0; index < places.length; index++) {
    const digit = classAt(bytes, at, places[index], plan);
    digits[end - places.length + index] = digit < 10 ? digit : 0;
  }
  return rows[row];
}

/** Spaces and 00s may stand around the number, and spaces between it and its one sign. With nothing else it is BLANK. */
export function numval(bytes: Uint8Array, at: number, plan: NumvalPlan, digits: Uint8Array, end: number): number {
  const { positions, precision } = plan;
  let next = 0;
  const peek = (ahead = 0): number => (next + ahead < positions ? classAt(bytes, at, next + ahead, plan) : -1);
  const skip = (first: number, count: number): number => {
    while (peek() >= first && peek() < first + count) next++;
    return next;
  };
  const takeSign = (): number | undefined =>
    peek() === PLUS || peek() === MINUS ? classAt(bytes, at, next++, plan) : undefined;
  if (skip(SPACE, 2) === positions) return BLANK;
  let sign = takeSign();
  const whole = skip(SPACE, 1);
  const point = skip(0, 10);
  const hasPoint = peek() === POINT;
  if (hasPoint) next++;
  const stop = skip(0, 10);
  skip(SPACE, 1);
  sign ??= takeSign();
  if (sign === undefined && (peek() === C || peek() === D) && peek(1) === peek() + 1) {
    sign = MINUS;
    next += 2;
  }
  if (stop - whole === Number(hasPoint) || skip(SPACE, 2) < positions) return BAD_SIGN;
  let place = plan.scale - (hasPoint ? stop - point - 1 : plan.impliedScale);
  for (let position = stop - 1; position >= whole; position--) {
    if (position === point) continue;
    const digit = classAt(bytes, at, position, plan);
    if (place >= 0 && place < precision) digits[end - 1 - place] = digit;
    else if (digit > 0) return BAD_SIGN;
    place++;
  }
  return sign === MINUS ? NEGATIVE : 0;
}

/** Digits as text with no leading zeros. */
export function spelledDigits(digits: Uint8Array, start: number, end: number): string {
  let text = "";
  for (let at = start; at < end; at++) if (text !== "" || digits[at] > 0) text += DIGITS[digits[at]];
  return text || "0";
}
