// The JS back end of the kernels that store a column.

import {
  type DoubleValues,
  type FloatField,
  type IntegerValues,
  NOWHERE,
  type NumberField,
  placeAt,
  type StoredField,
  type StoredValues,
  type StoreKernel,
  type TextValues,
} from "../../../columns/write/store.js";
import { hasBit, viewOf } from "../../../operands.js";
import { POINT, putDouble, putNumberText, putUnscaled } from "../../../single/put-number.js";
import { countWide, putUtf8, stringOfUtf8 } from "../../../single/put-text.js";
import { integerAt } from "../../../single/read-number.js";

/** Stores value `index` at `at`, and returns false if it is left over. */
type Put = (index: number, at: number) => boolean;

function integerPut(values: IntegerValues, field: NumberField, bytes: Uint8Array): Put {
  const view = viewOf(values.bytes);
  const shift = field.scale - values.scale;
  if (shift === 0) return (index, at) => putUnscaled(integerAt(view, values.width, index), field, bytes, at);
  const power = 10n ** BigInt(Math.abs(shift));
  return (index, at) => {
    const value = BigInt(integerAt(view, values.width, index));
    if (shift > 0) return putUnscaled(value * power, field, bytes, at);
    return value % power === 0n && putUnscaled(value / power, field, bytes, at);
  };
}

/** The host rounds only to IEEE formats. A number halfway between two short floats depends on its decimal text. */
function floatPut(
  { length, hexadecimal, littleEndian }: FloatField,
  bytes: Uint8Array,
  valueAt: (index: number) => number,
): Put {
  const view = viewOf(bytes);
  return (index, at) => {
    const value = valueAt(index) + 0;
    if (hexadecimal || !Number.isFinite(value)) return false;
    if (length === 8) {
      view.setFloat64(at, value, littleEndian);
      return true;
    }
    const short = Math.fround(value);
    const beyond = 2 * value - short;
    const isTie = short !== value && Math.fround(beyond) === beyond;
    if (isTie || !Number.isFinite(short)) return false;
    view.setFloat32(at, short + 0, littleEndian);
    return true;
  };
}

function doublePut(values: DoubleValues, field: NumberField | FloatField, bytes: Uint8Array): Put {
  const view = viewOf(values.bytes);
  const valueAt = (index: number): number => view.getFloat64(8 * index, true);
  if (field.kind === "float") return floatPut(field, bytes, valueAt);
  return (index, at) => putDouble(valueAt(index), field, bytes, at);
}

function textPut(values: TextValues, field: StoredField, bytes: Uint8Array): Put {
  const { bytes: text, starts, ends, mark, mostFraction } = values;
  if (field.kind === "text") return (index, at) => putUtf8(text, starts[index], ends[index], field, bytes, at);
  if (field.kind === "number") {
    return (index, at) => putNumberText(text, starts[index], ends[index], mark, mostFraction, field, bytes, at);
  }
  const plain = new RegExp(`^[+-]?\\d{1,99}(${mark === POINT ? "\\." : ","}\\d{0,${mostFraction}})?$`);
  return floatPut(field, bytes, (index) => {
    const number = stringOfUtf8(text, starts[index], ends[index]) ?? "";
    return plain.test(number) ? Number(number.replace(",", ".")) : Number.NaN;
  });
}

function putOf(values: StoredValues, field: StoredField, bytes: Uint8Array): Put {
  if (values.kind === "text") return textPut(values, field, bytes);
  if (values.kind === "integer") return integerPut(values, field as NumberField, bytes);
  return doublePut(values, field as NumberField | FloatField, bytes);
}

export const jsStore: StoreKernel = {
  store(values, validity, field, places, leftOver) {
    const put = putOf(values, field, places.bytes);
    const starts = values.kind === "text" ? values.starts : undefined;
    for (let index = places.first; index < places.end; index++) {
      const at = placeAt(places, index);
      const isNull = (validity && !hasBit(validity, index)) || (starts && starts[index] < 0);
      if (at !== NOWHERE && !isNull && !put(index, at)) leftOver(index);
    }
  },
  countWide,
};
