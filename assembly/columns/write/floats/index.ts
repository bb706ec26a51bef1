// Text, integers and doubles into floats: IEEE, hexadecimal, and the digits of an external one.

import { Divisors, digitsOf, setDivisors, TEN_TO_16 } from "../digits";
import { DOUBLES, fieldOf, isNullText, NOWHERE, Run } from "../run";
import { FloatField, putDecimal, putDouble, UNSAFE_INTEGER } from "./binary";
import { Decimal, readDecimal } from "./decimal";

export function storeFloats(run: Run, format: FloatField): u32 {
  const decimal = changetype<Decimal>(run.room);
  const powers = run.table;
  let left: u32 = 0;
  for (let index: u32 = 0; index < run.count; index++) {
    const field = inline.always(fieldOf(run, index));
    if (field == NOWHERE || inline.always(isNullText(run, index))) continue;
    if (run.kind == DOUBLES) {
      const value = load<f64>(run.values + 8 * index);
      if (inline.always(putDouble(field, format, value))) continue;
      if (abs(value) >= UNSAFE_INTEGER) {
        store<u32>(run.leftovers + 4 * left++, index);
        continue;
      }
    }
    if (!inline.always(readDecimal(run, index, decimal)) || !inline.always(putDecimal(field, format, decimal, powers)))
      store<u32>(run.leftovers + 4 * left++, index);
  }
  return left;
}

/**
 * A row for ../edited: the number's first 16 digits, then 16 lanes that start with two of exponent, then a byte with 1
 * for a minus and 2 for a negative exponent. Returns false if the exponent has more digits.
 */
function putMantissa(row: usize, wholeDigits: i32, decimal: Decimal, divisors: Divisors): bool {
  let digits = decimal.digits;
  let exponent = digits ? decimal.exponent + 16 - wholeDigits : 0;
  for (; digits >= TEN_TO_16; digits /= 10) exponent++;
  for (; digits - 1 < TEN_TO_16 / 10_000 - 1; digits *= 10_000) exponent -= 4;
  const lacksTwo = digits - 1 < TEN_TO_16 / 100 - 1;
  digits *= select<u64>(100, 1, lacksTwo);
  const lacksOne = digits - 1 < TEN_TO_16 / 10 - 1;
  digits *= select<u64>(10, 1, lacksOne);
  exponent -= 2 * i32(lacksTwo) + i32(lacksOne);
  const size = <u32>abs(exponent);
  v128.store(row, inline.always(digitsOf(digits, divisors)));
  store<u16>(row, (size / 10) | ((size % 10) << 8), 16);
  store<u8>(row, (decimal.isNegative & u32(digits != 0)) + 2 * u32(exponent < 0), 32);
  return size <= 99;
}

/** `format` is the address of the number of digits that the mantissa has before its point. */
export function storeMantissas(run: Run, format: usize): u32 {
  const divisors = changetype<Divisors>(run.room);
  const decimal = changetype<Decimal>(run.room + offsetof<Divisors>());
  const wholeDigits = load<i32>(format);
  setDivisors(divisors);
  let left: u32 = 0;
  for (let index: u32 = 0; index < run.count; index++) {
    const row = inline.always(fieldOf(run, index));
    if (row == NOWHERE || inline.always(isNullText(run, index))) continue;
    if (
      !inline.always(readDecimal(run, index, decimal)) ||
      !inline.always(putMantissa(row, wholeDigits, decimal, divisors))
    )
      store<u32>(run.leftovers + 4 * left++, index);
  }
  return left;
}
