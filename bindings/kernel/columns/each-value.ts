// What every JS reader of a field does around its values: absence, sentinels, nulls and flags.

import { HIGH_VALUES_FLAG, LOW_VALUES_FLAG, SPACES_FLAG, ZERO_FLAG } from "../kernel.js";
import { ABSENT, type FieldReader, NO_VALUE, NULL, type Pattern, type ReadField, type ValueBuffers } from "./read.js";

export const SENTINEL_FLAGS: number = SPACES_FLAG | LOW_VALUES_FLAG | HIGH_VALUES_FLAG;

function isRepeated(bytes: Uint8Array, at: number, size: number, pattern: Uint8Array): boolean {
  for (let done = 0; done < size; done++) if (bytes[at + done] !== pattern[done % pattern.length]) return false;
  return size > 0;
}

/** The flags of bytes that are one of the `wanted` patterns, or 0. The flag of ZEROS is NULL itself. */
export function patternFlags(
  patterns: readonly Pattern[],
  bytes: Uint8Array,
  at: number,
  size: number,
  wanted: number,
): number {
  for (let index = 0; wanted !== 0 && index < patterns.length; index++) {
    const { flag, bytes: pattern } = patterns[index];
    if (wanted & flag && isRepeated(bytes, at, size, pattern)) return flag | NULL;
  }
  return 0;
}

/** The flags of bytes that have no value. A sentinel is no fault. */
export function sentinelOrFault(patterns: readonly Pattern[], bytes: Uint8Array, at: number, size: number): number {
  return patternFlags(patterns, bytes, at, size, SENTINEL_FLAGS) || NULL | NO_VALUE;
}

export function noValueFlags({ patterns, length }: ReadField, bytes: Uint8Array, at: number): number {
  return sentinelOrFault(patterns, bytes, at, length);
}

/** The flags of bytes that say that there is no value, as blanks do in a date. */
export function blankFlags(field: ReadField, bytes: Uint8Array, at: number): number {
  return noValueFlags(field, bytes, at) & ~NO_VALUE;
}

/** The flags of a number that has a value: null if the caller wants that of its bytes, or of a zero. */
export function wantedNullFlags(field: ReadField, bytes: Uint8Array, at: number, isZero: boolean): number {
  const { patterns, length, nullFlags } = field;
  return patternFlags(patterns, bytes, at, length, nullFlags & SENTINEL_FLAGS) || (isZero ? nullFlags & ZERO_FLAG : 0);
}

/** An end below 0 marks a table element that is not in use, which is null and no fault. */
export function absentFlags(end: number): number {
  return end < 0 ? NULL : NULL | ABSENT;
}

/** Adds the values of a column to its buffers. */
export class ValueSink {
  readonly bytes: Uint8Array;
  readonly view: DataView;
  /** Where the next value goes. */
  size = 0;

  constructor(values: Uint8Array) {
    this.bytes = values;
    this.view = new DataView(values.buffer, values.byteOffset, values.length);
  }

  addCharacter(code: number): void {
    const { bytes } = this;
    if (code < 0x80) {
      bytes[this.size++] = code;
      return;
    }
    const extra = 1 + Number(code >= 0x800) + Number(code >= 0x10000);
    bytes[this.size++] = (0xff80 >> extra) | (code >> (6 * extra));
    for (let place = extra - 1; place >= 0; place--) bytes[this.size++] = 0x80 | ((code >> (6 * place)) & 0x3f);
  }

  /** Returns false if a surrogate lacks its other half. */
  addText(text: string): boolean {
    for (let at = 0; at < text.length; at++) {
      const code = text.codePointAt(at) as number;
      if (code >= 0xd800 && code < 0xe000) return false;
      if (code > 0xffff) at++;
      this.addCharacter(code);
    }
    return true;
  }

  /** In two's complement. Returns false if it does not fit. */
  addInteger(value: bigint, size: number): boolean {
    if (size === 4) this.view.setInt32(this.size, Number(value), true);
    for (let at = 0; at + 8 <= size; at += 8) this.view.setBigInt64(this.size + at, value >> BigInt(8 * at), true);
    return BigInt.asIntN(8 * size, value) === value;
  }
}

/** `addValue` puts the value at a position in the sink, and returns its flags. The record has `length` bytes there. */
export function eachValue(
  { offset, length }: Pick<ReadField, "offset" | "length">,
  { flags, values, offsets }: ValueBuffers,
  valueBytes: number,
  addValue: (at: number, sink: ValueSink, end: number) => number,
): FieldReader {
  const sink = new ValueSink(values);
  return ({ count, starts, ends }) => {
    let seen = 0;
    sink.size = 0;
    for (let index = 0; index < count; index++) {
      const at = starts[index] + offset;
      const before = sink.size;
      const found = at + length <= ends[index] ? addValue(at, sink, ends[index]) : absentFlags(ends[index]);
      if (found & NULL) {
        sink.size = before;
        values.fill(0, before, before + valueBytes);
      }
      if (valueBytes > 0) sink.size = before + valueBytes;
      else offsets[index + 1] = sink.size;
      flags[index] = found;
      seen |= found;
    }
    return seen;
  };
}
