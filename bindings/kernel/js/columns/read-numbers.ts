// The JS twins of the kernels of assembly/columns/read/ for numbers and floats. They take any number of digits.

import { blankFlags, eachValue, noValueFlags, type ValueSink, wantedNullFlags } from "../../columns/each-value.js";
import {
  AS_TEXT,
  DOUBTFUL,
  type ExternalFloatField,
  type FieldReader,
  type FloatField,
  MOST_EXPONENT,
  NO_VALUE,
  NULL,
  type NumberField,
  SPARE_DIGIT,
  type ValueBuffers,
} from "../../columns/read.js";
import {
  BAD_SIGN,
  BINARY,
  INVALID_FLAG,
  NEGATIVE,
  NOT_NUMERIC,
  NOT_NUMERIC_IF_ZERO,
  type NumberFormat,
} from "../../kernel.js";
import { viewOf } from "../../operands.js";
import { BLANK, deEdit, NEGATIVE_EXPONENT, numval, spelledDigits } from "../../single/de-edit.js";
import { approximate, decimalText, exactDigits, floatAt } from "../../single/read-number.js";

const WORD = 2 ** 32;

/** The flags of a zoned, packed or binary number that has a value. */
function numberFlags(field: NumberField, format: NumberFormat, bytes: Uint8Array, at: number, isZero: boolean): number {
  const { nullFlags, spare } = field;
  const asNull = wantedNullFlags(field, bytes, at, isZero);
  if (asNull) return asNull;
  const sign = format.kind === BINARY ? 0 : format.signs[bytes[at + format.signAt]];
  const failsTest = sign & (isZero ? NOT_NUMERIC | NOT_NUMERIC_IF_ZERO : NOT_NUMERIC);
  if (failsTest && nullFlags & INVALID_FLAG) return NULL;
  const flags = failsTest ? DOUBTFUL : 0;
  if (spare === "none" || bytes[at] < 0x10) return flags;
  return spare === "refused" ? NULL | NO_VALUE | SPARE_DIGIT : flags | SPARE_DIGIT;
}

/** Precondition: a safe integer, and 8 bytes or more. */
function addWords({ view, size }: ValueSink, value: number, valueBytes: number): void {
  view.setInt32(size, value, true);
  view.setInt32(size + 4, Math.floor(value / WORD), true);
  for (let at = 8; at < valueBytes; at += 4) view.setInt32(size + at, -Number(value < 0), true);
}

/** `digits` have no leading zeros, and lack the `shift`. Returns false if they do not fit. */
function addDigits(field: NumberField, digits: string, shift: number, isNegative: boolean, sink: ValueSink): boolean {
  const { valueBytes, scale, wholeDigits, dropsZeros } = field;
  const shifted = digits === "0" ? digits : digits + "0".repeat(shift);
  if (valueBytes !== AS_TEXT) return sink.addInteger(isNegative ? -BigInt(shifted) : BigInt(shifted), valueBytes);
  const text = decimalText(shifted.padStart(wholeDigits + scale, "0"), isNegative && digits !== "0", scale);
  return sink.addText(dropsZeros && scale > 0 ? text.replace(/\.?0*$/, "") : text);
}

/** Adds a number that is written in characters, and returns its flags. */
function writtenAdder(bytes: Uint8Array, field: NumberField): (at: number, sink: ValueSink) => number {
  const { edited, precision, shift } = field;
  const digits = new Uint8Array(edited || field.numval ? precision : 0);
  return (at, sink) => {
    let sign = edited ? deEdit(bytes, at, edited, digits.fill(0), precision - shift) : BAD_SIGN;
    if (sign & BAD_SIGN && field.numval) sign = numval(bytes, at, field.numval, digits.fill(0), precision);
    if (sign & (BAD_SIGN | BLANK)) return (sign & BLANK ? blankFlags : noValueFlags)(field, bytes, at);
    const spelled = spelledDigits(digits, 0, precision);
    addDigits(field, spelled, 0, (sign & NEGATIVE) !== 0, sink);
    return wantedNullFlags(field, bytes, at, spelled === "0");
  };
}

export function numberReader(bytes: Uint8Array, field: NumberField, buffers: ValueBuffers): FieldReader {
  const { format, valueBytes, shift } = field;
  const addWritten = writtenAdder(bytes, field);
  if (!format) return eachValue(field, buffers, valueBytes, addWritten);
  return eachValue(field, buffers, valueBytes, (at, sink) => {
    const value = approximate(bytes, at, format);
    if (Number.isNaN(value)) return addWritten(at, sink);
    const flags = numberFlags(field, format, bytes, at, value === 0);
    const isPlain = valueBytes !== AS_TEXT && shift === 0 && Number.isSafeInteger(value);
    if (isPlain && valueBytes === 4) sink.view.setInt32(sink.size, value, true);
    else if (isPlain) addWords(sink, value, valueBytes);
    if (isPlain || flags & NULL) return flags;
    const fits = addDigits(field, exactDigits(bytes, at, format, value), shift, value < 0, sink);
    return fits ? flags : NULL | NO_VALUE | SPARE_DIGIT;
  });
}

export function floatReader(bytes: Uint8Array, field: FloatField, buffers: ValueBuffers): FieldReader {
  const { length, hexadecimal, textAt } = field;
  const view = viewOf(bytes);
  const isShort = length === 4 && !hexadecimal;
  const valueBytes = isShort ? 4 : 8;
  return eachValue(field, buffers, textAt ? AS_TEXT : valueBytes, (at, sink) => {
    // Adding 0 turns a negative zero into 0.
    const value = floatAt(view, at, field) + 0;
    if (!Number.isFinite(value)) return noValueFlags(field, bytes, at);
    if (textAt) sink.addText(textAt(bytes, at) as string);
    else if (isShort) sink.view.setFloat32(sink.size, value, true);
    else sink.view.setFloat64(sink.size, value, true);
    return wantedNullFlags(field, bytes, at, value === 0);
  });
}

export function externalFloatReader(bytes: Uint8Array, field: ExternalFloatField, buffers: ValueBuffers): FieldReader {
  const { plan, valueBytes } = field;
  const digits = new Uint8Array(plan.places.length);
  return eachValue(field, buffers, valueBytes, (at, sink) => {
    const signs = deEdit(bytes, at, plan, digits, digits.length);
    const mantissa = spelledDigits(digits, 0, field.digits);
    const exponent = Number(spelledDigits(digits, field.digits, digits.length));
    if (signs & BAD_SIGN || exponent > MOST_EXPONENT) return noValueFlags(field, bytes, at);
    const scale = field.scale + (signs & NEGATIVE_EXPONENT ? exponent : -exponent);
    const text = decimalText(mantissa, (signs & NEGATIVE) !== 0 && mantissa !== "0", scale);
    if (valueBytes === AS_TEXT) sink.addText(text);
    else sink.view.setFloat64(sink.size, Number(text), true);
    return wantedNullFlags(field, bytes, at, mantissa === "0");
  });
}
