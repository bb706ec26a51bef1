// Conditional compilation, and the compiler options that a source gives itself.

import { describe, expect, test } from "vitest";
import { codePage } from "../../../bindings/encoding/code-page.ts";
import { dialect, parseLayout, parseLayouts } from "../../../bindings/index.ts";
import { errorOf, hex, ibm, image } from "../../support/helpers.js";

const gnucobol = dialect("gnucobol");
const microfocus = dialect("microfocus");
const hp = dialect("hp");
/** A bar between spaces parts the lines. */
const source = (text) => text.replaceAll(" | ", "\n");
const load = (text, rules, options) => parseLayout(source(text), rules, options);

/** The names of the items that are left in. */
function chosen(text, rules, defines) {
  const entries = text.replace(/(?<=^|\| )[a-z](?= \||$)/g, (name) => ` 05 ${name} PIC X.`);
  const { fields, warnings } = load(` 01 R. 05 FILLER PIC X. | ${entries}`, rules, { defines });
  expect(warnings).toEqual([]);
  return fields
    .slice(2)
    .map(({ name }) => name)
    .join("");
}

describe("conditional compilation", () => {
  test("chooses a constant by the pointer size", () => {
    const text =
      "01 A POINTER. | >>IF P64 IS SET | 01 N CONSTANT AS 18. | >>ELSE | 01 N CONSTANT AS 8. | >>END-IF | 01 R PIC 9(N) COMP-5.";
    const lengths = [8, 4].map((pointerSize) => load(text, dialect("gnucobol", { pointerSize }), { record: "R" }));
    expect(lengths).toMatchObject([
      { length: 8, warnings: [] },
      { length: 4, warnings: [] },
    ]);
  });

  test.each([
    ["N = 3", true],
    ["N IS NOT EQUAL TO 3", false],
    ["N GREATER THAN OR EQUAL TO 3.0", true],
    ["N <> 3", false],
    ["(N + 1) * 2 = 8", true],
    ["N ** 2 < 10", true],
    ["T = 'ab' AND (N < 3 OR NOT N > 3)", true],
    ["N = 1 OR N = 3 AND T = 'x'", false],
    ["GONE IS DEFINED AND GONE > 1", false],
    ["GONE NOT DEFINED", true],
    ["ON-FLAG", true],
    ["OFF-FLAG", false],
    ["ON-FLAG = B'1'", true],
    ["IGY-LP = 32", true],
    ["NOTRUNC SET", false],
  ])(">>IF %s", (condition, holds) => {
    const defines = ["n=3", "T=ab", "ON-FLAG", "OFF-FLAG=B'0'"];
    expect(chosen(`>>IF ${condition} | a | >>ELSE | b | >>END-IF | c`, ibm, defines)).toBe(holds ? "ac" : "bc");
  });

  test.each([
    [1, "a"],
    [2, "b"],
    [4, "b"],
    [5, "c"],
  ])(">>EVALUATE, >>ELIF and $ELIF take one branch for %i", (value, expected) => {
    for (const text of [
      ">>EVALUATE N | >>WHEN 1 | a | >>WHEN 1 THRU 4 | b | >>WHEN OTHER | c | >>END-EVALUATE",
      ">>EVALUATE TRUE | >>WHEN N < 2 | a | >>WHEN N < 5 | b | >>WHEN OTHER | c | >>END-EVALUATE",
      ">>IF N < 2 | a | >>ELIF N < 5 | b | >>ELSE | c | >>END-IF",
      "$IF N < 2 | a | $ELIF N < 5 | b | $ELSE | c | $END",
    ])
      expect(chosen(text, microfocus, [`N=${value}`]), text).toBe(expected);
  });

  test("nothing in a branch that is left out counts", () => {
    const left =
      ">>DEFINE X AS 1 | $SET IBMCOMP | COPY GONE. | 'open | >>IF ? | a | >>ELSE | b | >>END-IF | PROCEDURE DIVISION.";
    expect(chosen(`>>IF 1 = 2 | ${left} | >>END-IF | >>IF X NOT DEFINED | c | >>END-IF`, ibm)).toBe("c");
  });

  test.each([
    [">>DEFINE N AS 1 + 1", [], "a"],
    [">>DEFINE N AS 1", ["N=2"], "a"],
    [">>DEFINE N AS 1 OVERRIDE", ["N=2"], ""],
    [">>DEFINE N AS PARAMETER", ["N=2"], "a"],
    [">>DEFINE N AS PARAMETER", [], "b"],
    ["CBL DEFINE(N=2) | >>DEFINE N AS PARAMETER", [], "a"],
    [">>DEFINE N AS 2 | >>DEFINE N OFF", [], "b"],
  ])("%s with %j", (text, defines, expected) =>
    expect(chosen(`${text} | >>IF N NOT DEFINED | b | >>ELIF N = 2 | a | >>END-IF`, ibm, defines)).toBe(expected),
  );

  test.each([
    ["$SET CONSTANT N 3", []],
    ["$SET NOLIST CONSTANT N(3) CONSTANT M'x'", []],
    [">>DEFINE CONSTANT N AS 3", []],
    [">>DEFINE V AS 3 | 01 N CONSTANT FROM V.", []],
    ["$SET CONSTANT N 9", ["N=3"]],
    ["*> none", ["N=3"]],
  ])("%s with %j gives entries a constant", (text, defines) =>
    expect(load(`${text} | 01 R. 05 A PIC X(N) OCCURS N.`, microfocus, { defines }).length).toBe(9),
  );

  test("$IF knows a level-78 constant, but not in GnuCOBOL", () => {
    const text = "78 L VALUE 1. | $IF L DEFINED | a | $ELSE | b | $END";
    expect([chosen(text, microfocus), chosen(text, gnucobol)]).toEqual(["a", "b"]);
  });

  test("a member sees the variables, and may set them", () => {
    const resolve = () => source(">>IF SEEN NOT DEFINED | >>DEFINE SEEN AS 1 | 05 A PIC X. | >>END-IF");
    expect(load("01 R. COPY M. COPY M.", ibm, { resolve }).length).toBe(1);
  });

  test.each([
    ["?IF 1 | a | ?ENDIF 1 | ?IFNOT 1 | b | ?ENDIF 1", [], "b"],
    ["?IF 1 | a | ?ENDIF 1 | ?IFNOT 1 | b | ?ENDIF 1", ["1"], "a"],
    ["?SETTOG 1, 3 | ?IF 3 | a | ?IF 2 | b | ?ENDIF 2 | c | ?ENDIF 3", [], "ac"],
    ["?SETTOG | ?RESETTOG (2) | ?NOLIST; IF 15 | a | ?ENDIF 15 | ?IF 2 | b | ?ENDIF 2", [], "a"],
  ])("%s with %j", (text, defines, expected) => expect(chosen(text, hp, defines)).toBe(expected));

  test("a variable that nothing defines is a warning that names the flag", () =>
    expect(load("01 R. | >>IF WIDE = 1 | 05 A PIC XX. | >>ELSE | 05 A PIC X. | >>END-IF", ibm)).toMatchObject({
      length: 1,
      warnings: [{ code: "UNKNOWN_NAME", line: 2, message: expect.stringMatching("WIDE.*options.defines") }],
    }));

  test.each([
    [">>ELSE", /has no >>IF before/],
    [">>WHEN 1", /has no >>EVALUATE before/],
    ["$IF 1 = 1", /has no \$END/],
    [">>IF 1 = | >>END-IF", /expected a constant/],
    [">>IF 1 = 1 | >>ELSE IF 2 = 2 | >>END-IF | >>DEFINE", /expected a name/],
    ["?IF 1 | ?ENDIF 2", /expected \?ENDIF 1/],
  ])("%s spoils its record", (text, message) =>
    expect(errorOf(() => load(` 01 R. 05 A PIC X. | ${text}`, ibm)).message).toMatch(message),
  );
});

describe("compiler options", () => {
  const loaded = (text, rules) => hex(image(source(text), rules, { mode: "load" }));

  test.each([
    ["$SET IBMCOMP | 01 R PIC 9(5) COMP VALUE 1.", microfocus, "00000001"],
    ["$SET IBMCOMP NOIBMCOMP | 01 R PIC 9(5) COMP VALUE 1.", microfocus, "000001"],
    ['$SET SIGN"EBCDIC" | 01 R PIC S9 VALUE -1.', microfocus, "4A"],
    ["$SET CHARSET(EBCDIC) | 01 R. 05 A PIC S9 VALUE -1. 05 B PIC X.", microfocus, "D100"],
    ['$SET DEFAULTBYTE"48" | 01 R PIC X.', microfocus, "30"],
    ["$SET UNICODE(PORTABLE) | 01 R PIC N VALUE N'A'.", microfocus, "0041"],
    ["CBL APOST | 01 R PIC X VALUE QUOTE.", ibm, "7D"],
    ["       PROCESS RENT,TRUNC(BIN) | 01 R PIC 9 COMP VALUE 300.", ibm, "012C"],
    ["CBL CICS('COBOL3,APOST'),CP(273) | 01 R. 05 A PIC X VALUE '@'. 05 B PIC X VALUE QUOTE.", ibm, "B57F"],
    ["CBL NSYMBOL(DBCS) | 01 R PIC NN VALUE SPACE.", ibm, "40404040"],
    ["CBL LP(64) | 01 R POINTER VALUE NULL.", ibm, "00".repeat(8)],
    ["CBL CURRENCY('F') | 01 R PIC F9 VALUE 'F1'.", ibm, "C6F1"],
    ["?BLANK | 01 R PIC XX.", hp, "2020"],
    ["?SYMBOLS, PORT | 01 R. 05 A PIC X. 05 B PIC 9 COMP VALUE 1.", hp, "000001"],
  ])("%s", (text, rules, bytes) => {
    expect(load(text, rules).warnings).toEqual([]);
    expect(loaded(text, rules)).toBe(bytes);
  });

  test.each([
    [
      "CBL ARITH(COMPAT),NUMPROC(PFD),NUMCLS(ALT),NOZWB",
      ibm,
      { arith: "compat", numproc: "pfd", numcls: "alt", zwb: false },
    ],
    ['$SET ODOSLIDE NOTRUNC COMP-5"1"', microfocus, { odoSlide: true, trunc: "bin", comp5: 1 }],
  ])("%s is saved with the layout", (text, rules, settings) =>
    expect(load(`${text} | 01 R PIC X.`, rules).dialect).toMatchObject(settings),
  );

  test("NSYMBOL(DBCS) makes PICTURE N and its literals DBCS", () => {
    const [field] = load("CBL NS(DBCS) | 01 R PIC N VALUE N''.", ibm).fields;
    expect(field).toMatchObject({ type: "dbcs", value: { class: "dbcs" } });
  });

  test("the caller's own win, without a warning", () => {
    const given = dialect("ibm", { codePage: "037", trunc: "std" });
    expect(load("CBL CODEPAGE(273),TRUNC(BIN),APOST | 01 R PIC X.", given)).toMatchObject({
      dialect: { codePage: "037", trunc: "std", quote: "apost" },
      warnings: [],
    });
  });

  test("EBCDIC source is read in the code page that it names", () => {
    const bytes = codePage("273").encode("       CBL CODEPAGE(273)\n       01 R PIC X VALUE 'Ä'.\n");
    expect(parseLayout(bytes).fields[0].value.text).toBe("Ä");
  });

  test.each([
    ["CBL LIST,MAP,OPT(2),SQL('ATTACH(CAF)')", ibm, []],
    [">>TURN EC-ALL CHECKING ON | $SET ANIM DIALECT(MF)", microfocus, []],
    ["$SET IBMCOMP", ibm, [/IBMCOMP is not applied: the dialect ibm has no/]],
    ['$SET DIALECT"ENTCOBOL" COMP1(BINARY)', microfocus, [/DIALECT/, /COMP1/]],
    ["$SET DEFAULTBYTE(255)", microfocus, [/from 0 to 254/]],
    ["CBL CODEPAGE(99999)", ibm, [/unknown code page/]],
  ])("only what could change bytes and is not applied is a warning: %s", (text, rules, messages) =>
    expect(load(`${text} | 01 R PIC X.`, rules).warnings).toMatchObject(
      messages.map((message) => ({ message: expect.stringMatching(message) })),
    ),
  );

  test("one that is set inside a record applies from the next", () => {
    const text = "01 R. 05 A PIC 9 COMP. | $SET IBMCOMP | 05 B PIC 9 COMP. | 01 S PIC 9 COMP.";
    expect(parseLayouts(source(text), microfocus).layouts).toMatchObject([
      { length: 2, warnings: [{ rule: "late-option" }] },
      { length: 2, warnings: [] },
    ]);
  });
});
