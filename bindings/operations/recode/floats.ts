// Converts floats between IBM's hexadecimal format and IEEE 754, to the nearest value, and between byte orders.

import type { FloatStorage } from "../../encoding/floats.js";
import type { Storage } from "../../items/storage.js";
import type { BinaryStep } from "../../kernel/recode.js";
import { convertBinary } from "../../kernel/single/convert-number.js";
import { type Conversion, type Convert, isAll, sizesOf, type Trouble } from "./conversion.js";
import { carrySentinel } from "./sentinels.js";

const BIAS = 64;
const MAX_CHARACTERISTIC = 127;
const OUT_OF_RANGE: Trouble = { code: "TRUNCATED", cause: "the float is out of the range of the target's format" };
const NO_NUMBER: Trouble = { code: "INVALID_DATA", cause: "hexadecimal floats have no NaN and no infinity" };

/** One float, big-endian. */
const word = /* @__PURE__ */ new DataView(/* @__PURE__ */ new ArrayBuffer(8));

function load(source: Uint8Array, { length, littleEndian }: FloatStorage): void {
  word.setUint32(4, 0);
  for (let at = 0; at < length; at++) word.setUint8(at, source[littleEndian ? length - 1 - at : at]);
}

function store(target: Uint8Array, { length, littleEndian }: FloatStorage): void {
  for (let at = 0; at < length; at++) target[littleEndian ? length - 1 - at : at] = word.getUint8(at);
}

/** The one addition rounds 56 bits to the nearest 53; the rest is exact. */
function hexadecimalValue(): number {
  const high = word.getUint32(0);
  const fraction = (high & 0xffffff) * 2 ** 32 + word.getUint32(4);
  const magnitude = fraction * 2 ** (4 * (((high >>> 24) & MAX_CHARACTERISTIC) - BIAS) - 56);
  return high >>> 31 ? -magnitude : magnitude;
}

/** Out of range it sets the nearest: the greatest number, or zero. */
function setIeee(value: number, length: number): Trouble | undefined {
  if (length === 8) {
    word.setFloat64(0, value);
    return undefined;
  }
  const single = Math.fround(value);
  word.setFloat32(0, single);
  if (!Number.isFinite(single)) word.setUint32(0, word.getUint32(0) - 1);
  // A single holds all 24 bits of a hexadecimal one, unless it is too large or subnormal.
  return single === value ? undefined : OUT_OF_RANGE;
}

/** The least power of 16 that is above the number. */
function hexadecimalExponent(magnitude: number): number {
  let exponent = Math.floor(Math.log2(magnitude) / 4) - 1;
  while (magnitude >= 16 ** exponent) exponent++;
  return exponent;
}

/** A double fits 56 bits exactly. A single is rounded, a tie away from zero, which never carries into a new digit. */
function setHexadecimal(value: number, length: number): Trouble | undefined {
  const sign = value < 0 || Object.is(value, -0) ? 0x80000000 : 0;
  word.setUint32(0, sign);
  word.setUint32(4, 0);
  if (value === 0) return undefined;
  if (!Number.isFinite(value)) return NO_NUMBER;
  const exponent = hexadecimalExponent(Math.abs(value));
  if (exponent + BIAS < 0) return OUT_OF_RANGE;
  if (exponent + BIAS > MAX_CHARACTERISTIC) {
    word.setUint32(0, sign + 0x7fffffff);
    word.setUint32(4, 0xffffffff);
    return OUT_OF_RANGE;
  }
  const top = Math.abs(value) * 2 ** (24 - 4 * exponent);
  const high = length === 4 ? Math.round(top) : Math.floor(top);
  word.setUint32(0, sign + (exponent + BIAS) * 2 ** 24 + high);
  word.setUint32(4, (top - high) * 2 ** 32);
  return undefined;
}

function formatConverter(from: FloatStorage, to: FloatStorage): Convert {
  const ieeeValue = (): number => (from.length === 4 ? word.getFloat32(0) : word.getFloat64(0));
  return (source, target) => {
    load(source, from);
    const trouble = from.hexadecimal ? setIeee(hexadecimalValue(), to.length) : setHexadecimal(ieeeValue(), to.length);
    store(target, to);
    return trouble;
  };
}

export function floatConversion(from: Storage, to: Storage): Conversion {
  const [source, target] = [from.float as FloatStorage, to.float as FloatStorage];
  const sizes = sizesOf(from, to);
  const order = { fromLittle: source.littleEndian, toLittle: target.littleEndian };
  if (source.hexadecimal !== target.hexadecimal) {
    const convertValue = formatConverter(source, target);
    // As a hexadecimal float, all ones is the least number of all, which no program has ever meant.
    const convert: Convert = (bytes, into) =>
      isAll(bytes, 0xff) && carrySentinel(bytes, into, from, to) ? undefined : convertValue(bytes, into);
    return { step: { kind: source.hexadecimal ? "from-hexadecimal" : "to-hexadecimal", ...sizes, ...order }, convert };
  }
  const step: BinaryStep = { kind: "binary", ...sizes, signed: false, ...order };
  const convert: Convert = (bytes, into) => {
    convertBinary(bytes, 0, into, 0, step);
    return undefined;
  };
  return { step, convert };
}
