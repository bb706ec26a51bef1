// Numbers that a program printed from a double, which has fewer digits than a field may have.

import { fail } from "../../errors.js";
import { shown } from "../rows.js";

/** More digits than any item has. Such a number is refused for that. */
const TOO_GREAT = 1e99;

/** Refuses 1.2345678901234568e17: only a double is printed so, and from 2 ** 53 on, it stands for many numbers. */
export function checkedDigits(number: string): string {
  const [, mantissa] = /^\s*[+-]?([\d.]{1,18})e/i.exec(number) ?? [];
  const size = mantissa ? Math.abs(Number(number)) : 0;
  if (!(size > Number.MAX_SAFE_INTEGER && size < TOO_GREAT)) return number;
  return fail(
    "INVALID_VALUE",
    `${shown(number)} has lost its last digits, as it does in a float; save it as a decimal`,
  );
}
