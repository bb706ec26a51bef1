// The option `as`: which fields it names, what it makes of them, and what it refuses.

import { describe, expect, test } from "vitest";
import { allocate, dialect, parseLayout, wrap } from "../../bindings/index.ts";
import { loadHeldLayout } from "../../bindings/layout/held-layout.ts";
import { schemaOf } from "../../bindings/layout/schema.ts";
import { constantOfValue, planFill } from "../../bindings/rules/store/plan.ts";
import { layoutsAs } from "../../bindings/syntax/as.ts";
import { ascii, BACKENDS, bits, errorOf, hex, ibmText, record, text } from "../support/helpers.js";
import { columnValue } from "../support/random-records.js";

const layoutAs = (entries, texts, rules = ibmText) =>
  layoutsAs([parseLayout(record(...entries), rules, { format: "free" })], texts)[0];
const nodeOf = (layout, name) => schemaOf(layout).nodes.find(({ field }) => field.name === name);
const storageAs = (clauses, kind, rules) => nodeOf(layoutAs([`F ${clauses}`], [`F=${kind}`], rules), "F").storage;
const kinds = (layout) =>
  schemaOf(layout).nodes.flatMap(({ field, storage }) => (storage.as ? `${field.name}=${storage.as}` : []));
const PAIR = ["V", "49 V-LEN PIC S9(4) COMP", "49 V-TEXT PIC X(4)"];

describe("names", () => {
  const dates = ["A-DATE PIC 9(8)", "B-DATE", "10 B-Y PIC 9(4)", "10 B-MD PIC 9(4)", "C-DATE", "10 D-DATE PIC X(8)"];

  test.each([
    [dates, ["*-date=date:YYYYMMDD"], ["A-DATE=date", "B-DATE=date", "D-DATE=date"]],
    [dates, ["A-DATE=text", "*-DATE=bytes"], ["A-DATE=text", "B-DATE=bytes", "D-DATE=bytes"]],
    [dates, ["*=bytes", "B*=text", "C-DATE=text"], ["A-DATE=bytes", "B-Y=text", "B-MD=text", "C-DATE=text"]],
    [dates, ["B-Y OF B-DATE = number"], ["B-Y=number"]],
    [[...PAIR, "W PIC X"], ["*=varchar"], ["V=varchar"]],
    [PAIR, ["V=varchar", "V-TEXT=bytes"], ["V=bytes"]],
    [["N PIC 9", "T PIC 9 OCCURS 0 TO 2 DEPENDING ON N"], ["*=text"], ["T=text"]],
  ])("case %#", (entries, texts, expected) => expect(kinds(layoutAs(entries, texts))).toEqual(expected));

  test("a name need be in only one level 01, and the result crosses threads", () => {
    const layouts = ["A PIC X", "B PIC X"].map((entry) => parseLayout(record(entry), ibmText, { format: "free" }));
    const [first, second] = layoutsAs(layouts, ["B=bytes"]);
    expect(first).toBe(layouts[0]);
    expect(kinds(loadHeldLayout(structuredClone(second)))).toEqual(["B=bytes"]);
  });

  test.each([
    [["F PIC X"], ["G=bytes"], /has no field G/],
    [["F PIC X"], ["G*=bytes"], /has a name like G\*/],
    [["F PIC X"], ["F"], /FIELD=KIND/],
    [["F PIC X"], ["F=byte"], /is none of.*bytes/],
    [["F PIC X"], ["F=bytes", "F=text"], /two kinds/],
    [["F PIC X OCCURS 2"], ["F(1)=bytes"], /no whole field/],
    [["F PIC X(8)"], ["F=date"], /such as date:YYYYMMDD/],
    [["F PIC X(8)"], ["F=date:YYYYMM"], /such as date:YYYYMMDD/],
    [["F PIC X(6)"], ["*=date:YYYYMMDD"], /6 characters, not 8/],
    [["F PIC 9(7) COMP-3"], ["F=date:YYYYMMDD"], /7 digits, not 8/],
    [["F PIC 9(10)"], ["F=date:YYYY-MM-DD"], /no separators/],
    [["F PIC 9(8)V9"], ["F=date:YYYYMMDD"], /no whole number/],
    [["F PIC 9(4) COMP-3"], ["F=number"], /it is packed/],
    [["F COMP-1"], ["F=text"], /float/],
    [["F PIC X(4)"], ["F=varchar"], /no group of a binary length/],
    [["V", "10 L PIC 99", "10 T PIC XX"], ["V=varchar"], /no group of a binary length/],
    [PAIR, ["V=text"], /more than characters/],
    [PAIR, ["V=bytes", "V-TEXT=text"], /lies in V/],
    [["N PIC 9", "T PIC X OCCURS 0 TO 2 DEPENDING ON N"], ["N=text"], /the count of T/],
    [["N PIC 9", "G", "10 T PIC X OCCURS 0 TO 2 DEPENDING ON N"], ["G=text"], /the variable table T/],
  ])("%j refuses %j", (entries, texts, message) => {
    expect(errorOf(() => layoutAs(entries, texts)).message).toMatch(message);
  });
});

test("a table of characters is one item, and one of numbers stays a table", () => {
  const tables = ["A PIC XX OCCURS 3", "B PIC 99 OCCURS 3", "N PIC 9", "C PIC X OCCURS 0 TO 4 DEPENDING ON N"];
  const layout = layoutAs(tables, ["*=text"]);
  const shapes = ["A", "B", "C"].map((name) => {
    const { storage, tables, children, sizedBy } = nodeOf(layout, name);
    return [storage.descriptor.type, storage.size, tables.length, children.length, sizedBy?.counter.field.name];
  });
  expect(shapes).toEqual([
    ["alphanumeric", 6, 0, 0, undefined],
    ["alphanumeric", 2, 1, 0, undefined],
    ["alphanumeric", 4, 0, 0, "N"],
  ]);
});

test.each([
  ["PIC 9(4)", "   4", "4"],
  ["PIC 999", "33\0", "33"],
  ["PIC S999", "12J", "-121"],
  ["PIC 999V99", "  123", "1.23"],
  ["PIC 999V99", "1.5  ", "1.50"],
  ["PIC 999V99", "1.555", undefined],
  ["PIC 9(8).99", "789.09     ", "789.09"],
  ["PIC 9(8).99", "789        ", "789.00"],
  ["PIC -9(4)", "00100", "100"],
  ["PIC -9(4)", "12345", "12345"],
  ["PIC $Z,ZZ9", "$1,234", "1234"],
  ["PIC X(5)", "- .5 ", "-0.5000"],
  ["PIC X(5)", "12 CR", "-12.0000"],
  ["PIC X(5)", "+12- ", undefined],
  ["PIC X(5)", "1 2  ", undefined],
  ["PIC X(5)", "1,2  ", undefined],
  ["PIC X(5)", "  .  ", undefined],
  ["PIC X(5)", "     ", undefined],
])("%s holding %j is the number %s", (clauses, characters, expected) => {
  const layout = parseLayout(record(`F ${clauses}`), ibmText);
  for (const backend of BACKENDS) {
    const { F } = wrap(layout, ascii(characters), { backend }).readColumns({ as: ["F=number"] });
    expect(columnValue(F, 0) ?? undefined).toBe(expected);
  }
});

test.each([
  ["PIC 9(8)", "date:YYYYMMDD", "2024-01-31", hex(ascii("20240131"))],
  ["PIC 9(7) COMP-3", "date:CYYMMDD", "2024-01-31", "1240131F"],
  ["PIC S9(9) COMP", "date:YYYYDDD", "2024-02-01", "001EE260"],
  ["PIC X(12)", "date:YYYY-DD-MM", "2024-01-02", hex(ascii("2024-02-01  "))],
  ["PIC 99/99/99", "date:MM/DD/YY", "1940-12-31", hex(ascii("12/31/40"))],
  ["PIC X(5)", "number", "+012.50", hex(ascii("12.5 "))],
  ["PIC X(5)", "number", "100", hex(ascii("100  "))],
  ["PIC XX", "number", "0.5", hex(ascii(".5"))],
  ["PIC 9(4)", "number", "4", hex(ascii("0004"))],
  ["PIC 9(4)", "text", "K1", hex(ascii("K1  "))],
  ["PIC 99V99", "text", "CITI", hex(ascii("CITI"))],
  ["PIC S999 COMP-3", "text", "-012", "012D"],
])("%s as %s stores %s", (clauses, kind, value, bytes) => {
  const storage = storageAs(clauses, kind);
  expect(hex(planFill(constantOfValue(value, storage), storage, false, () => {}).pattern)).toBe(bytes);
});

test("a year that the pattern cannot show is refused", () => {
  const storage = storageAs("PIC 9(6)", "date:YYMMDD");
  const store = () => planFill(constantOfValue("2040-01-01", storage), storage, false, () => {});
  expect(errorOf(store).code).toBe("OUT_OF_RANGE");
});

test("a varchar's length keeps its byte order", () => {
  const entries = ["V", "49 L PIC S9(4) COMP-5", "49 T PIC X(3)"];
  const { storage } = nodeOf(layoutAs(entries, ["V=varchar"], dialect("gnucobol")), "V");
  expect(hex(planFill(constantOfValue("HI", storage), storage, false, () => {}).pattern)).toBe("0200484920");
});

test("VALUE clauses and defaults are the declared items'", () => {
  const entries = ["D PIC 9(8)", "Z PIC 99 VALUE 7", "G", "10 A PIC 9", "10 B PIC X VALUE 'b'"];
  const batch = allocate(layoutAs(entries, ["D=date:YYYYMMDD", "Z=bytes", "G=text"]), 1);
  batch.initialize();
  expect(text(batch.bytes)).toBe("00000000070b");
});

test.each([
  ["D > 20240101", [1, 0]],
  ["LATE", [1, 0]],
  ["N > 5", [0, 1]],
  ["N = ZERO", [0, 0]],
  ["V = 'AB'", [1, 0]],
  ["V-LEN = 1", [0, 1]],
])("the condition %s keeps its meaning", (condition, expected) => {
  const entries = ["D PIC 9(8)", "88 LATE VALUE 20240131", "N PIC 999", ...PAIR];
  const layout = layoutAs(entries, ["D=date:YYYYMMDD", "N=number", "V=varchar"]);
  const batch = wrap(layout, ascii("20240131  4\0\x02ABXX" + "0000000012 \0\x01ABXX"));
  expect(bits(batch.where(condition), 2)).toEqual(expected);
});
