// The JS twins of assembly/columns/read/.

import { eachValue, noValueFlags, patternFlags, SENTINELS, type ValueSink } from "../../columns/each-value.js";
import {
  AS_TEXT,
  FAILS_NUMERIC,
  type FieldReader,
  type FloatField,
  NO_VALUE,
  NULL,
  type NumberField,
  SPARE_DIGIT,
  type TextField,
  type ValueBuffers,
  type Workspace,
} from "../../columns/read.js";
import { BINARY, INVALID_FLAG, NOT_NUMERIC, NOT_NUMERIC_IF_ZERO, ZERO_FLAG } from "../../kernel.js";
import { viewOf } from "../../operands.js";
import { approximate, decimalText, exactDigits, floatAt } from "../../single/read-number.js";

const NO_CHARACTER = 0xfffd;
const WORD = 2 ** 32;

function addSingleBytes(field: TextField, bytes: Uint8Array, at: number, size: number, sink: ValueSink): boolean {
  const characters = field.characters as string;
  const [space] = field.patterns[0];
  let end = at + size;
  while (field.trims && end > at && (bytes[end - 1] === space || bytes[end - 1] === 0)) end--;
  for (let next = at; next < end; next++) {
    const code = characters.charCodeAt(bytes[next]);
    if (code === NO_CHARACTER) return false;
    sink.addCharacter(code);
  }
  return true;
}

function addNational(field: TextField, bytes: Uint8Array, at: number, size: number, sink: ValueSink): boolean {
  const high = Number(field.littleEndian);
  const unitAt = (place: number): number => (bytes[place + high] << 8) | bytes[place + 1 - high];
  let end = at + size;
  while (field.trims && end > at && (unitAt(end - 2) | 0x20) === 0x20) end -= 2;
  let text = "";
  for (let next = at; next < end; next += 2) text += String.fromCharCode(unitAt(next));
  return sink.addText(text);
}

function textReader(bytes: Uint8Array, field: TextField, buffers: ValueBuffers): FieldReader {
  const { length, prefix, nullFlags, characters } = field;
  const [unit, add] = characters ? [1, addSingleBytes] : [2, addNational];
  return eachValue(field, buffers, AS_TEXT, (at, sink) => {
    let size = prefix ? 0 : length;
    for (let place = 0; place < prefix; place++) size = size * 256 + unit * bytes[at + place];
    if (size > length - prefix) return noValueFlags(field, bytes, at);
    const flags = patternFlags(field, bytes, at + prefix, size, nullFlags);
    return flags || (add(field, bytes, at + prefix, size, sink) ? 0 : NULL | NO_VALUE);
  });
}

/** The flags of a number that has a value. */
export function numberFlags(field: NumberField, bytes: Uint8Array, at: number, isZero: boolean): number {
  const { format, nullFlags, spare } = field;
  const asSentinel = patternFlags(field, bytes, at, field.length, nullFlags & SENTINELS);
  if (asSentinel) return asSentinel;
  if (isZero && nullFlags & ZERO_FLAG) return NULL;
  const sign = format.kind === BINARY ? 0 : format.signs[bytes[at + format.signAt]];
  const failsTest = sign & (isZero ? NOT_NUMERIC | NOT_NUMERIC_IF_ZERO : NOT_NUMERIC);
  if (failsTest && nullFlags & INVALID_FLAG) return NULL;
  const flags = failsTest ? FAILS_NUMERIC : 0;
  if (spare === "none" || bytes[at] < 0x10) return flags;
  return spare === "refused" ? NULL | NO_VALUE | SPARE_DIGIT : flags | SPARE_DIGIT;
}

/** Precondition: a safe integer, and 8 bytes or more. */
function addWords({ view, size }: ValueSink, value: number, valueBytes: number): void {
  view.setInt32(size, value, true);
  view.setInt32(size + 4, Math.floor(value / WORD), true);
  for (let at = 8; at < valueBytes; at += 4) view.setInt32(size + at, -Number(value < 0), true);
}

/** Also takes `valueBytes` of 32, and any number of digits. */
export function numberReader(bytes: Uint8Array, field: NumberField, buffers: ValueBuffers): FieldReader {
  const { format, valueBytes, scale, shift } = field;
  return eachValue(field, buffers, valueBytes, (at, sink) => {
    const value = approximate(bytes, at, format);
    if (Number.isNaN(value)) return noValueFlags(field, bytes, at);
    const flags = numberFlags(field, bytes, at, value === 0);
    const isPlain = valueBytes !== AS_TEXT && shift === 0 && Number.isSafeInteger(value);
    if (isPlain && valueBytes === 4) sink.view.setInt32(sink.size, value, true);
    else if (isPlain) addWords(sink, value, valueBytes);
    if (isPlain || flags & NULL) return flags;
    const digits = exactDigits(bytes, at, format, value);
    if (valueBytes === AS_TEXT) sink.addText(decimalText(digits, value < 0, scale - shift));
    else if (!sink.addInteger(BigInt(decimalText(digits, value < 0, -shift)), valueBytes)) {
      return NULL | NO_VALUE | SPARE_DIGIT;
    }
    return flags;
  });
}

function floatReader(bytes: Uint8Array, field: FloatField, buffers: ValueBuffers): FieldReader {
  const { length, hexadecimal, nullFlags } = field;
  const view = viewOf(bytes);
  const isShort = length === 4 && !hexadecimal;
  return eachValue(field, buffers, isShort ? 4 : 8, (at, sink) => {
    // Adding 0 turns a negative zero into 0.
    const value = floatAt(view, at, field) + 0;
    if (!Number.isFinite(value)) return noValueFlags(field, bytes, at);
    if (isShort) sink.view.setFloat32(sink.size, value, true);
    else sink.view.setFloat64(sink.size, value, true);
    const isNullZero = value === 0 && nullFlags & ZERO_FLAG;
    return patternFlags(field, bytes, at, length, nullFlags & SENTINELS) || (isNullZero ? NULL : 0);
  });
}

export function jsWorkspace(recordBytes: number): Workspace {
  const records = new Uint8Array(recordBytes);
  return {
    records,
    allocate: (size) => new Uint8Array(size),
    moveOffsets(offsets, base) {
      for (let index = 0; index < offsets.length; index++) offsets[index] += base;
    },
    textReader: (field, buffers) => textReader(records, field, buffers),
    numberReader: (field, buffers) => numberReader(records, field, buffers),
    floatReader: (field, buffers) => floatReader(records, field, buffers),
  };
}
