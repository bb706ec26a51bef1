// An edited item as the kernels store in it. The rules edit some numbers, and the plan is read off what they show, so
// that neither it nor any kernel knows a picture's symbols.

import { powerOfTen } from "../../encoding/decimal.js";
import type { Numval } from "../../items/held.js";
import type { Picture } from "../../items/picture.js";
import { isSigned, type Storage } from "../../items/storage.js";
import {
  type EditedField,
  FLOAT,
  NUMBER,
  type NumberField,
  SHORTEST,
  TEXT,
} from "../../kernel/columns/write/fields.js";
import { SIGN_DIGIT_NONE, ZONED } from "../../kernel/kernel.js";
import { insertionsOf } from "../../rules/store/editing.js";
import { repeatDigits, storeNumber } from "../../rules/store/numbers.js";
import { insertInto } from "../../rules/store/text.js";
import { textField } from "./text-field.js";

/** The plan of a field grows with the square of its length. */
const LONGEST_FIELD = 256;
const MOST_DIGITS = 64;
const MANTISSA_DIGITS = 16;

function digitRow(digits: number, scale: number, signed: boolean): NumberField {
  const digitCount = 16 * Math.ceil(digits / 16);
  const length = digitCount + 1;
  const max = powerOfTen(digits) - 1n;
  const places = { digitsAt: 0, digitBytes: digitCount, step: 1, signAt: digitCount, signDigit: SIGN_DIGIT_NONE };
  return {
    kind: "number",
    length,
    format: { kind: ZONED, length, ...places, zero: 0, signed, littleEndian: false },
    digitCount,
    digitsAt: 0,
    scale,
    wholeDigits: digits - scale,
    min: signed ? -max : 0n,
    max,
    signBytes: new Uint8Array(32).fill(1, 16),
  };
}

/** `ones` shows only ones, and each of `twos` has a 2 in place of one: the digit at `first` in the row, and so on. */
function findSources(sources: number[], ones: Uint8Array, twos: readonly Uint8Array[], first: number): void {
  for (const [index, shown] of twos.entries()) {
    const at = shown.findIndex((byte, place) => byte !== ones[place]);
    if (at >= 0) sources[at] = first + index;
  }
}

/** The number of so many ones, and then the same with a 2 in each place. */
function onesAndTwos(digits: number): [bigint, bigint[]] {
  const ones = repeatDigits("1", digits);
  return [ones, Array.from({ length: digits }, (_, index) => ones + powerOfTen(digits - 1 - index))];
}

function editedNumber(storage: Storage): EditedField {
  const { digits, scale, size: length } = storage;
  const row = digitRow(digits, scale, isSigned(storage));
  const show = (unscaled: bigint): Uint8Array => storeNumber({ unscaled, scale }, storage);
  const [ones, twos] = onesAndTwos(digits);
  const sources = new Array<number>(length).fill(-1);
  findSources(sources, show(ones), twos.map(show), row.digitCount - digits);
  const forms = Array.from({ length: 2 * digits + 2 }, (_, form) => {
    const count = form >> 1;
    const shown = show((form & 1 ? -1n : 1n) * repeatDigits("1", count));
    return shown.map((byte, at) => byte - Number(sources[at] >= row.digitCount - count));
  });
  return { kind: "edited", length, editing: NUMBER, row, sources, forms };
}

function externalFloat(storage: Storage): EditedField {
  const { digits, scale, size: length } = storage;
  const show = (unscaled: bigint, exponent = 11): Uint8Array =>
    storeNumber({ unscaled, scale: scale - exponent }, storage);
  const [ones, twos] = onesAndTwos(digits);
  const sources = new Array<number>(length).fill(-1);
  findSources(
    sources,
    show(ones),
    twos.map((value) => show(value)),
    0,
  );
  findSources(sources, show(ones), [show(ones, 21), show(ones, 12)], MANTISSA_DIGITS);
  const forms = [show(ones), show(-ones), show(ones, -11), show(-ones, -11)].map((shown) =>
    shown.map((byte, at) => byte - Number(sources[at] >= 0)),
  );
  const row = { kind: "mantissa", length: 33, wholeDigits: digits - scale } as const;
  return { kind: "edited", length, editing: FLOAT, row, sources, forms };
}

function editedText(storage: Storage, picture: Picture): EditedField {
  const { size: length, charset } = storage;
  const insertions = insertionsOf(picture);
  let next = 0;
  const sources = Array.from({ length }, (_, at) => (insertions[Math.floor(at / charset.unit)] ? -1 : next++));
  const forms = [insertInto(new Uint8Array(1), storage)];
  return { kind: "edited", length, editing: TEXT, row: textField(storage), sources, forms };
}

export function editedField(storage: Storage, picture: Picture): EditedField | undefined {
  const { descriptor, digits, size } = storage;
  if (size > LONGEST_FIELD) return undefined;
  if (descriptor.type === "external-float") return digits <= MANTISSA_DIGITS ? externalFloat(storage) : undefined;
  if (descriptor.type === "numeric-edited") return digits <= MOST_DIGITS ? editedNumber(storage) : undefined;
  return descriptor.justified ? undefined : editedText(storage, picture);
}

/** Text that holds a number, and has no picture for it. */
export function shortestField({ size: length, charset, rules }: Storage, { precision, scale }: Numval): EditedField {
  const row = digitRow(Math.min(MOST_DIGITS, Math.max(precision, scale + 1)), scale, true);
  const forms = [charset.encode(rules.decimalComma ? " 0-," : " 0-.")];
  return { kind: "edited", length, editing: SHORTEST, row, sources: [], forms };
}
