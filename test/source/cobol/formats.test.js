// How a file's reference format is decided, and what is said when it is the wrong one.

import { describe, expect, test } from "vitest";
import { dialect, parseLayout, parseLayouts } from "../../../bindings/index.ts";
import { errorOf, ibm, offsets, seeded } from "../../support/helpers.js";

const lines = (...each) => each.join("\n");
const card = (text, tag = "", sequence = "") => `${sequence.padEnd(7)}${text}`.padEnd(72) + tag;
const clean = (source, options, rules = ibm) => {
  const layout = parseLayout(source, rules, options);
  expect(layout.warnings).toEqual([]);
  return offsets(layout);
};

const PROGRAM = [
  "IDENTIFICATION DIVISION.",
  "PROGRAM-ID. PAY.",
  "ENVIRONMENT DIVISION.",
  "CONFIGURATION SECTION.",
  "SOURCE-COMPUTER.",
  "    IBM-370.",
  "OBJECT-COMPUTER.",
  "    IBM-370.",
  "DATA DIVISION.",
  "WORKING-STORAGE SECTION.",
  "01  R PIC X(3).",
];

describe("columns 73 to 80 of fixed-format source", () => {
  test("are ignored after a picture that ends in column 72", () => {
    const source = lines(card("01 R."), `${"05 A PIC X(5)".padStart(72)}CHG1`, card("VALUE SPACES."));
    expect(clean(source)).toBe("R@0+5 A@0+5");
  });

  test.each(["", "000100"])("are ignored in a program of short lines, with sequence area %j", (sequence) =>
    expect(clean(lines(...PROGRAM.map((line) => card(line, "PAYROLL1", sequence))))).toBe("R@0+3"),
  );

  test("are ignored whatever they hold, and wherever the text ends", () => {
    const random = seeded(72);
    const tags = [
      "CHG1",
      "9",
      "99.",
      "COMP-3",
      "VALUE",
      "SYNC",
      "(3)",
      "'",
      "X.",
      "01 B.",
      "*>",
      "OCCURS 2",
      "12345678",
    ];
    const entries = ["01 R.", "05 A PIC 9(5)", "VALUE 1.", "05 B", "PIC XX", "VALUE 'a'", ".", "05 C PIC 99."];
    for (let round = 0; round < 300; round++) {
      const cards = entries.map((text, index) =>
        card(random(2) ? text.padStart(65) : text, random(3) ? random.pick(tags) : "", `00${index}000`),
      );
      expect(clean(lines(...cards)), lines(...cards)).toBe("R@0+9 A@0+5 B@5+2 C@7+2");
    }
  });

  test("are ignored on a directive", () => {
    const source = [">>DEFINE N AS 2", ">>IF N = 2", "01 R PIC XX.", ">>ELSE", "01 R PIC X.", ">>END-IF"];
    expect(clean(lines(...source.map((line) => card(line, "TAG00001"))))).toBe("R@0+2");
  });

  test("do not hide a real fault", () => {
    const source = lines(...[...PROGRAM, "01 S PIC 9 COMP3."].map((line) => card(line, "PAYROLL1")));
    expect(parseLayouts(source).errors).toMatchObject([{ item: "S", line: 12 }]);
  });
});

test("a file with both tags and entries past column 72 is read with a warning", () => {
  const source = lines(card("01 R.", "00000010"), card("05 A PIC S9(3)", "  COMP-3."), card("05 B PIC X.", "00000030"));
  const layout = parseLayout(source);
  expect([offsets(layout), layout.warnings]).toMatchObject(["R@0+3 A@0+2 B@2+1", [{ line: 2, column: 73 }]]);
});

test.each([
  ["GCobol >>SOURCE FORMAT IS FREE", "01 R. 05 A PIC X."],
  ['      $SET SOURCEFORMAT"FREE"', "01 R. 05 A PIC X."],
  ["000100 >>SOURCE VARIABLE", `000200 01 R. ${" ".repeat(80)}05 A PIC X.`],
  ["?ANSI", card("01 R. 05 A PIC X.", "TAG", "000100")],
])("%s names the format", (directive, text) =>
  expect(clean(lines(directive, text), {}, dialect("microfocus"))).toBe("R@0+1 A@0+1"),
);

test.each(["COPY A1.", "COPY A05.", "COPY AD1.", "COPY A-1.", " COPY A1.", "copy a1."])(
  "a member whose whole text is %j is read",
  (text) => {
    const resolve = ({ name }) => (name === "OUTER" ? text : "05 A PIC X(4).");
    expect(clean("01 R. 05 K PIC X. COPY OUTER.", { resolve })).toBe("R@0+5 K@0+1 A@1+4");
  },
);

test.each([
  ["78 N VALUE 2\n   * 3.", 6],
  ["01 N CONSTANT AS 12\n/ 2\n** 2.", 3],
  ["78 N VALUE 2.\n   * 3 is a comment.", 2],
])("an operator may start a line of %j", (constant, length) =>
  expect(clean(`${constant}\n01 R PIC X(N).`, {}, dialect("gnucobol"))).toBe(`R@0+${length}`),
);

test("a short copybook that parses with and without its first columns keeps them", () =>
  expect(clean("       05 A PIC 999\nCOMP-3\n       VALUE 1.")).toBe("A@0+2"));

describe("an error that another format would cure names the flag", () => {
  test.each([
    ["free", lines(...PROGRAM.map((line) => card(line, "PAYROLL1")), card("01 S PIC X.")), "fixed"],
    ["fixed", "01 RECORD-1.\n  05 FIELD-1 PIC X.", "free"],
    ["fixed", "01 R.", "free"],
    [undefined, lines("       >>SOURCE FIXED", card("01 R PIC X(9) VALUE", "   'abcdefghi'.")), "free"],
  ])("forced %s", (format, source, cure) =>
    expect(errorOf(() => parseLayout(source, ibm, { format })).advice).toEqual([{ sourceFormat: cure }]),
  );

  test("and no other does", () =>
    expect(errorOf(() => parseLayout("01 R.\n  05 A PIC 9 WRONG.")).message).not.toMatch("source-format"));
});

describe("programs", () => {
  const program = (name, data, ...before) => [
    ...before,
    "IDENTIFICATION DIVISION.",
    `PROGRAM-ID. ${name}.`,
    ...data,
    "PROCEDURE DIVISION.",
    "    DISPLAY 'it''s",
  ];
  const data = (...entries) => ["DATA DIVISION.", "WORKING-STORAGE SECTION.", ...entries];
  const read = (...each) => parseLayouts(lines(...each.map((line) => card(line))));

  test("the procedure division may start in a member", () => {
    const source = "01 R. 05 A PIC X.\nCOPY PD.\nMOVE SPACE TO R.\nCOPY GONE.";
    expect(clean(source, { resolve: ({ name }) => (name === "PD" ? "PROCEDURE DIVISION." : undefined) })).toBe(
      "R@0+1 A@0+1",
    );
  });

  test("each has its own PROCESS options, or else those of the one before", () => {
    const { layouts, errors } = read(
      ...program("A", data("77 A PIC X."), "PROCESS TRUNC(BIN)"),
      "END PROGRAM A.",
      ...program("B", data("01 B PIC X."), "PROCESS APOST"),
      "END PROGRAM B.",
      ...program("C", data("01 C PIC X.")),
      "END PROGRAM C.",
      "//GO.SYSIN DD *",
    );
    expect(errors).toEqual([]);
    expect(layouts.map(({ name, dialect: { trunc, quote } }) => [name, trunc, quote])).toEqual([
      ["A", "bin", undefined],
      ["B", undefined, "apost"],
      ["C", undefined, "apost"],
    ]);
  });

  test("one with no procedure division may come before another", () => {
    const first = ["ID DIVISION.", "PROGRAM-ID. A.", ...data("01 A. 05 F PIC X."), "END PROGRAM A."];
    const { layouts, errors } = read(...first, ...program("B", data("01 B PIC XX."), "PROCESS APOST"));
    expect([layouts.map(offsets), layouts.flatMap(({ warnings }) => warnings), errors]).toEqual([
      ["A@0+1 F@0+1", "B@0+2"],
      [],
      [],
    ]);
  });

  test.each(["REMARKS. THE PROCEDURE DIVISION IS SHORT.", "AUTHOR. SEE THE FILE SECTION.", "SECURITY. NO PERIOD"])(
    "%s is a comment entry",
    (comment) =>
      expect(read(...program("A", [comment, ...data("01 A PIC X.")])).layouts).toMatchObject([{ warnings: [] }]),
  );

  test("an entry that lost its level number starts no program", () =>
    expect(errorOf(() => parseLayout("01 R. 05 A PIC X. ID PIC X. 05 B PIC X.")).code).toBe("SYNTAX"));

  test("a contained one has the SPECIAL-NAMES of the outer one", () => {
    const comma = ["ENVIRONMENT DIVISION.", "SPECIAL-NAMES. DECIMAL-POINT IS COMMA."];
    const { layouts } = read(...program("A", comma), ...program("B", data("01 B PIC 9V9 VALUE 1,5.")));
    expect(layouts[0].fields[0].value).toEqual({ kind: "number", text: "1.5" });
  });

  test.each([
    "MOVE A TO B.\nPERFORM C.",
    "       A-PARA.\n           IF A = 1\n              COPY GONE.\n           END-IF.",
  ])("a member with statements only declares no data", (source) =>
    expect(errorOf(() => parseLayout(source)).code).toBe("NO_DATA"),
  );
});
