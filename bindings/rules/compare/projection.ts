// Which projection gives an item its order, for the items that no kernel compares as they stand.

import type { Charset } from "../../encoding/charset.js";
import { byteOf } from "../../encoding/code-page.js";
import { dateTimeLength, firstPlace } from "../../encoding/dates.js";
import type { FloatStorage } from "../../encoding/floats.js";
import type { IntegerCodec } from "../../encoding/integers.js";
import type { DoubleByteCharset } from "../../encoding/mixed-page.js";
import { faultsOf } from "../../errors.js";
import type { TextClass } from "../../items/descriptor.js";
import { charsetOf, type Storage } from "../../items/storage.js";
import { BAD_SIGN, type Projection, SIGN_DIGIT_NONE, type Varying } from "../../kernel/kernel.js";
import { dateProjection } from "../../kernel/projections/dates.js";
import { digitTextProjection } from "../../kernel/projections/digits.js";
import { editedSignProjection as signProjection } from "../../kernel/projections/edited.js";
import { floatProjection, numberAsFloatProjection } from "../../kernel/projections/floats.js";
import { type TextPlace, textProjection, transcodedProjection } from "../../kernel/projections/text.js";
import { repeated } from "../../kernel/single/repeat.js";
import { deEditingPlan } from "../store/de-editing.js";
import { floatBytes } from "../store/numbers.js";

/** For a float, a date, a time or a timestamp: what has the order of its value. */
export function valueProjection({ float, dateTime, datePlan }: Storage): Projection | undefined {
  if (!dateTime || !datePlan) return float && floatProjection(float);
  const first = firstPlace(dateTime.type);
  return dateProjection(datePlan, first, first + dateTimeLength(dateTime.type));
}

export function digitBytes(digits: string): Uint8Array {
  return Uint8Array.from(digits, (digit) => digit.charCodeAt(0));
}

/** A zoned, packed or binary item as the float that it is converted to beside `other`. */
export function numberAsFloat(storage: Storage, integer: IntegerCodec, other: FloatStorage): Projection {
  const { scale, rules } = storage;
  const float = { ...other, length: 8 };
  return numberAsFloatProjection(
    integer.format,
    scale,
    float,
    rules.quirks?.truncatesToDouble === true,
    (bytes, at) => {
      const unscaled = integer.decode(bytes, at);
      return unscaled === undefined ? undefined : floatBytes({ unscaled, scale }, storage, float);
    },
  );
}

/** An edited number's sign: 0 below zero, 1 at zero and 2 above. */
export function editedSignProjection(storage: Storage): Projection {
  return signProjection(deEditingPlan(storage), storage.digits);
}

export function varyingOf({ prefix, charset, littleEndianPrefix }: Storage): Varying | undefined {
  return prefix > 0 ? { prefix, unit: charset.unit, littleEndian: littleEndianPrefix === true } : undefined;
}

function placeOf(storage: Storage): TextPlace {
  const swaps = storage.textClass === "national" && storage.rules.littleEndianNational;
  return { varying: varyingOf(storage), start: storage.prefix, size: storage.size, swaps };
}

/**
 * The characters in use, followed by what `filler`, repeated from the start, has in the other positions. National text
 * is made big-endian, so that its bytes have the order of its units. Nothing if the item is all that as it stands.
 */
export function ownTextProjection(storage: Storage, filler: Uint8Array): Projection | undefined {
  const place = placeOf(storage);
  return place.varying || place.swaps ? textProjection(place, filler) : undefined;
}

function converted(text: Uint8Array, from: Charset, to: Charset): Uint8Array | undefined {
  try {
    return to.encode(from.decode(text));
  } catch (error) {
    faultsOf(error);
    return undefined;
  }
}

/** The text as UTF-8 or big-endian UTF-16, padded with spaces. Some double-byte codes stand for two UTF-16 units. */
export function otherTextProjection(storage: Storage, textClass: TextClass): Projection {
  const { page, size, charset, textClass: own } = storage;
  const target = charsetOf(textClass, page, false);
  const toUtf8 = textClass === "utf8";
  const characters = (): (string | undefined)[] => {
    const doubles =
      (page.doubleByte as DoubleByteCharset | undefined)?.characters() ?? new Array(own === "dbcs" ? 0x10000 : 0);
    return [...page.characters]
      .map((character, byte): string | undefined =>
        own === "utf8" ? (byte < 0x80 ? String.fromCharCode(byte) : undefined) : character,
      )
      .concat(doubles);
  };
  const transcoding = {
    isDouble: charset.unit === 2,
    hasShifts: own === "alphanumeric" && page.kind === "mixed",
    characters: own === "national" ? undefined : characters,
    toUtf8,
    convert: (text: Uint8Array) => converted(text, charset, target),
  };
  const units = own === "national" ? size / 2 : size;
  return transcodedProjection(placeOf(storage), transcoding, repeated(target.encode(" "), units * (toUtf8 ? 3 : 2)));
}

/** A zoned item's characters without its sign. A separate sign is left out only if `dropsSeparate`. */
export function unsignedProjection(storage: Storage, { format }: IntegerCodec, dropsSeparate: boolean): Projection {
  const { signAt, signs, step, zero } = format;
  const isSeparate = format.signDigit === SIGN_DIGIT_NONE;
  const dropped = isSeparate && dropsSeparate ? step : 0;
  const place = { ...placeOf(storage), start: signAt < step ? dropped : 0, size: storage.size - dropped };
  const table = signs.map((sign, byte) => (sign & BAD_SIGN ? byte : zero | (sign & 15)));
  return textProjection(place, new Uint8Array(1), isSeparate ? undefined : { at: signAt, table });
}

/** A packed or binary item as its digits, in text. */
export function digitsProjection({ digits, page }: Storage, { format }: IntegerCodec): Projection {
  return digitTextProjection(format, digits, byteOf(page, "0"));
}
