// Decimal text into packed fields of every size and scale, against a naive reference.

import { expect, test } from "vitest";
import { BACKENDS, hex, ibm, seeded } from "../../support/helpers.js";
import { encoded } from "./helpers.js";

/** The field's bytes in hex, or nothing if the text is no number or does not fit. */
function packedOf(text, whole, scale, isSigned) {
  const match = /^([+-]?)0*(\d*)(?:\.(\d*?)0*)?$/.exec(text);
  if (!match) return undefined;
  const [, sign, before, after = ""] = match;
  const isNegative = sign === "-" && before + after !== "";
  if (before.length > whole || after.length > scale || (isNegative && !isSigned)) return undefined;
  const signNibble = isSigned ? "CD"[Number(isNegative)] : "F";
  return (before + after.padEnd(scale, "0")).padStart((whole + scale) | 1, "0") + signNibble;
}

function randomText(next, whole, scale) {
  const alphabet = next.pick(["0123456789", "0123456789", "0", "09"]);
  const digits = (most) => Array.from({ length: 1 + next(most) }, () => next.pick(alphabet)).join("");
  const text = next.pick(["", "", "-", "+"]) + digits(whole + 1) + (next(4) ? `.${digits(scale + 1)}` : "");
  if (next(8)) return text;
  // The neighbours of the digits.
  const at = next(text.length);
  return text.slice(0, at) + next.pick(["/", ":"]) + text.slice(at + 1);
}

test.each(BACKENDS)("each text is stored exactly or rejected, on %s", async (backend) => {
  const next = seeded(5);
  const nines = (count) => "9".repeat(count);
  for (let digits = 1; digits <= 18; digits++) {
    for (let scale = 0; scale <= digits; scale++) {
      const [whole, isSigned] = [digits - scale, next(3) > 0];
      const source = `01 R. 05 N PIC ${isSigned ? "S" : ""}${nines(whole)}V${nines(scale)} COMP-3. 05 E PIC X VALUE '9'.`;
      const texts = Array.from({ length: 60 }, () => randomText(next, whole, scale));
      const options = { backend, format: "csv", decimalMark: "point", onInvalid: "reject" };
      const { bytes } = await encoded(source, `N\n${texts.join("\n")}\n`, options, ibm);
      const expected = texts.flatMap((text) => packedOf(text, whole, scale, isSigned) ?? []);
      expect(hex(bytes), source).toBe(expected.map((field) => `${field}F9`).join(""));
    }
  }
});
