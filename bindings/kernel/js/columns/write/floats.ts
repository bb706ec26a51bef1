// The twins of assembly/columns/write/floats/.

import type { FloatField, MantissaField } from "../../../columns/write/fields.js";
import type { DoubleValues, IntegerValues, TextValues } from "../../../columns/write/store.js";
import { viewOf } from "../../../operands.js";
import { POINT } from "../../../single/put-number.js";
import { stringOfUtf8 } from "../../../single/put-text.js";
import { integersOf, type Put } from "./numbers.js";

type NumberValues = TextValues | IntegerValues | DoubleValues;

/** `digits` has no zero in front, and is empty for zero. */
interface Decimal {
  readonly digits: string;
  readonly exponent: number;
  readonly isNegative: boolean;
}

const LONGEST_TEXT = 400;
const NUMBER = /^([+-]?)(?=\.?\d)(\d*)(?:\.(\d*))?(?:e([+-]?\d{1,3}))?$/i;

/** Each value as text that `Number` reads, or as "" if it is no number. */
function textsOf(values: NumberValues): (index: number) => string {
  if (values.kind === "integer") {
    const integerAt = integersOf(values);
    return (index) => `${integerAt(index)}e${-values.scale}`;
  }
  const view = viewOf(values.bytes);
  if (values.kind === "double") return (index) => String(view.getFloat64(8 * index, true));
  const { bytes, starts, ends, mark, mostFraction } = values;
  return (index) => {
    const given = stringOfUtf8(bytes, starts[index], ends[index]) ?? "";
    const text = mark === POINT ? given : given.replace(/[.,]/g, (character) => (character === "," ? "." : ","));
    const match = text.length <= LONGEST_TEXT && NUMBER.exec(text);
    return match && (match[3] ?? "").length <= mostFraction ? text : "";
  };
}

function decimalOf(text: string): Decimal | undefined {
  const [, sign, whole, fraction = "", exponent = "0"] = NUMBER.exec(text) ?? [];
  if (sign === undefined) return undefined;
  const digits = (whole + fraction).replace(/^0+/, "");
  return { digits, exponent: Number(exponent) - fraction.length, isNegative: sign === "-" && digits !== "" };
}

/** The bits of the nearest float, by exact division. Nothing if it is too large, or too small for a normal one. */
function wordOf({ digits, exponent: power, isNegative }: Decimal, field: FloatField): bigint | undefined {
  if (digits === "") return 0n;
  const { length, hexadecimal } = field;
  const shift = 64 + 4 * Math.max(0, -power);
  const dividend = (BigInt(digits) * 10n ** BigInt(Math.max(0, power))) << BigInt(shift);
  const divisor = 10n ** BigInt(Math.max(0, -power));
  let bits = (dividend / divisor) | (dividend % divisor ? 1n : 0n);
  const size = bits.toString(2).length;
  if (field.truncates) bits = (bits >> BigInt(size - 53)) << BigInt(size - 53);
  const exponent = size - shift;
  const fractionBits = hexadecimal ? 8 * length - 8 : length === 4 ? 23 : 52;
  const droppedBits = BigInt(size - (hexadecimal ? fractionBits - (-exponent & 3) : fractionBits + 1));
  const tieBreaker = hexadecimal ? 1n : (bits >> droppedBits) & 1n;
  let fraction = (bits + (1n << (droppedBits - 1n)) - 1n + tieBreaker) >> droppedBits;
  const limit = 2 ** (8 * length - 1 - fractionBits) - Number(!hexadecimal);
  let biased = hexadecimal ? ((exponent + 3) >> 2) + 64 : exponent + (limit >> 1) - 2;
  if (hexadecimal && fraction >> BigInt(fractionBits)) [fraction, biased] = [fraction >> 4n, biased + 1];
  const word = (BigInt(biased) << BigInt(fractionBits)) + fraction;
  if (biased < 0 || word >> BigInt(fractionBits) >= limit) return undefined;
  return isNegative ? word | (1n << BigInt(8 * length - 1)) : word;
}

/** The host rounds to IEEE formats, but a double that is halfway between two short floats depends on its text. */
function putByHost(value: number, { length, littleEndian }: FloatField, view: DataView, at: number): boolean {
  const stored = length === 8 ? value : Math.fround(value);
  const beyond = 2 * value - stored;
  // A zero may stand for text that is too small.
  if (stored === 0 || !Number.isFinite(stored) || (stored !== value && Math.fround(beyond) === beyond)) return false;
  if (length === 8) view.setFloat64(at, stored, littleEndian);
  else view.setFloat32(at, stored, littleEndian);
  return true;
}

export function floatPut(values: NumberValues, field: FloatField, bytes: Uint8Array): Put {
  const [view, doubles] = [viewOf(bytes), viewOf(values.bytes)];
  const textAt = textsOf(values);
  const isForHost = !field.hexadecimal && !field.truncates;
  const numberAt = (index: number): number =>
    values.kind === "double" ? doubles.getFloat64(8 * index, true) : Number(textAt(index) || Number.NaN);
  return (index, at) => {
    if (isForHost && putByHost(numberAt(index), field, view, at)) return true;
    // Past the safe integers, a double stands for its exact value.
    const isExact = values.kind === "double" && Number.isInteger(numberAt(index));
    const decimal = decimalOf(isExact ? String(BigInt(numberAt(index))) : textAt(index));
    const word = decimal && wordOf(decimal, field);
    if (word === undefined) return false;
    if (field.length === 8) view.setBigUint64(at, word, field.littleEndian);
    else view.setUint32(at, Number(word), field.littleEndian);
    return true;
  };
}

export function mantissaPut(values: NumberValues, { wholeDigits }: MantissaField, row: Uint8Array): Put {
  const textAt = textsOf(values);
  return (index, at) => {
    const decimal = decimalOf(textAt(index));
    if (!decimal) return false;
    const { digits } = decimal;
    const exponent = digits ? decimal.exponent + digits.length - wholeDigits : 0;
    for (let place = 0; place < 16; place++) row[at + place] = Number(digits[place] ?? 0);
    row[at + 16] = Math.abs(exponent) / 10;
    row[at + 17] = Math.abs(exponent) % 10;
    row[at + 32] = Number(decimal.isNegative) + 2 * Number(exponent < 0);
    return Math.abs(exponent) <= 99;
  };
}
