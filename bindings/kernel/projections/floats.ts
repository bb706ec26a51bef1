// The projections to a float's key, which assembly/project/floats.ts describes, with their JS twins.

import { NO_VALUE, type NumberFormat, type Projection } from "../kernel.js";
import { digitCapacity } from "../operands.js";
import { packPlan } from "../wasm/staging.js";
import { digitRowLength, packDigits } from "./digits.js";

export interface FloatFormat {
  /** 4 or 8. */
  readonly length: number;
  /** IBM's hexadecimal format, or else IEEE 754. */
  readonly hexadecimal: boolean;
  readonly littleEndian: boolean;
}

const KEY_LENGTH = 11;
const BIAS = 2048;

/** `sign` is 0 or -1. The value is the 64 bits of `upper` and `lower`, as a fraction, times 2^exponent. */
function writeKey(key: Uint8Array, to: number, sign: number, exponent: number, upper: number, lower: number): void {
  const spare = upper ? Math.clz32(upper) : 32 + Math.clz32(lower);
  const first = spare < 32 ? (upper << spare) | ((lower >>> 1) >>> (31 - spare)) : lower << spare;
  const second = spare < 32 ? lower << spare : 0;
  const head = first ? (0x30000 | (exponent + BIAS - spare)) ^ (sign & 0x2ffff) : 0x20000;
  const flip = first && sign;
  for (let at = 0; at < 4; at++) {
    if (at < 3) key[to + 2 - at] = head >> (8 * at);
    key[to + 6 - at] = (first ^ flip) >> (8 * at);
    key[to + 10 - at] = (second ^ flip) >> (8 * at);
  }
}

export function floatProjection({ length, hexadecimal, littleEndian }: FloatFormat): Projection {
  const exponentBits = hexadecimal ? 7 : length === 4 ? 8 : 11;
  const least = hexadecimal ? -256 : 2 - 2 ** (exponentBits - 1);
  // For each byte of a word, from the least significant, where the float has it.
  const lanes = new Uint8Array(8).map((_, lane) =>
    lane < 8 - length ? 0x80 : littleEndian ? lane + length - 8 : 7 - lane,
  );
  return {
    kernel: "float",
    length: KEY_LENGTH,
    rowLength: KEY_LENGTH,
    pack: () => packPlan([exponentBits, least, +hexadecimal], lanes),
    write(bytes, at, key, to) {
      let word = 0;
      let rest = 0;
      for (let lane = 7; lane > 3; lane--) {
        word = (word << 8) | bytes[at + lanes[lane]];
        if (length > 4) rest = (rest << 8) | bytes[at + lanes[lane - 4]];
      }
      const stored = (word << 1) >>> (32 - exponentBits);
      const isNormal = !hexadecimal && stored > 0;
      const shift = exponentBits + (isNormal ? 0 : 1);
      const upper = (word << shift) | (rest >>> (32 - shift)) | (isNormal ? 1 << 31 : 0);
      const isInfinite = isNormal && stored + 1 === 1 << exponentBits;
      const exponent = isInfinite ? 0xffff - BIAS : least + (hexadecimal ? 4 : 1) * stored;
      writeKey(key, to, word >> 31, exponent, upper, rest << shift);
      return isInfinite && (upper << 1 || rest) ? NO_VALUE : 0;
    },
  };
}

/**
 * A number as the long float that it is converted to: the nearest, or if it `truncates` the one next towards zero.
 * The twin has the caller `convert` it to that float's bytes, which are none if it has no value or is too large.
 */
export function numberAsFloatProjection(
  format: NumberFormat,
  scale: number,
  float: FloatFormat,
  truncates: boolean,
  convert: (bytes: Uint8Array, at: number) => Uint8Array | undefined,
): Projection {
  const groups = Math.max(0, Math.ceil(scale / 8));
  const shift = 8 * groups - scale;
  const width = 8 * Math.ceil((digitCapacity(format) + shift) / 8);
  const { write } = floatProjection(float);
  return {
    kernel: "numberAsFloat",
    length: KEY_LENGTH,
    rowLength: digitRowLength(width),
    pack: () => packDigits(format, width, shift, [0, 0, 0, groups, +float.hexadecimal, +truncates]),
    write(bytes, at, key, to) {
      const converted = convert(bytes, at);
      return converted ? write(converted, 0, key, to) : NO_VALUE;
    },
  };
}
