// The figurative-constant pages of IBM, Micro Focus and HP, rule by rule.

import { describe, expect, test } from "vitest";
import "../../bindings/encoding/tables/939.ts";
import { all, dialect, HIGH_VALUES, item, NULL, resolveConstant, SPACES, ZERO } from "../../bindings/index.ts";
import { ascii, errorOf, filled, fromHex, hex, ibm, ibmText, initial, text } from "../support/helpers.js";

const microfocus = dialect("microfocus");
const hp = dialect("hp");
const shown = (constant, rules, context, declaration) =>
  text(resolveConstant(constant, rules, { context, item: declaration }).bytes);
const ruleOf = (work) => errorOf(work).rule;

describe("spellings", () => {
  test.each([
    ["ZERO zeros ZeroES", "F0F0"],
    ["SPACE spaces", "4040"],
    ["HIGH-VALUE high-values", "FFFF"],
    ["LOW-VALUE low-values", "0000"],
    ["QUOTE quotes", "7F7F"],
  ])("%s, with or without a redundant ALL", (words, bytes) => {
    for (const word of words.split(" "))
      for (const constant of [word, `all ${word}`]) expect(hex(filled("PIC XX", constant, ibm))).toBe(bytes);
  });

  test("ALL takes a nonnumeric literal or another constant, never ALL or a number", () => {
    expect([() => filled("PIC X", "ALL ALL 'a'", ibm), () => all(all("a"))].map(ruleOf)).toEqual([
      "all-all",
      "all-all",
    ]);
    expect(["ALL 5", "ALL ''"].map((constant) => ruleOf(() => filled("PIC X", constant, ibm)))).toEqual([
      "all-needs-text",
      "all-needs-text",
    ]);
  });

  test("in quotation marks a reserved word is text, and QUOTE delimits nothing", () => {
    expect(text(filled("PIC X(6)", '"SPACE"', ibmText))).toBe("SPACE ");
    expect(ruleOf(() => filled("PIC X(3)", "QUOTE ABD QUOTE", microfocus))).toBe("quote-delimiter");
  });

  test("QUOTE follows APOST, in every class", () => {
    const apost = dialect("ibm", { quote: "apost" });
    expect(["PIC X", "PIC N", "PIC U BYTE-LENGTH 1"].map((picture) => hex(filled(picture, "QUOTE", apost)))).toEqual([
      "7D",
      "0027",
      "27",
    ]);
    expect(ruleOf(() => dialect("microfocus", { quote: "apost", levels: ["ANS85"] }))).toBe("no-apost");
    expect(ruleOf(() => dialect("hp", { quote: "apost" }))).toBe("no-apost");
  });

  test.each([
    ["PIC X(5)", "ALL X'C1F1'", "C1F1C1F1C1"],
    ["PIC N(3)", "ALL N'AB'", "004100420041"],
    ["PIC N(2)", "ALL NX'3042'", "30423042"],
    ["PIC N(2)", "ALL 'A'", "00410041"],
    ["PIC G(3) DISPLAY-1", "ALL G'あい'", "448144824481"],
    ["PIC U BYTE-LENGTH 7", "ALL U'é\\u20AC'", "C3A9E282ACC3A9"],
    ["PIC X(5)", "ALL 'A' & X'00' & QUOTE", "C1007FC100"],
    ["PIC X(3)", "ALL BELL", "2F2F2F"],
  ])("%s gets %s", (picture, constant, bytes) => {
    expect(hex(filled(picture, constant, dialect("ibm", { codePage: "939", symbolicCharacters: { bell: 48 } })))).toBe(
      bytes,
    );
  });
});

describe("ZERO", () => {
  test("is the number or the character by context, and the character with none", () => {
    const resolved = (where) => resolveConstant(ZERO, ibm, where);
    expect(
      [resolved(), resolved({ context: "numeric-literal" })].map(({ bytes, numeric }) => [hex(bytes), numeric]),
    ).toEqual([
      ["F0", false],
      ["F0", true],
    ]);
    expect(resolved({ context: "move", item: "PIC S999 COMP-3" })).toMatchObject({
      bytes: Uint8Array.of(0, 0x0c),
      numeric: true,
    });
    expect(resolved({ context: "move", item: "PIC XX" })).toMatchObject({
      bytes: Uint8Array.of(0xf0, 0xf0),
      numeric: false,
    });
  });

  test.each(["SPACE", "HIGH-VALUE", "QUOTE", "ALL '1'"])("alone stands for a numeric literal, not %s", (constant) => {
    for (const rules of [ibm, microfocus, hp])
      expect(ruleOf(() => shown(constant, rules, "numeric-literal"))).toBe("numeric-needs-zero");
  });
});

describe("NULL", () => {
  test.each([
    ["POINTER", ibm, "00000000"],
    ["POINTER", dialect("ibm", { pointerSize: 8 }), "0000000000000000"],
    ["POINTER-32", dialect("ibm", { pointerSize: 8 }), "00000000"],
    ["USAGE IS PROCEDURE-POINTER", ibm, "0000000000000000"],
    ["USAGE OBJECT REFERENCE SOME-CLASS", ibm, "00000000"],
    ["ADDRESS OF X", ibm, "00000000"],
    ["POINTER-32", microfocus, "00000000"],
    ["POINTER", hp, "FFFFFFFF"],
    ["POINTER", dialect("gnucobol"), "0000000000000000"],
  ])("%s", (usage, rules, bytes) => {
    expect(hex(filled(usage, "NULLS", rules))).toBe(bytes);
    expect(item(usage, rules).compare(fromHex(bytes), 0, NULL)).toBe(0);
  });

  test("goes with pointers alone, and pointers with NULL alone", () => {
    const others = [
      () => filled("PIC X(4)", NULL, ibm),
      () => initial("PIC S9(9) COMP VALUE NULL", ibm),
      () => shown(NULL, ibm, "display"),
    ];
    expect(others.map(ruleOf)).toEqual(Array(3).fill("null-needs-pointer"));
    expect(ruleOf(() => filled("POINTER", "LOW-VALUES", ibm))).toBe("pointer-needs-null");
    expect(ruleOf(() => item("POINTER-32", dialect("microfocus", { levels: ["MF"] })))).toBe("no-data-32-pointer");
    expect(ruleOf(() => item("POINTER", dialect("microfocus", { levels: ["ANS85"] })))).toBe("no-data-pointer");
  });
});

describe("lengths", () => {
  test("Micro Focus's four rules, in order", () => {
    expect([
      shown("ALL 'ab'", microfocus, "concatenation", "PIC X(5)"),
      shown("'<' & SPACES & ALL 'ab'", microfocus),
    ]).toEqual(["a", "< a"]);
    for (const context of ["value", "move", "comparison"]) {
      expect(["PIC X(5) JUSTIFIED", "PIC X"].map((picture) => shown("ALL 'ab'", microfocus, context, picture))).toEqual(
        ["ababa", "a"],
      );
    }
    expect([shown("SPACES", microfocus, "string"), shown("ALL 'ab'", microfocus, "string")]).toEqual([" ", "ab"]);
  });

  test.each(["display", "string", "stop", "unstring"])("HP in %s", (context) => {
    const withSymbol = dialect("hp", { symbolicCharacters: { STAR: 43 } });
    expect(
      ["ZEROS", "ALL ZEROS", "ALL STAR", "ALL 'abc'"].map((constant) => shown(constant, withSymbol, context)),
    ).toEqual(["0", "0", "*", "abc"]);
    expect(hex(resolveConstant("ALL N'ab'", hp, { context }).bytes)).toBe("00610062");
  });

  test.each(["call", "inspect", "invoke", "stop", "string"])(
    "IBM bans an ALL literal in %s, but not a redundant ALL",
    (context) => {
      expect(ruleOf(() => shown("ALL 'a'", ibmText, context))).toBe("all-literal-statement");
      expect([shown("ALL SPACES", ibmText, context), shown("QUOTES", ibmText, context)]).toEqual([" ", '"']);
    },
  );

  test("IBM allows an ALL literal elsewhere, and no constant as a function argument", () => {
    expect(["display", "unstring"].map((context) => shown("ALL 'ab'", ibmText, context))).toEqual(["ab", "ab"]);
    expect(ruleOf(() => shown(ZERO, ibm, "function-argument"))).toBe("figurative-argument");
    expect(shown(ZERO, microfocus, "function-argument")).toBe("0");
  });

  test("Format 3 DISPLAY gives effects", () => {
    const effects = ["SPACE", "LOW-VALUE", "ALL X'01'", "ALL X'02'", "ALL X'07'", "ZERO"].map(
      (constant) => resolveConstant(constant, microfocus, { context: "screen-display" }).effect,
    );
    expect(effects).toEqual([
      "erase-to-end-of-screen",
      "move-cursor",
      "erase-to-end-of-line",
      "clear-screen",
      "bell",
      undefined,
    ]);
    expect(ruleOf(() => shown(SPACES, ibm, "screen-display"))).toBe("no-screen-display");
  });
});

describe("national, DBCS and UTF-8", () => {
  const CONSTANTS = ["ZERO", "SPACE", "QUOTE", "LOW-VALUE", "HIGH-VALUE"];

  test.each([
    ["PIC N", ibm, "0030 0020 0022 0000 FFFF"],
    ["PIC N", microfocus, "3000 2000 2200 0000 FFFF"],
    ["PIC N", dialect("microfocus", { nationalByteOrder: "big" }), "0030 0020 0022 0000 FFFF"],
    ["PIC U BYTE-LENGTH 4", microfocus, "30303030 20202020 22222222 00000000 F48FBFBF"],
    ["PIC U", ibm, "30202020 20202020 22202020 00202020 F48FBFBF"],
  ])("%s", (picture, rules, bytes) => {
    expect(CONSTANTS.map((constant) => hex(filled(picture, constant, rules))).join(" ")).toBe(bytes);
    for (const [index, constant] of CONSTANTS.entries())
      expect(item(picture, rules).compare(fromHex(bytes.split(" ")[index]), 0, constant)).toBe(0);
  });

  test.each([
    [1, "7F"],
    [2, "DFBF"],
    [3, "EFBFBF"],
    [5, "F48FBFBF7F"],
    [6, "F48FBFBFDFBF"],
    [7, "F48FBFBFEFBFBF"],
  ])("HIGH-VALUE in %i bytes of UTF-8", (length, bytes) => {
    expect(hex(filled(`PIC U BYTE-LENGTH ${length}`, HIGH_VALUES, microfocus))).toBe(bytes);
    expect(item(`PIC U BYTE-LENGTH ${length}`, microfocus).compare(fromHex(bytes), 0, HIGH_VALUES)).toBe(0);
  });

  test("DBCS takes SPACE and its own literals only", () => {
    expect(hex(filled("PIC G(2) DISPLAY-1", SPACES, ibm))).toBe("40404040");
    for (const constant of ["ZERO", "QUOTE", "HIGH-VALUE", "ALL 'A'"])
      expect(ruleOf(() => filled("PIC G", constant, ibm))).toBe("move-class");
  });

  test.each([
    ["PIC U BYTE-LENGTH 4", "ALL U'€'", "E282AC20"],
    ["PIC U BYTE-LENGTH 2", "U'a€'", "6120"],
    ["PIC U(2)", "U'€a€'", "E282AC6120202020"],
    ["PIC N(3)", "ALL N'😀'", "D83DDE000020"],
    ["PIC X(6)", "'Aあい'", "C10E44810F40"],
  ])("no character is cut in half: %s gets %s", (picture, constant, bytes) => {
    expect(hex(filled(picture, constant, dialect("ibm", { codePage: "939" })))).toBe(bytes);
  });

  test("national text is ordered by its code units, in either byte order and under any sequence", () => {
    for (const rules of [ibm, dialect("microfocus", { collate: "ebcdic" })]) {
      expect(item("PIC N", rules).compare(filled("PIC N", "N'1'", rules), 0, "N'A'")).toBe(-1);
      expect(item("PIC N", rules).compare(filled("PIC N", "NX'0100'", rules), 0, "NX'00FF'")).toBe(1);
    }
    expect(item("PIC XX", ibm).compare(fromHex("F140"), 0, "N'A'")).toBe(-1);
  });

  test.each([
    ["U'a'", "no-utf8"],
    ["ALL N'a'", "no-national-literal"],
    ["'a' & 'b'", "no-concatenation"],
  ])("%s needs its language level", (constant, rule) => {
    expect(ruleOf(() => shown(constant, dialect("microfocus", { levels: ["ANS85"] })))).toBe(rule);
  });
});

describe("a nonnumeric constant with a number", () => {
  test("is an integer with as many digits as the item", () => {
    for (const rules of [ibmText, microfocus, hp]) {
      expect(item("PIC 99V99", rules).read(filled("PIC 99V99", 'ALL "123"', rules), 0)).toBe("31.00");
      expect(text(filled("PIC ZZ9.9", 'ALL "12"', rules))).toBe("121.0");
    }
    expect(hex(filled("PIC S999 COMP-3", 'ALL "12"', ibm))).toBe("121C");
    expect(item("PIC 9(4) COMP", hp).compare(fromHex("04BC"), 0, 'ALL "12"')).toBe(0);
  });

  test.each(["SPACES", "HIGH-VALUES", "QUOTE", "ALL '1a'"])("is not defined for %s, unless raw", (constant) => {
    for (const picture of ["PIC 99", "PIC Z9", "PIC S999 COMP-3"]) {
      for (const rules of [ibm, microfocus, hp])
        expect(ruleOf(() => filled(picture, constant, rules))).toBe("nonnumeric-needs-digits");
      expect(filled(picture, constant, ibm, { raw: true })).toEqual(filled("PIC XX", constant, ibm));
      const compared = item(picture, hp);
      const compare = () => compared.compare(ascii("  "), 0, constant);
      if (picture.endsWith("COMP-3")) expect(ruleOf(compare)).toBe("nonnumeric-needs-digits");
      else {
        compare();
        expect(compared.warnings.map(({ rule }) => rule)).toContain("nonnumeric-needs-digits");
      }
    }
  });

  test("IBM compares a zoned integer as text, without its sign under ZWB, and refuses the other numbers", () => {
    expect(item("PIC 99", ibm).compare(fromHex("4040"), 0, SPACES)).toBe(0);
    expect(
      [ibm, dialect("ibm", { zwb: false })].map((rules) =>
        item("PIC S99", rules).compare(fromHex("F1D1"), 0, "ALL '1'"),
      ),
    ).toEqual([0, -1]);
    for (const picture of ["PIC 9V9", "PIC S999 COMP-3", "PIC S999 COMP"]) {
      expect(ruleOf(() => item(picture, ibm).compare(fromHex("4040"), 0, SPACES))).toBe("compare-class");
      expect(item(picture, ibm).compare(fromHex("4040"), 0, SPACES, { raw: true })).toBe(0);
    }
  });

  test("a long ALL literal is flagged under FLAGSTD and X/Open, and works all the same", () => {
    const codes = (options, constant = 'ALL "12"', picture = "PIC 999") =>
      resolveConstant(constant, dialect("microfocus", options), { context: "move", item: picture }).warnings.map(
        ({ code }) => code,
      );
    expect([codes({}), codes({ flagStd: true }), codes({ levels: ["XOPEN"] })]).toEqual([
      [],
      ["OBSOLETE"],
      ["NONCONFORMING"],
    ]);
    expect([codes({ flagStd: true }, 'ALL "1"'), codes({ flagStd: true }, 'ALL "12"', "PIC X")]).toEqual([[], []]);
    expect(codes({ flagStd: true }, 'ALL "12"', "PIC ZZ9")).toEqual(["OBSOLETE"]);
  });
});
