// The twins of assembly/columns/write/integers.ts and numbers.ts.

import type { NumberField } from "../../../columns/write/fields.js";
import type { DoubleValues, IntegerValues, TextValues } from "../../../columns/write/store.js";
import { viewOf } from "../../../operands.js";
import { putNumberText, putUnscaled } from "../../../single/put-number.js";
import { integerAt } from "../../../single/read-number.js";

/** Stores value `index` at `at`, and returns false if it is left over. */
export type Put = (index: number, at: number) => boolean;

export function integersOf({ bytes, width, isUnsigned }: IntegerValues): (index: number) => number | bigint {
  const view = viewOf(bytes);
  return isUnsigned ? (index) => view.getBigUint64(8 * index, true) : (index) => integerAt(view, width, index);
}

/** Stores a whole number times ten to the power of `shift`. */
function shiftedPut(shift: number, field: NumberField, bytes: Uint8Array) {
  const power = 10n ** BigInt(Math.abs(shift));
  return (value: number | bigint, at: number): boolean => {
    if (shift === 0) return putUnscaled(value, field, bytes, at);
    if (shift > 0) return putUnscaled(BigInt(value) * power, field, bytes, at);
    return BigInt(value) % power === 0n && putUnscaled(BigInt(value) / power, field, bytes, at);
  };
}

function doublePut({ bytes: doubles, wereShort }: DoubleValues, field: NumberField, bytes: Uint8Array): Put {
  const view = viewOf(doubles);
  const scale = Math.max(0, field.scale);
  const power = Number(`1e${scale}`);
  const put = shiftedPut(field.scale - scale, field, bytes);
  return (index, at) => {
    const value = view.getFloat64(8 * index, true);
    const unscaled = Math.round(value * power);
    const isExact = (value * 2 ** scale) % 1 === 0 && Math.abs(value) < 2 ** 24;
    const isFound =
      wereShort && Math.abs(unscaled) < 2 ** 23
        ? Math.fround(unscaled / power) === value
        : Math.abs(unscaled) < 2 ** 52 && unscaled / power === value && (!wereShort || isExact);
    return isFound && put(unscaled, at);
  };
}

export function numberPut(
  values: TextValues | IntegerValues | DoubleValues,
  field: NumberField,
  bytes: Uint8Array,
): Put {
  if (values.kind === "double") return doublePut(values, field, bytes);
  if (values.kind === "text") {
    const { bytes: text, starts, ends, mark, mostFraction } = values;
    return (index, at) => putNumberText(text, starts[index], ends[index], mark, mostFraction, field, bytes, at);
  }
  const valueAt = integersOf(values);
  const put = shiftedPut(field.scale - values.scale, field, bytes);
  return (index, at) => put(valueAt(index), at);
}
