// The JS twin of assembly/recode/numbers.ts. Each function returns whether the host must look at the number.

import { type BinaryStep, DEFER, type DecimalStep, type UniformStep } from "../recode.js";

function convertDigits(
  source: Uint8Array,
  sourceAt: number,
  target: Uint8Array,
  targetAt: number,
  { from, signAt, signs, zero, targetZero, isPacked }: DecimalStep,
): boolean {
  const greatest = isPacked ? 0x99 : 9;
  for (let index = 0; index < from; index++) {
    if (index === signAt) continue;
    const digits = source[sourceAt + index] ^ zero;
    if (digits > greatest || (digits & 15) > 9) return true;
    target[targetAt + index] = digits ^ targetZero;
  }
  const sign = signs[source[sourceAt + signAt]];
  target[targetAt + signAt] = sign;
  return sign >= DEFER;
}

export function convertDecimal(
  source: Uint8Array,
  sourceAt: number,
  target: Uint8Array,
  targetAt: number,
  step: DecimalStep,
): boolean {
  return (
    convertDigits(source, sourceAt, target, targetAt, step) && convertUniform(source, sourceAt, target, targetAt, step)
  );
}

export function convertUniform(
  source: Uint8Array,
  sourceAt: number,
  target: Uint8Array,
  targetAt: number,
  { from, to, carried }: DecimalStep | UniformStep,
): boolean {
  const first = source[sourceAt];
  if (carried[first] >= DEFER) return true;
  for (let index = 1; index < from; index++) if (source[sourceAt + index] !== first) return true;
  target.fill(carried[first], targetAt, targetAt + to);
  return false;
}

/** Unlike its twin it takes numbers of any size, so the host uses it too. */
export function convertBinary(
  source: Uint8Array,
  sourceAt: number,
  target: Uint8Array,
  targetAt: number,
  { from, to, signed, fromLittle, toLittle }: BinaryStep,
): "fits" | "all-ones" | "too-large" {
  // The place of a byte counts from the least significant.
  const byteAt = (place: number): number => source[sourceAt + (fromLittle ? place : from - 1 - place)];
  const extension = signed && byteAt(from - 1) >= 0x80 ? 0xff : 0;
  for (let place = 0; place < to; place++) {
    target[targetAt + (toLittle ? place : to - 1 - place)] = place < from ? byteAt(place) : extension;
  }
  if (from === to) return "fits";
  for (let place = to; place < from; place++) if (byteAt(place) !== extension) return "too-large";
  if (signed) return to < from && byteAt(to - 1) >> 7 !== (extension & 1) ? "too-large" : "fits";
  for (let place = 0; place < from; place++) if (byteAt(place) !== 0xff) return "fits";
  return "all-ones";
}
