// The tables through which assembly/variable/counters.ts reads a counter of any number format.

import type { Counter } from "../kernel-variable.js";
import { approximate } from "../single/read-number.js";
import { packWords } from "./staging.js";

/** The most bytes of a counter that `placeBehind` reads, and so the fewest tables. */
export const SHORT_COUNTER_BYTES = 4;
const MINUS = 2 ** 31;

export function sharesFit({ format, max }: Counter): boolean {
  return format.length * (max + 1) < MINUS;
}

/** What one byte adds to a count, given the value that the counter has with that byte and zeros elsewhere. */
function shareOf(value: number, max: number): number {
  if (Object.is(value, -0)) return MINUS;
  return value >= 0 && value <= max ? value : max + 1;
}

const tablesByCounter = new WeakMap<Counter, Uint8Array>();

export function tablesOf(counter: Counter): Uint8Array {
  let tables = tablesByCounter.get(counter);
  if (tables) return tables;
  const { format, zero, max } = counter;
  const shares = new Array<number>(Math.max(SHORT_COUNTER_BYTES, format.length) * 256).fill(0);
  for (let at = 0; at < format.length; at++) {
    const bytes = zero.slice();
    for (let byte = 0; byte < 256; byte++) {
      bytes[at] = byte;
      shares[256 * at + byte] = shareOf(approximate(bytes, 0, format), max);
    }
  }
  tables = packWords(shares);
  tablesByCounter.set(counter, tables);
  return tables;
}
