// What every JS reader of a field does around its values: absence, sentinels, nulls and flags.

import { HIGH_VALUES_FLAG, LOW_VALUES_FLAG, SPACES_FLAG } from "../kernel.js";
import { ABSENT, type FieldReader, NO_VALUE, NULL, type ReadField, type ValueBuffers } from "./read.js";

export const SENTINELS: number = SPACES_FLAG | LOW_VALUES_FLAG | HIGH_VALUES_FLAG;

function isRepeated(bytes: Uint8Array, at: number, size: number, pattern: Uint8Array): boolean {
  for (let done = 0; done < size; done++) if (bytes[at + done] !== pattern[done % pattern.length]) return false;
  return size > 0;
}

/** The flags of bytes that are one of the `wanted` patterns, or 0. The flag of ZEROS is NULL itself. */
export function patternFlags(field: ReadField, bytes: Uint8Array, at: number, size: number, wanted: number): number {
  for (let index = 0; index < field.patterns.length; index++) {
    const flag = 1 << index;
    if (wanted & flag && isRepeated(bytes, at, size, field.patterns[index])) return flag | NULL;
  }
  return 0;
}

/** The flags of bytes that have no value. A sentinel is no fault. */
export function noValueFlags(field: ReadField, bytes: Uint8Array, at: number): number {
  return patternFlags(field, bytes, at, field.length, SENTINELS) || NULL | NO_VALUE;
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

/** `addValue` puts the value at a position in the sink, and returns its flags. Text has `valueBytes` of 0. */
export function eachValue(
  { offset, length }: ReadField,
  { flags, values, offsets }: ValueBuffers,
  valueBytes: number,
  addValue: (at: number, sink: ValueSink) => number,
): FieldReader {
  const sink = new ValueSink(values);
  return ({ count, starts, ends }) => {
    let seen = 0;
    sink.size = 0;
    for (let index = 0; index < count; index++) {
      const at = starts[index] + offset;
      const before = sink.size;
      let found = ends[index] < 0 ? NULL : NULL | ABSENT;
      if (at + length <= ends[index]) found = addValue(at, sink);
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
