// The table of powers of ten that assembly/wide.ts reads.

import { viewOf } from "../operands.js";

const LEAST_POWER = -348;
const GREATEST_POWER = 347;

let table: Uint8Array | undefined;

/** For each exponent, the power's first 128 bits, rounded down and little-endian. It is made at first use. */
export function powersOfTen(): Uint8Array {
  if (table) return table;
  table = new Uint8Array(16 * (GREATEST_POWER - LEAST_POWER + 1));
  const view = viewOf(table);
  const set = (exponent: number, bits: bigint): void => {
    view.setBigUint64(16 * (exponent - LEAST_POWER), bits, true);
    view.setBigUint64(16 * (exponent - LEAST_POWER) + 8, bits >> 64n, true);
  };
  for (let exponent = 0, power = 1n; exponent <= -LEAST_POWER; exponent++, power *= 10n) {
    const top = BigInt(Math.floor(exponent * Math.log2(10)));
    if (exponent <= GREATEST_POWER) set(exponent, (power << 127n) >> top);
    if (exponent > 0) set(-exponent, (1n << (top + 128n)) / power);
  }
  return table;
}
