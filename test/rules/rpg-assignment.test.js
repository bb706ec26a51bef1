// IBM's page on RPG's figurative constants, rule by rule.

import { expect, test } from "vitest";
import "../../bindings/encoding/tables/939.ts";
import { allocate, dialect, item, parseLayout } from "../../bindings/index.ts";
import { errorOf, filled, fromHex, hex, initial, rpg, stored, text } from "../support/helpers.js";

const mixed = dialect("rpg", { codePage: "939" });
const readable = dialect("rpg", { codePage: "latin1" });

test.each([
  ["char(2)", "*BLANK 4040, *blanks 4040, *ZERO F0F0, *ZEROS F0F0, *HIVAL FFFF, *LOVAL 0000, *ON F1F1, *OFF F0F0"],
  ["char(5)", "*ALL'XY' E7E8E7E8E7, *ALLX'01AB' 01AB01AB01"],
  ["char(2) ccsid(*utf8)", "*BLANKS 2020, *ZEROS 3030, *HIVAL FFFF"],
  ["graph(3)", "*BLANKS 404040404040, *HIVAL FFFFFFFFFFFF, *LOVAL 000000000000, *ALLG'あい' 448144824481"],
  ["ucs2(2)", "*BLANKS 00200020, *HIVAL FFFFFFFF, *LOVAL 00000000, *ALLU'0041' 00410041, 'A' 00410020"],
  ["ind", "*ON F1, *OFF F0"],
  ["packed(5:0)", "*ZERO 00000F, *HIVAL 99999F, *LOVAL 99999D"],
  ["packed(4:2)", "*HIVAL 09999F, *ALL'123' 01231F"],
  ["zoned(3:0)", "*ZEROS F0F0F0, *LOVAL F9F9D9, -625 F6F2D5"],
  ["bindec(4)", "*HIVAL 270F, *LOVAL D8F1"],
  ["int(5)", "*HIVAL 7FFF, *LOVAL 8000, *ALL'95' 257B, *ALL'12' 2F59"],
  ["uns(3)", "*HIVAL FF, *LOVAL 00, *ALL'9' 63"],
  ["int(20)", "*HIVAL 7FFFFFFFFFFFFFFF, *ALL'9' 0DE0B6B3A763FFFF"],
  ["float(4)", "*ZERO 00000000, *HIVAL 7F7FFFFF, *LOVAL FF7FFFFF"],
  ["float(8)", "*HIVAL 7FEFFFFFFFFFFFFF, *LOVAL FFEFFFFFFFFFFFFF, 1.5 3FF8000000000000"],
  ["pointer", `*NULL ${"00".repeat(16)}`],
  ["pointer(*proc)", `*NULL ${"00".repeat(16)}`],
  ["object(*java:'java.lang.String')", "*NULL 00000000"],
])("%s", (type, cases) => {
  for (const [constant, bytes] of cases.split(", ").map((each) => each.split(" "))) {
    expect([constant, hex(filled(type, constant, mixed))]).toEqual([constant, bytes]);
    expect([constant, item(type, mixed).compare(fromHex(bytes), 0, constant)]).toEqual([constant, 0]);
  }
});

test.each([
  ["*BLANKS", "packed(3) zoned(3) int(5) float(4) date time timestamp pointer"],
  ["*ZEROS", "graph(1) ucs2(1) date pointer"],
  ["*ON", "zoned(1) graph(1) ucs2(1) date"],
  ["*OFF", "packed(1) varucs2(1)"],
  ["*ALL'1'", "float(8) graph(1) date"],
  ["*ALL'-1'", "packed(3)"],
  ["*ALL'1.5'", "zoned(3)"],
  ["*ALLX'F1'", "zoned(1) graph(1) ucs2(1)"],
  ["*ALLG'あ'", "char(4) ucs2(1)"],
  ["*ALLU'0041'", "char(2) graph(1)"],
  ["*NULL", "char(16) int(10)"],
  ["*HIVAL", "pointer"],
  ["QUOTE", "char(1)"],
])("%s is refused on %s", (constant, types) => {
  for (const type of types.split(" ")) {
    expect(errorOf(() => filled(type, constant, mixed)).code).toBe("NOT_ALLOWED");
    expect(errorOf(() => item(type, mixed).compare(new Uint8Array(32), 0, constant)).code).toBe("NOT_ALLOWED");
  }
});

test.each([
  ["date(*mdy)", "01/01/40", "12/31/39"],
  ["date(*dmy.)", "01.01.40", "31.12.39"],
  ["date(*ymd&)", "40 01 01", "39 12 31"],
  ["date(*jul)", "40/001", "39/365"],
  ["date", "0001-01-01", "9999-12-31"],
  ["date(*jis)", "0001-01-01", "9999-12-31"],
  ["date(*usa)", "01/01/0001", "12/31/9999"],
  ["date(*eur)", "01.01.0001", "31.12.9999"],
  ["date(*cymd)", "000/01/01", "999/12/31"],
  ["date(*cmdy)", "001/01/00", "912/31/99"],
  ["date(*cdmy)", "001/01/00", "931/12/99"],
  ["date(*longjul)", "0001/001", "9999/365"],
  ["time(*hms)", "00:00:00", "24:00:00"],
  ["time(*hms,)", "00,00,00", "24,00,00"],
  ["time", "00.00.00", "24.00.00"],
  ["time(*eur)", "00.00.00", "24.00.00"],
  ["time(*jis)", "00:00:00", "24:00:00"],
  ["time(*usa)", "00:00 AM", "12:00 AM"],
  ["timestamp", "0001-01-01-00.00.00.000000", "9999-12-31-24.00.00.000000"],
  ["timestamp(0)", "0001-01-01-00.00.00", "9999-12-31-24.00.00"],
])("%s runs from %s, its default, to %s", (type, low, high) => {
  expect(
    [filled(type, "*LOVAL", readable), initial(type, readable), filled(type, "*HIVAL", readable)].map(text),
  ).toEqual([low, low, high]);
  expect(["*LOVAL", "*HIVAL"].map((constant) => item(type, readable).compare(Buffer.from(high), 0, constant))).toEqual([
    1, 0,
  ]);
});

test("date and time literals are converted to the field's format", () => {
  const cases = [
    ["date(*jul)", "d'2024-12-31'"],
    ["time(*usa)", "t'13.05.00'"],
    ["timestamp(3)", "z'2024-02-29-01.02.03.456789'"],
  ];
  expect(cases.map(([type, constant]) => text(filled(type, constant, readable)))).toEqual([
    "24/366",
    "01:05 PM",
    "2024-02-29-01.02.03.456",
  ]);
  expect(errorOf(() => filled("date", "d'2023-02-29'", rpg)).code).toBe("INVALID_VALUE");
  expect(errorOf(() => filled("date(*mdy)", "d'2040-01-01'", rpg)).code).toBe("OUT_OF_RANGE");
});

test("a varying field takes a literal's length, and keeps its own for a figurative constant", () => {
  expect(
    [
      initial("varchar(3)", rpg),
      initial("varchar(3:4) inz('A')", rpg),
      initial("varucs2(2) inz('A')", rpg),
      initial("vargraph(1)", rpg),
    ].map(hex),
  ).toEqual(["0000404040", "00000001C14040", "000100410020", "00004040"]);
  const bytes = stored("varchar(4)", rpg, (field, target) => {
    field.write(target, 0, "AB");
    field.fill(target, 0, "*HIVAL");
    expect(["*HIVAL", "*BLANKS", "x'FFFF'"].map((constant) => field.compare(target, 0, constant))).toEqual([0, 1, 0]);
  });
  expect(hex(bytes)).toBe("0002FFFF4040");
  expect(errorOf(() => item("varchar(2)", rpg).read(fromHex("40404040"), 0)).code).toBe("INVALID_DATA");
});

test("a number that does not fit is an error, as in EVAL", () => {
  for (const [type, number] of [
    ["packed(3)", "1000"],
    ["uns(3)", "-1"],
    ["int(3)", "128"],
  ])
    expect(errorOf(() => filled(type, number, rpg)).code).toBe("OUT_OF_RANGE");
});

test("an array restarts the pattern in each element, and MOVEA does not", () => {
  const batch = allocate(
    parseLayout("**FREE\ndcl-ds d; a char(4) dim(3); n zoned(2) dim(2); t time dim(2); end-ds;", readable),
    1,
  );
  const after = (...fill) => {
    batch.reset();
    batch.fill(...fill);
    return text(batch.bytes.subarray(0, 16)).trim();
  };
  expect(after("a", "*ALL'XYZ'")).toBe("XYZXXYZXXYZX");
  expect(after("a", "*ALL'XYZ'", { movea: true })).toBe("XYZXYZXYZXYZ");
  expect(after("a(2)", "*ALLX'58595A'", { movea: true })).toBe("XYZXYZXY");
  expect([after("n", "*ALL'123'"), after("n", "*ALL'123'", { movea: true })]).toEqual(["1212", "1231"]);
  expect(errorOf(() => after("t", "*HIVAL", { movea: true })).rule).toBe("movea-type");
});

test("ALTSEQ changes weights, never the bytes of *HIVAL and *LOVAL", () => {
  const reversed = dialect("rpg", { alphabet: [{ from: 256, thru: 1 }] });
  expect([filled("char(1)", "*HIVAL", reversed), filled("char(1)", "*LOVAL", reversed)].map(hex)).toEqual(["FF", "00"]);
  const orders = ["char(2)", "char(2) altseq(*none)", "ucs2(1)"].map((type) =>
    item(type, reversed).compare(fromHex("C1C1"), 0, "*HIVAL"),
  );
  expect(orders).toEqual([1, -1, -1]);
});
