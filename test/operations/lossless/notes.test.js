// The text of lossless notes, which must be read for good, and what an edit between decode and encode does.

import { readFileSync } from "node:fs";
import { describe, expect, test } from "vitest";
import { parseLayout } from "../../../bindings/index.ts";
import { fromHex, hex, record } from "../../support/helpers.js";
import { encodedRows, FORMATS, roundTrip, rowsOf } from "./support.js";

const FIXTURE = JSON.parse(readFileSync(new URL("notes.fixture.json", import.meta.url), "utf8"));
const bytesOf = (digits) => fromHex(digits.replaceAll(" ", ""));
const withoutNulls = (rows) => rows.map(({ _lossless = null, ...cells }) => ({ ...cells, _lossless }));

// Never change a case of the fixture: files with such notes exist. Add new ones.
describe.each(FIXTURE)("$title", ({ source, options, file, rows }) => {
  const layout = parseLayout(source, undefined, { format: "free" });

  test("is read", async () => {
    expect(hex(await encodedRows(layout, rows, options))).toBe(hex(bytesOf(file)));
  });

  test("is written", async () => {
    expect(withoutNulls(await rowsOf(layout, bytesOf(file), options))).toEqual(withoutNulls(rows));
  });

  test("comes back from every format", async () => {
    for (const format of FORMATS)
      expect(hex(await roundTrip(layout, bytesOf(file), { ...options, format }))).toBe(hex(bytesOf(file)));
  });
});

const TABLE = ["N PIC 9", "T PIC S9 OCCURS 0 TO 3 DEPENDING ON N", "FILLER PIC X", "Z PIC X"];
const V = { recfm: "v" };

test.each([
  ["a number for SPACES", ["A PIC S99"], "4040", { A: 7 }, "F0C7"],
  ["zero for SPACES", ["A PIC S99"], "4040", { A: 0 }, "F0C0"],
  ["a null for an odd sign", ["A PIC S99 VALUE 5"], "F0F1", { A: null }, "F0C5"],
  ["one of two odd fields", ["A PIC S9", "B PIC S9"], "F1F2", { A: 3 }, "C3F2"],
  ["a blank for LOW-VALUES", ["A PIC XX"], "0000", { A: "" }, "4040"],
  ["text that LOW-VALUES padded", ["A PIC XXX"], "C10000", { A: "B" }, "C24040"],
  ["a number beyond its picture", ["A PIC 9(4) COMP"], "9C40", { A: 12 }, "000C"],
  ["a longer table", TABLE, "00080000 F1 F5 5C E9", { N: 2, T: [5, 6] }, "00090000 F2 F5C6 5C E9", V],
  ["a shorter table", TABLE, "000A0000 F2 C5F6 5C E9 01", { N: 1, T: [5] }, "00090000 F1 C5 5C E9 01", V],
  ["elements for a blank counter", TABLE, "404040404040", { T: [1] }, "F1C140404040"],
  ["a field that a short record lacked", ["A PIC X", "B PIC 99"], "00050000 C1", { B: 4 }, "00070000 C1F0F4", V],
  ["another field of a short record", ["A PIC X", "B PIC 99"], "00050000 C1", { A: "B" }, "00050000 C2", V],
])("an edit wins: %s", async (_, entries, file, edit, expected, options) => {
  const layout = parseLayout(record(...entries));
  const [row] = await rowsOf(layout, bytesOf(file), options);
  expect(row._lossless).toEqual(expect.any(String));
  expect(hex(await encodedRows(layout, [{ ...row, ...edit }], options))).toBe(hex(bytesOf(expected)));
});

test("an edit of a subfield wins over the note of the field that it overlays", async () => {
  const layout = parseLayout("**free\ndcl-ds r;\n a char(4);\n b zoned(2) overlay(a);\nend-ds;\n");
  const [row] = await rowsOf(layout, bytesOf("00000000"));
  expect(hex(await encodedRows(layout, [{ ...row, b: 12 }]))).toBe("F1F20000");
});

test("an edit that does not fit is refused as any other value", async () => {
  const layout = parseLayout(record("A PIC 9(4) COMP"));
  const [row] = await rowsOf(layout, bytesOf("9C40"));
  await expect(encodedRows(layout, [{ ...row, A: 40001 }])).rejects.toMatchObject({ code: "TRUNCATED", line: 1 });
});

test("the trailer stays last when a row is added, and the header must stay first", async () => {
  const layout = parseLayout(record("A PIC X"));
  const options = { headerBytes: 1, trailerBytes: 1 };
  const rows = await rowsOf(layout, bytesOf("C8 C1 C2 E3"), options);
  expect(hex(await encodedRows(layout, [...rows, { A: "C" }], options))).toBe("C8C1C2C3E3");
  await expect(encodedRows(layout, rows.toReversed(), options)).rejects.toThrow(/must come first/);
});

test.each([
  ["A=BLANK", /no entry/],
  ["*NEWS=1", /later release/],
  ["B=SPACES", /no column B/],
  ["A(2)=SPACES", /no element/],
  ["A=X'F1'", /given 1 bytes, but has 2/],
  ["FILLER(2:5)=SPACES", /not within the layout/],
  ["*LENGTH=+999999999", /longer than/],
  ["*RECFM=vb; *BLOCK=20", /recfm: "vb"/],
])("the note %s is refused, with its line", async (_lossless, message) => {
  const rows = [{ A: 1 }, { A: null, _lossless }];
  await expect(encodedRows(parseLayout(record("A PIC 99")), rows)).rejects.toMatchObject({
    line: 2,
    message: expect.stringMatching(message),
  });
});

test("notes can be dropped, and those that start late must be asked for", async () => {
  const layout = parseLayout(record("A PIC 9"));
  const noted = { A: null, _lossless: "A=SPACES" };
  expect(hex(await encodedRows(layout, [noted], { ignoreColumns: ["_lossless"] }))).toBe("F0");
  const rows = [...Array(40_000).fill({ A: 1 }), noted];
  await expect(encodedRows(layout, rows)).rejects.toMatchObject({
    line: 40_001,
    message: expect.stringMatching(/give { lossless: true }/),
  });
  expect(hex((await encodedRows(layout, rows, { lossless: true })).subarray(-2))).toBe("F140");
});

test("fields cannot be chosen", async () => {
  await expect(rowsOf(parseLayout(record("A PIC X")), bytesOf("C1"), { fields: ["A"] })).rejects.toThrow(
    /all the fields/,
  );
});
