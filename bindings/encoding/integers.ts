// Zoned, packed and binary storage of whole numbers.

import {
  BINARY,
  INVALID,
  type NumberFormat,
  PACKED,
  SIGN_DIGIT_FIRST,
  SIGN_DIGIT_LAST,
  SIGN_DIGIT_NONE,
  ZONED,
} from "../kernel/kernel.js";
import { digitCapacity } from "../kernel/operands.js";
import { decodeDigits } from "../kernel/single/read-number.js";
import { byteOf } from "./code-page.js";
import { magnitude, powerOfTen, wordBytes } from "./decimal.js";
import { type SignPosition, type SignStorage, signsOf, USUAL_SIGNS } from "./signs.js";

export type { SignPosition, SignStyle } from "./signs.js";

export interface IntegerStorage extends SignStorage {
  readonly length: number;
  readonly littleEndian: boolean;
}

/** Zoned, packed or binary storage of a whole number. */
export interface IntegerCodec {
  readonly format: NumberFormat;
  /** The same for codecs that write the same bytes, whatever signs they accept. */
  readonly shape: string;
  /** The least and greatest numbers that the bytes can hold, whatever the picture says. */
  readonly min: bigint;
  readonly max: bigint;
  /** `negative` can ask for a negative zero. Precondition: min <= value <= max. */
  encode(value: bigint, negative?: boolean): Uint8Array;
  /** Nothing if the bytes have no value. They may have one and still not be NUMERIC. */
  decode(bytes: Uint8Array, offset: number): bigint | undefined;
}

const SIGN_DIGITS: Partial<Record<SignPosition, number>> = { trailing: SIGN_DIGIT_LAST, leading: SIGN_DIGIT_FIRST };

function zeroByte({ type, national, page }: IntegerStorage): number {
  if (type === "packed") return 0;
  return national ? 0x30 : byteOf(page, "0");
}

function decimalFormat(storage: IntegerStorage, signs: Uint8Array): NumberFormat {
  const { type, length, signed, littleEndian, national, sign } = storage;
  const step = national ? 2 : 1;
  const lowByte = national && !littleEndian ? 1 : 0;
  const isLeading = sign.startsWith("leading");
  return {
    kind: type === "packed" ? PACKED : ZONED,
    length,
    digitsAt: lowByte + (isLeading ? step : 0),
    digitBytes: length / step - (sign === "none" ? 0 : 1),
    step,
    signAt: lowByte + (isLeading ? 0 : length - step),
    signDigit: SIGN_DIGITS[sign] ?? SIGN_DIGIT_NONE,
    zero: zeroByte(storage),
    signed,
    littleEndian,
    signs,
  };
}

function decoder(format: NumberFormat): IntegerCodec["decode"] {
  return (bytes, offset) => {
    const digits = new Uint8Array(digitCapacity(format));
    const sign = decodeDigits(bytes, offset, format, digits, digits.length);
    return sign === INVALID ? undefined : BigInt(sign) * BigInt(digits.join(""));
  };
}

function decimalCodec(storage: IntegerStorage, shape: string): IntegerCodec {
  const signs = signsOf(storage);
  const format = decimalFormat(storage, signs.entries);
  const capacity = digitCapacity(format);
  const max = powerOfTen(capacity) - 1n;
  return {
    format,
    shape,
    min: storage.signed ? -max : 0n,
    max,
    encode(value, negative = value < 0n) {
      const text = String(magnitude(value)).padStart(capacity, "0");
      const bytes = new Uint8Array(format.length);
      let next = 0;
      const take = (): number => text.charCodeAt(next++) - 48;
      let signDigit = format.signDigit === SIGN_DIGIT_FIRST ? take() : 0;
      for (let index = 0; index < format.digitBytes; index++) {
        bytes[format.digitsAt + index * format.step] =
          format.kind === PACKED ? (take() << 4) | take() : format.zero | take();
      }
      if (format.signDigit === SIGN_DIGIT_LAST) signDigit = take();
      if (storage.sign !== "none") bytes[format.signAt] = (negative ? signs.minus : signs.plus)[signDigit];
      return bytes;
    },
    decode: decoder(format),
  };
}

function binaryCodec({ length, signed, littleEndian }: IntegerStorage, shape: string): IntegerCodec {
  const unused = { digitsAt: 0, digitBytes: 0, step: 1, signAt: 0, signDigit: SIGN_DIGIT_NONE, zero: 0 };
  const format: NumberFormat = { kind: BINARY, length, ...unused, signed, littleEndian, signs: new Uint8Array(256) };
  const limit = 1n << BigInt(8 * length - Number(signed));
  return {
    format,
    shape,
    min: signed ? -limit : 0n,
    max: limit - 1n,
    encode: (value) => wordBytes(value, length, littleEndian),
    decode: decoder(format),
  };
}

const codecs = new Map<string, IntegerCodec>();

/** Equal storage gives the same codec, so that a record's many like fields share one sign table. */
export function integerCodec(storage: IntegerStorage): IntegerCodec {
  const { signTables = USUAL_SIGNS, page, ...rest } = storage;
  const shape = `${Object.values(rest).join()},${page.name}`;
  const key = storage.type === "binary" ? shape : `${shape},${signTables.name}`;
  let codec = codecs.get(key);
  if (!codec) {
    codec = storage.type === "binary" ? binaryCodec(storage, shape) : decimalCodec(storage, shape);
    codecs.set(key, codec);
  }
  return codec;
}
