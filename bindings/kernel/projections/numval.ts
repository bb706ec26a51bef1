// The projection of a number that the option `as` reads as NUMVAL would, with its JS twin.

import {
  BAD_SIGN,
  INVALID,
  NEGATIVE,
  NO_VALUE,
  type NumberFormat,
  type Projection,
  UNORDERED_FLAG,
  ZERO_FLAG,
} from "../kernel.js";
import { BLANK, deEdit, type EditedPlan, type NumvalPlan, numval } from "../single/de-edit.js";
import { decodeDigits } from "../single/read-number.js";
import { packEditedPlan, packNumvalPlan } from "../wasm/columns/written-plan.js";
import { MODULE } from "../wasm/modules/project-held.generated.js";
import { packFormat, packPlan } from "../wasm/staging.js";

/** The declared item, which is tried first. `shift` zeros bring its digits to the plan's scale. */
export interface Declared {
  readonly format?: NumberFormat;
  readonly edited?: EditedPlan;
  readonly shift: number;
}

/** As `digitsProjection`, with the plan's digits. A blank has no order, but is not invalid. Zero gets ZERO_FLAG. */
export function numvalProjection(plan: NumvalPlan, { format, edited, shift }: Declared): Projection {
  const { precision } = plan;
  const digits = new Uint8Array(precision);
  function declaredSign(bytes: Uint8Array, at: number): number {
    if (edited) return deEdit(bytes, at, edited, digits.fill(0), precision - shift);
    const order = format ? decodeDigits(bytes, at, format, digits, precision - shift) : INVALID;
    return order === INVALID ? BAD_SIGN : order & NEGATIVE;
  }
  return {
    kernel: "numval",
    module: MODULE,
    length: 1 + precision,
    rowLength: 1 + precision,
    pack() {
      const declared = edited ? packEditedPlan(edited) : format ? packFormat(format) : new Uint8Array(0);
      return packPlan([+!!format, +!!edited, shift, 16 + declared.length], declared, packNumvalPlan(plan));
    },
    write(bytes, at, key, to) {
      let sign = declaredSign(bytes, at);
      if (sign & BAD_SIGN) sign = numval(bytes, at, plan, digits.fill(0), precision);
      const isZero = !digits.some(Boolean);
      const flip = !isZero && sign & NEGATIVE ? -1 : 0;
      key[to] = 2 + flip;
      for (let index = 0; index < precision; index++) key[to + 1 + index] = digits[index] ^ flip;
      if (sign & (BAD_SIGN | BLANK)) return sign & BAD_SIGN ? NO_VALUE : UNORDERED_FLAG;
      return isZero ? ZERO_FLAG : 0;
    },
  };
}
