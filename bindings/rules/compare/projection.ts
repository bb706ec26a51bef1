// Projections: bytes that have an item's order, made in JS for the items that no kernel compares as they stand.

import type { Charset } from "../../encoding/charset.js";
import { type DateTimeFormat, dateTimeLength, parseDateTime } from "../../encoding/dates.js";
import { magnitude, signOf } from "../../encoding/decimal.js";
import { FLOAT_KEY_LENGTH, type FloatStorage, writeFloatKey } from "../../encoding/floats.js";
import type { IntegerCodec } from "../../encoding/integers.js";
import { faultsOf } from "../../errors.js";
import { currentSize, type Storage } from "../../items/storage.js";
import { BAD_SIGN, SIGN_DIGIT_NONE } from "../../kernel/kernel.js";
import { replicate } from "../../kernel/single/repeat.js";
import { editedValue } from "../store/de-editing.js";
import { floatBytes } from "../store/numbers.js";

/** For a float, a date, a varying field, or text of another class. */
export interface Projection {
  readonly length: number;
  /** Writes `length` bytes at `to`. Returns false, leaving them in any state, if the item holds no valid value. */
  write(bytes: Uint8Array, offset: number, target: Uint8Array, to: number): boolean;
}

export function floatProjection(float: FloatStorage): Projection {
  return {
    length: FLOAT_KEY_LENGTH,
    write: (bytes, offset, target, to) => writeFloatKey(bytes, offset, float, target, to),
  };
}

/** A zoned, packed or binary item as the float that it is converted to beside `other`. */
export function numberAsFloat(storage: Storage, integer: IntegerCodec, other: FloatStorage): Projection {
  return {
    length: FLOAT_KEY_LENGTH,
    write(bytes, offset, target, to) {
      const unscaled = integer.decode(bytes, offset);
      const float = { ...other, length: 8 };
      const converted = unscaled !== undefined && floatBytes({ unscaled, scale: storage.scale }, storage, float);
      return !!converted && writeFloatKey(converted, 0, float, target, to);
    },
  };
}

/** An edited number's sign: 0 below zero, 1 at zero and 2 above. */
export function editedSignProjection(storage: Storage): Projection {
  return {
    length: 1,
    write(bytes, offset, target, to) {
      const value = editedValue(storage, bytes, offset);
      if (value) target[to] = 1 + signOf(value.unscaled);
      return value !== undefined;
    },
  };
}

export function digitBytes(digits: string): Uint8Array {
  return Uint8Array.from(digits, (digit) => digit.charCodeAt(0));
}

export function dateTimeProjection({ page, size }: Storage, format: DateTimeFormat): Projection {
  return {
    length: dateTimeLength(format.type),
    write(bytes, offset, target, to) {
      let text = "";
      for (let at = offset; at < offset + size; at++) text += page.characters[bytes[at]];
      const digits = parseDateTime(text, format);
      if (digits) target.set(digitBytes(digits), to);
      return digits !== undefined;
    },
  };
}

/** The characters in use, followed by what `filler`, repeated from the start, has in the other positions. */
export function varyingProjection(storage: Storage, filler: Uint8Array): Projection {
  const { prefix, size } = storage;
  return {
    length: size,
    write(bytes, offset, target, to) {
      const used = currentSize(storage, bytes, offset);
      replicate(target, to, size, filler);
      if (used) target.set(bytes.subarray(offset + prefix, offset + prefix + used), to);
      return used !== undefined;
    },
  };
}

/** The text in another character set, padded with its spaces to `length` bytes. */
export function transcodedProjection(storage: Storage, charset: Charset, length: number): Projection {
  const pad = charset.encode(" ");
  return {
    length,
    write(bytes, offset, target, to) {
      const used = storage.prefix ? currentSize(storage, bytes, offset) : storage.size;
      if (used === undefined) return false;
      const start = offset + storage.prefix;
      replicate(target, to, length, pad);
      try {
        target.set(charset.encode(storage.charset.decode(bytes.subarray(start, start + used))), to);
        return true;
      } catch (error) {
        return faultsOf(error).length === 0;
      }
    },
  };
}

/** A zoned item's characters without its sign. A separate sign is left out only if `dropsSeparate`. */
export function unsignedProjection({ size }: Storage, { format }: IntegerCodec, dropsSeparate: boolean): Projection {
  const { signAt, signs, step, zero } = format;
  const isSeparate = format.signDigit === SIGN_DIGIT_NONE;
  const length = isSeparate && dropsSeparate ? size - step : size;
  const start = signAt < step ? size - length : 0;
  return {
    length,
    write(bytes, offset, target, to) {
      for (let at = 0; at < length; at++) target[to + at] = bytes[offset + start + at];
      const sign = signs[bytes[offset + signAt]];
      if (!isSeparate && !(sign & BAD_SIGN)) target[to + signAt] = zero | (sign & 15);
      return true;
    },
  };
}

/** A packed or binary item as its digits, in text. */
export function digitsProjection({ digits, page }: Storage, integer: IntegerCodec): Projection {
  return {
    length: digits,
    write(bytes, offset, target, to) {
      const value = integer.decode(bytes, offset);
      if (value !== undefined)
        target.set(page.encode(String(magnitude(value)).padStart(digits, "0").slice(-digits)), to);
      return value !== undefined;
    },
  };
}
