// Between floats and decimal digits: binary floats to their shortest text, and external floats to doubles or to text.

import { BAD_SIGN, clearDigits, NEGATIVE } from "../../../number";
import { binaryExponentOf, powerAt } from "../../../wide";
import { deEdit, EditedPlan, NEGATIVE_EXPONENT } from "../../de-edit";
import { scaleToOdd, shortestDouble, shortestHexadecimal, shortestShort } from "../../shortest";
import { digitsOf, joinDigits, SIXTEEN_DIGITS } from "../digits";
import { AS_TEXT, endText, Field } from "../field";
import { FloatField, floatFlags, nearestValue, wordAt } from "../floats";
import { storePlain, storeScientific, storeSign } from "./layout";

@unmanaged
class FloatTextField extends FloatField {
  powers: usize;
  /** Room for 64 digits. */
  scratch: usize;
}

function significantLanes(digits: v128): u32 {
  return i8x16.bitmask(i8x16.gt_s(digits, i8x16.splat(0)));
}

/** Only a double ever has an exponent, and where `String(number)` gives it one. */
function storeShortest(field: FloatTextField, word: u64, out: usize): usize {
  const isDouble = field.length == 8 && !field.hexadecimal;
  let found: v128;
  if (field.hexadecimal) found = shortestHexadecimal(word, 8 * field.length - 8, field.powers);
  else found = isDouble ? shortestDouble(word, field.powers) : shortestShort(word, field.powers);
  const number = <u64>i64x2.extract_lane(found, 0);
  const upper = <u32>(number / SIXTEEN_DIGITS);
  const lower = inline.always(digitsOf(number - upper * SIXTEEN_DIGITS));
  store<u16>(field.scratch, (upper / 10) | ((upper % 10) << 8));
  v128.store(field.scratch, lower, 2);
  const significant = (significantLanes(lower) << 2) | u32(upper >= 10) | (u32(upper % 10 != 0) << 1);
  const first = <i32>ctz(significant);
  const count = 32 - <i32>clz(significant) - first;
  const whole = 18 - first + <i32>i64x2.extract_lane(found, 1);
  const digits = field.scratch + first;
  out = storeSign(<i64>word < 0, out);
  if (isDouble && (whole > 21 || whole <= -6)) return storeScientific(digits, count, whole - 1, out);
  return storePlain(digits, count, whole, out);
}

export function readFloatTexts(field: FloatTextField, starts: usize, ends: usize, count: u32): u32 {
  let seen: u32 = 0;
  let out = field.values;
  for (let index: u32 = 0; index < count; index++) {
    const at = load<u32>(starts + 4 * index) + field.offset;
    const word = inline.always(wordAt(field, at));
    const value = inline.always(nearestValue(field, word));
    const flags = inline.always(floatFlags(field, at, load<i32>(ends + 4 * index), value));
    if (!flags && value == 0) store<u8>(out++, 0x30);
    else if (!flags) out = storeShortest(field, word, out);
    store<u8>(field.flags + index, flags);
    endText(field, index, out);
    seen |= flags;
  }
  return seen;
}

@unmanaged
class ExternalFloatField extends Field {
  plan: EditedPlan;
  /** The mantissa's. */
  scale: i32;
  exponentDigits: i32;
  valueBytes: u32;
  powers: usize;
  scratch: usize;
}

/** The product has more bits than a double, and its last says if any were dropped, so converting it rounds rightly. */
function nearestDouble(mantissa: u64, tens: i32, powers: usize): f64 {
  if (mantissa == 0) return 0;
  const zeros = clz(mantissa);
  const twos = reinterpret<f64>((<i64>binaryExponentOf(tens) + 1 - zeros + 1023) << 52);
  return <f64>scaleToOdd(mantissa << zeros, powerAt(powers, tens)) * twos;
}

/** The text keeps the mantissa's trailing zeros. Preconditions: at most 16 digits, and 2 of exponent. */
export function readExternalFloats(field: ExternalFloatField, starts: usize, ends: usize, count: u32): u32 {
  const digitsEnd = field.scratch + 32;
  const mantissaAt = digitsEnd - field.exponentDigits - 16;
  let seen: u32 = 0;
  let out = field.values;
  clearDigits(field.scratch, 32);
  for (let index: u32 = 0; index < count; index++) {
    const at = load<u32>(starts + 4 * index) + field.offset;
    const signs = deEdit(at, field.plan, digitsEnd);
    const digits = v128.load(mantissaAt);
    const exponent = <i32>load<u8>(digitsEnd - 1) + 10 * (field.exponentDigits - 1) * <i32>load<u8>(digitsEnd - 2);
    const tens = (signs & NEGATIVE_EXPONENT ? -exponent : exponent) - field.scale;
    const mantissa = inline.always(joinDigits(digits));
    const flags = floatFlags(field, at, load<i32>(ends + 4 * index), signs & BAD_SIGN ? F64.NaN : <f64>mantissa);
    const isNegative = (signs & NEGATIVE) != 0 && mantissa != 0;
    if (field.valueBytes == AS_TEXT) {
      const first = <i32>ctz(significantLanes(digits) | 0x8000);
      const whole = 16 - first + (mantissa ? tens : min(tens, 0));
      if (!flags) out = storePlain(mantissaAt + first, 16 - first, whole, storeSign(isNegative, out));
      endText(field, index, out);
    } else {
      const size = nearestDouble(mantissa, tens, field.powers);
      store<f64>(field.values + 8 * index, flags ? 0 : isNegative ? -size : size);
    }
    store<u8>(field.flags + index, flags);
    seen |= flags;
  }
  return seen;
}
