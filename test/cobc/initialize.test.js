// INITIALIZE ... TO VALUE where cobc goes beyond the manuals, and the tolerance of its floats.

import { expect, test } from "vitest";
import { allocate, dialect, parseLayout } from "../../bindings/index.ts";
import { program, runCobol } from "../support/cobc.js";
import { scratchFolder, text } from "../support/helpers.js";
import { describeWith } from "../support/needs.js";

const DATA = `01 R.
05 G VALUE 'AB'. 10 A PIC X. 10 B PIC X.
05 C PIC XX VALUE 'CC'. 05 D REDEFINES C PIC XX VALUE 'DD'.
05 E PIC XX. 05 F REDEFINES E. 10 FILLER PIC X VALUE 'f'. 10 F2 PIC X VALUE '2'.
05 FILLER PIC X VALUE 'g'.
05 FILLER VALUE 'HI'. 10 H PIC X. 10 FILLER PIC X.
05 T OCCURS 2 VALUE '1K'. 10 J PIC 9. 10 K PIC X.
05 U VALUE 'UV'. 10 L PIC X VALUE 'L'. 10 M PIC X.
05 N PIC 9 VALUE 4.
01 S REDEFINES R. 05 FILLER PIC X VALUE 's'. 05 S2 PIC X VALUE '2'. 05 S3 PIC X.`;

/** The record, the field, the phrases, their options, and what cobc 3.1.2 leaves in a record of #. */
const CASES = [
  ["R", "R", "ALL TO VALUE", { toValue: "all" }, "ABCC###HI1K1KUV4"],
  ["R", "R", "WITH FILLER ALL TO VALUE", { toValue: "all", withFiller: true }, "ABCC##gHI1K1KUV4"],
  ["R", "R", "NUMERIC TO VALUE", { toValue: ["numeric"] }, "ABCC###HI1K1KUV4"],
  ["R", "R", "ALL TO VALUE THEN TO DEFAULT", { toValue: "all", toDefault: true }, "ABCC  #HI1K1KUV4"],
  ["R", "R", "", { mode: "initialize" }, "      # #0 0   0"],
  ["R", "A", "ALL TO VALUE", { toValue: "all" }, "################"],
  ["R", "D", "ALL TO VALUE", { toValue: "all" }, "##DD############"],
  ["R", "F", "ALL TO VALUE", { toValue: "all" }, "#####2##########"],
  ["R", "F", "WITH FILLER ALL TO VALUE", { toValue: "all", withFiller: true }, "####f2##########"],
  ["S", "S", "WITH FILLER ALL TO VALUE", { toValue: "all", withFiller: true }, "s2#"],
];
const folder = scratchFolder();

test.each(CASES)("gnucobol: in %s, INITIALIZE %s %s", (record, field, _, options, expected) => {
  const batch = allocate(parseLayout(DATA, dialect("gnucobol"), { record, format: "free" }), 1);
  batch.bytes.fill(0x23);
  batch.initialize({ ...options, field });
  expect(text(batch.bytes)).toBe(expected);
});

test("a VALUE under a REDEFINES is still not loaded, and a faulty one is still passed over", () => {
  const source = "01 R. 05 A PIC X VALUE 'A'. 05 B REDEFINES A PIC X VALUE 'B'. 05 C REDEFINES A PIC 9 VALUE SPACE.";
  const batch = allocate(parseLayout(source, dialect("gnucobol"), { format: "free" }), 1);
  batch.initialize({ mode: "load" });
  expect(text(batch.bytes)).toBe("A");
});

describeWith("cobc", "cobc itself", () => {
  test("stores those bytes, and unlike us takes floats that differ by a ten-millionth as equal", () => {
    const floats = "01 V. 05 X COMP-1 VALUE 1.1234567. 05 Y COMP-2 VALUE 1.1234568.";
    const steps = CASES.map(
      ([record, field, phrases]) => `MOVE ALL "#" TO R INITIALIZE ${field} ${phrases} DISPLAY ${record}`,
    );
    const procedure = `${steps.join("\n")}\nIF X = Y DISPLAY "equal".`;
    const lines = text(runCobol(folder, "values", program({ data: `${DATA}\n${floats}`, procedure }))).split("\n");
    expect(lines).toEqual([...CASES.map((each) => each.at(-1)), "equal", ""]);
    const batch = allocate(parseLayout(floats, dialect("gnucobol"), { format: "free" }), 1);
    batch.initialize();
    expect(batch.countWhere("X = Y")).toBe(0);
  });
});
