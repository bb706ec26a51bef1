// A column of UTF-8 as JS strings or numbers. A call of a decoder costs more than a short value, so it takes them all.

import type { ValueBuffers } from "../kernel/columns/read.js";
import { keptViewOf } from "../kernel/operands.js";

type Texts = Pick<ValueBuffers, "offsets" | "values">;

const MINUS = 0x2d;
const POINT = 0x2e;
const ZERO = 0x30;
/** A whole number of so many digits is exact as a double, and so is ten to that power. */
export const EXACT_DIGITS = 15;

let utf8: InstanceType<typeof TextDecoder> | undefined;
let utf16: InstanceType<typeof TextDecoder> | undefined;

function decoded(bytes: Uint8Array, start: number, end: number): string {
  utf8 ??= new TextDecoder("utf-8", { ignoreBOM: true });
  return utf8.decode(bytes.subarray(start, end));
}

export function textAt({ offsets, values }: Texts, index: number): string {
  return decoded(values, offsets[index], offsets[index + 1]);
}

function isAscii(bytes: Uint8Array, size: number): boolean {
  const view = keptViewOf(bytes);
  let seen = 0;
  let at = 0;
  for (; at + 4 <= size; at += 4) seen |= view.getInt32(at, true);
  for (; at < size; at++) seen |= bytes[at];
  return (seen & 0x80808080) === 0;
}

/** All the values as one string, and where each starts in it. V8 decodes UTF-16 several times as fast as UTF-8. */
function joined({ offsets, values }: Texts, count: number): { text: string; starts: Int32Array } {
  if (isAscii(values, offsets[count])) return { text: decoded(values, 0, offsets[count]), starts: offsets };
  const units = new Uint16Array(offsets[count]);
  const starts = new Int32Array(count + 1);
  let size = 0;
  for (let index = 1, at = 0; index <= count; index++) {
    for (const end = offsets[index]; at < end; ) {
      let code = values[at++];
      if (code >= 0xc0) code = ((code & 0x3f) << 6) | (values[at++] & 0x3f);
      if (code >= 0x800) code = ((code & 0x7ff) << 6) | (values[at++] & 0x3f);
      if (code >= 0x10000) {
        units[size++] = 0xd7c0 + ((code >> 4) & 0x7ff);
        code = 0xdc00 | ((code & 0xf) << 6) | (values[at++] & 0x3f);
      }
      units[size++] = code;
    }
    starts[index] = size;
  }
  utf16 ??= new TextDecoder("utf-16le", { ignoreBOM: true });
  return { text: utf16.decode(units.subarray(0, size)), starts };
}

export function stringsOf(texts: Texts, count: number): string[] {
  if (count === 1) return [textAt(texts, 0)];
  const { text, starts } = joined(texts, count);
  const strings = new Array<string>(count);
  for (let index = 0; index < count; index++) strings[index] = text.substring(starts[index], starts[index + 1]);
  return strings;
}

/** As `Number` reads each. Where the digits and their power of ten are both exact, one division rounds rightly. */
export function numbersOf({ offsets, values }: Texts, count: number): number[] {
  const numbers = new Array<number>(count);
  let text: string | undefined;
  for (let index = 0; index < count; index++) {
    const start = offsets[index];
    const end = offsets[index + 1];
    const first = start < end && values[start] === MINUS ? start + 1 : start;
    let unscaled = 0;
    let power = 0;
    let at = first;
    for (; at < end && values[at] < ZERO + 10; at++) {
      if (values[at] === POINT) power = 1;
      else {
        unscaled = 10 * unscaled + values[at] - ZERO;
        power *= 10;
      }
    }
    if (at === end && end - first - Math.min(power, 1) <= EXACT_DIGITS) {
      numbers[index] = (first > start ? -unscaled : unscaled) / Math.max(power, 1);
    } else {
      text ??= decoded(values, 0, offsets[count]);
      numbers[index] = Number(text.substring(start, end));
    }
  }
  return numbers;
}
