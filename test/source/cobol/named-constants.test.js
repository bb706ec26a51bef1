// Level-78 and CONSTANT entries, with their expressions.

import { describe, expect, test } from "vitest";
import { allocate, parseLayout } from "../../../bindings/index.ts";
import { errorOf, ibm } from "../../support/helpers.js";

function valueOfL(source) {
  const batch = allocate(parseLayout(`${source}\n01 OUT PIC S999 VALUE L.`, ibm, { record: "OUT" }), 1);
  batch.initialize();
  return Number(batch.read(0, "OUT"));
}

// The expected numbers are what cobc 3.1.2 displays.
describe("expressions", () => {
  test.each([
    ["20 - 2 * 3 - 4", 10, 50],
    ["2 * 3 + 4 * 5", 26, 50],
    ["(2 + 3) * 4", 20, 20],
    ["2 * (1 + 2 * 3)", 14, 18],
    ["1 + 12 / 2 / 3", 3, 2],
    ["1 - 8 / 3", -1, -2],
    ["7 / 2 * 2", 6, 6],
    ["1 - 2 - 3", -4, -4],
  ])("%s is %i in CONSTANT AS, and %i at level 78", (expression, ranked, leftToRight) => {
    expect(valueOfL(`01 L CONSTANT AS ${expression}.`)).toBe(ranked);
    expect(valueOfL(`78 L VALUE ${expression}.`)).toBe(leftToRight);
  });

  test.each([
    ["12.35-2+3", 13],
    ["2+3*4", 20],
    ["7 -2", 5],
    ["-1.5 + 3", 1],
    ["2.5 * 3 * 2", 15],
    ["7.5 / 2 * 2", 7],
    ["(1.5+1)*2", 5],
    ["2-K*4", 8],
    ["K-2+2-K", 7],
  ])("%s, with fractions or without spaces, is %i", (expression, expected) => {
    expect(valueOfL(`78 2-K VALUE 2. 78 K-2 VALUE 5. 78 L VALUE ${expression}.`)).toBe(expected);
  });

  test.each([
    ["78 Z VALUE 0. 01 R. 05 A PIC X. 78 L VALUE Z / Z.", /divide by zero/],
    ["01 R. 05 A PIC X. 78 L VALUE 'A' * 2.", /takes numbers/],
  ])("%s is refused", (source, message) => expect(errorOf(() => parseLayout(source)).message).toMatch(message));

  test("a record that uses an unreadable constant is given that cause, once", () => {
    const { errors } = errorOf(() => parseLayout("78 K VALUE 1 / 0.\n01 R PIC X(K).\n88 C VALUE K."));
    expect(errors.filter(({ item }) => item === "K")).toMatchObject([
      { line: 1, message: expect.stringMatching("divide by zero") },
    ]);
  });
});

describe("LENGTH OF", () => {
  test.each([
    ["01 R. 02 T PIC X(3) OCCURS 4. 78 L VALUE LENGTH OF T.", 12],
    ["01 R. 02 T OCCURS 4. 03 U PIC X(3) OCCURS 2. 03 V PIC X. 78 L VALUE LENGTH OF U.", 6],
    ["01 R. 02 T OCCURS 4. 03 U PIC X(3). 03 V PIC X. 78 L VALUE LENGTH OF U.", 3],
    ["01 R. 02 A PIC X(3). 01 S. 02 A PIC X(5). 78 L VALUE LENGTH OF A OF R.", 3],
    ["01 R. 02 B PIC X(6). 78 L VALUE LENGTH OF R. 02 C PIC X(3).", 6],
    ["01 R. 02 B PIC X(6). 02 G. 78 L VALUE LENGTH OF B. 03 C PIC X(3).", 6],
    ["01 R. 02 B PIC X(6). 01 L CONSTANT AS (LENGTH OF R) * 2.", 12],
  ])("%s gives %i", (source, expected) => expect(valueOfL(source)).toBe(expected));

  test("a finished group of the same record has a length", () => {
    const batch = allocate(parseLayout("01 R. 02 G. 03 B PIC X(6). 03 C PIC XXX. 02 A PIC 99 VALUE LENGTH OF G."), 1);
    batch.initialize();
    expect(batch.read(0, "A")).toBe("9");
  });

  test.each([
    ["01 S. 02 A PIC 99 VALUE LENGTH OF S. 02 B PIC X.", /length of S is not known inside it/],
    ["01 S. 02 B PIC X. 02 A PIC 99 VALUE LENGTH OF S.", /length of S is not known inside it/],
    ["01 Q. 02 A PIC X. 01 R. 02 A PIC XX. 01 S PIC 9 VALUE LENGTH OF A.", /names 2 items; qualify/],
    ["01 R. 02 A PIC Q(5). 01 S PIC 9 VALUE LENGTH OF R.", /record R has a fault/],
    ["01 R. 02 A PIC X. 02 B PIC X TYPEDEF. 01 S PIC 9 VALUE LENGTH OF R.", /record R has a fault/],
    ["01 R. 02 A PIC X. 02 B. 01 S PIC 9 VALUE LENGTH OF R.", /record R has a fault/],
    ["01 R. 02 A PIC X. 01 S PIC 9 VALUE LENGTH OF A OF Q.", /no item A OF Q/],
  ])("%s is refused", (source, message) =>
    expect(errorOf(() => parseLayout(source, ibm, { record: "S" })).message).toMatch(message),
  );
});
