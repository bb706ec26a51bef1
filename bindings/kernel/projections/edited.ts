// The projection of an edited number to its sign, with its JS twin.

import { BAD_SIGN, NEGATIVE, NO_VALUE, type Projection } from "../kernel.js";
import { deEdit, type EditedPlan } from "../single/de-edit.js";
import { packEditedPlan } from "../wasm/columns/written-plan.js";
import { packPlan } from "../wasm/staging.js";

/** 0 below zero, 1 at zero and 2 above. The plan's digits after the first `digitCount` are an exponent's. */
export function editedSignProjection(plan: EditedPlan, digitCount: number): Projection {
  const digits = new Uint8Array(plan.places.length);
  const mantissa = digits.subarray(0, digitCount);
  return {
    kernel: "editedSign",
    length: 1,
    rowLength: 1,
    pack: () => packPlan([digitCount], packEditedPlan(plan)),
    write(bytes, at, key, to) {
      const sign = deEdit(bytes, at, plan, digits, digits.length);
      key[to] = mantissa.some(Boolean) ? (sign & NEGATIVE ? 0 : 2) : 1;
      return sign & BAD_SIGN ? NO_VALUE : 0;
    },
  };
}
