// What a value loses on its way into an item is stored as the vendor does, and reported.

import { expect, test } from "vitest";
import "../../bindings/encoding/tables/930.ts";
import { dialect, item, parseLayout, resolveConstant } from "../../bindings/index.ts";
import { errorOf, hex, ibm, record } from "../support/helpers.js";

function written(clauses, value, rules = ibm) {
  const subject = item(clauses, rules);
  const bytes = new Uint8Array(subject.length);
  subject.write(bytes, 0, value);
  return { hex: hex(bytes), text: subject.read(bytes, 0), warnings: subject.warnings };
}

test.each([
  ["PIC 9(4) COMP-5", {}, -1, "FFFF"],
  ["PIC X(2) COMP-X", {}, -1, "FFFF"],
  ["PIC 9(4) COMP-X", {}, -2, "FFFE"],
  ["BINARY-SHORT UNSIGNED", {}, -2, "FEFF"],
  ["PIC 9(4) COMP", {}, -1, "0001"],
  ["PIC 9(4) COMP", { trunc: "bin" }, -1, "0001"],
  ["PIC 9(4) COMP-X", { trunc: "bin" }, -1, "FFFF"],
  ["PIC 9(4) COMP-5", { comp5: 1 }, -1, "0100"],
  ["PIC X(2) COMP-X", { comp5: 1 }, -1, "FFFF"],
])("Micro Focus: %s with %j takes %i as %s", (clauses, options, value, expected) => {
  const result = written(clauses, value, dialect("microfocus", options));
  expect(result).toMatchObject({ hex: expected, warnings: [{ code: "TRUNCATED" }] });
});

test("the other dialects drop the sign in an unsigned COMP-5 item", () => {
  expect([ibm, dialect("gnucobol")].map((rules) => written("PIC 9(4) COMP-5", -1, rules).hex)).toEqual([
    "0001",
    "0100",
  ]);
});

test("a whole JS number above 2^53 is stored with its exact digits", () => {
  expect(written("PIC 9(20)", 2 ** 63)).toMatchObject({ text: "9223372036854775808", warnings: [] });
  expect(written("PIC S9(25) COMP-3", -(2 ** 70)).text).toBe("-1180591620717411303424");
  expect(written("PIC X(19)", 2 ** 63).text).toBe("9223372036854775808");
});

test("a negative number in a text item warns of its sign", () => {
  expect(written("PIC X(4)", -123)).toMatchObject({
    text: "123 ",
    warnings: [{ code: "TRUNCATED", message: expect.stringMatching(/sign/) }],
  });
  expect(written("PIC X(4)", 123).warnings).toEqual([]);
});

test("lost high-order digits have a rule of their own", () => {
  const rulesOf = (clauses, value) => written(clauses, value).warnings.map(({ code, rule }) => [code, rule]);
  expect(rulesOf("PIC 9V99", 0.1 + 0.2)).toEqual([["TRUNCATED", undefined]]);
  for (const clauses of ["PIC 9V99", "PIC S9(4) COMP-5", "PIC Z9.9"]) {
    expect(rulesOf(clauses, 1e21)).toEqual([["TRUNCATED", "high-order-digits"]]);
  }
});

test("a JS string is stored in a DBCS item", () => {
  const rules = dialect("ibm", { codePage: "930" });
  expect(written("PIC G(2)", "日本", rules)).toMatchObject({ hex: "45624566", text: "日本" });
  expect(written("PIC G(2)", "日", rules).hex).toBe("45624040");
  expect(written("graph(2)", "日", dialect("rpg", { codePage: "930" })).hex).toBe("45624040");
});

test.each([
  ["A PIC A(3) VALUE '123'", ["value-not-alphabetic"]],
  ["A PIC A(3) VALUE ALL '-'", ["value-not-alphabetic"]],
  ["A PIC A(3) VALUE 'a B'", []],
  ["A PIC X(3) VALUE 'A' & 'B'", ["concatenation"]],
  ["A PIC X(3) VALUE ALL 'A' & 'B'", ["concatenation"]],
])("IBM alone warns of what its compiler refuses in %s", (entry, expected) => {
  const warned = (rules) => parseLayout(record(entry), rules).warnings.map(({ rule }) => rule);
  expect([warned(ibm), warned(dialect("microfocus"))]).toEqual([expected, []]);
});

test("IBM's warning of a concatenation holds in every context", () => {
  for (const where of [{}, { context: "move", item: "PIC XX" }, { context: "comparison", item: "PIC XX" }]) {
    const { bytes, warnings } = resolveConstant("'A' & 'B'", ibm, where);
    expect([hex(bytes), warnings.map(({ code }) => code)]).toEqual(["C1C2", ["NONCONFORMING"]]);
  }
});

test.each(["1e400", "1e-400"])("%s is refused as out of range", (value) => {
  expect(errorOf(() => item("PIC 9V9", ibm).write(new Uint8Array(2), 0, value)).code).toBe("OUT_OF_RANGE");
});

test("cobc's cut to 64 bits is reported, also where the item has more", () => {
  const subject = item("PIC X(12) COMP-X", dialect("gnucobol"));
  subject.write(new Uint8Array(subject.length), 0, 2n ** 64n);
  expect(subject.warnings.map(({ code }) => code)).toEqual(["TRUNCATED"]);
});
