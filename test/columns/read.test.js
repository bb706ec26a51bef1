// `readColumns` and `readRecord`: names, types, nulls and warnings, on inputs whose answers are worked out by hand.

import { describe, expect, test } from "vitest";
import "../../bindings/encoding/tables/930.ts";
import { allocate, dialect, parseLayout, wrap } from "../../bindings/index.ts";
import { ascii, BACKENDS, errorOf, fromHex, ibm, ibmText, record, rpg } from "../support/helpers.js";
import { columnsRow, columnValue } from "../support/random-records.js";

const typeOf = ({ type, precision, scale }) => (precision ? `${type}(${precision},${scale})` : type);
const valuesOf = (column) => Array.from({ length: column.length }, (_, index) => columnValue(column, index));
const warningsOf = ({ warnings }) =>
  warnings.map(({ code, rule, item, count, record }) => [rule ?? code, item, count, record]);

describe.each(BACKENDS)("%s", (backend) => {
  const batchOf = (source, bytes, rules = ibm, options = {}) =>
    wrap(parseLayout(source, rules), bytes, { backend, ...options });
  const column = (clauses, digits, options, rules = ibm) =>
    valuesOf(batchOf(record(`A ${clauses}`), fromHex(digits.replaceAll(" ", "")), rules).readColumns(options).A);

  test.each([
    ["PIC X(3)", "utf8"],
    ["PIC S9(9)", "int32"],
    ["PIC 9(10) COMP-3", "int64"],
    ["PIC S9(18) COMP-3", "int64"],
    ["PIC 9(19)", "decimal128(19,0)"],
    ["PIC S9(10)V99 COMP-3", "decimal128(12,2)"],
    ["PIC 9(8)PP", "int64"],
    ["PIC VPP99", "decimal128(4,4)"],
    ["PIC S9(9) COMP", "int32"],
    ["PIC 9(9) COMP", "int64"],
    ["PIC S99V99 COMP", "decimal128(5,2)"],
    ["PIC Z,ZZ9.99-", "decimal128(6,2)"],
    ["COMP-1", "float64"],
    ["POINTER", "utf8"],
  ])("%s is %s, also with no records", (clauses, type) => {
    const { A } = allocate(parseLayout(record(`A ${clauses}`)), 0, { backend }).readColumns();
    expect([typeOf(A), A.length, A.values.length]).toEqual([type, 0, 0]);
  });

  test("text has Arrow's offsets, bytes and validity", () => {
    const { A } = batchOf(
      record("A PIC X(3)"),
      fromHex("C15140" + "404040" + "000000" + "FFFFFF" + "40C200"),
    ).readColumns();
    expect(A).toEqual({
      type: "utf8",
      length: 5,
      nullCount: 2,
      validity: Uint8Array.of(0b10011),
      offsets: Int32Array.of(0, 3, 3, 3, 3, 5),
      values: Uint8Array.of(0x41, 0xc3, 0xa9, 0x20, 0x42),
    });
  });

  test("nullWhen and trim", () => {
    const texts = "C140 4040 0000 F0F0 4000";
    expect(column("PIC XX", texts, { nullWhen: ["spaces", "zero"] })).toEqual(["A", null, "", null, ""]);
    expect(column("PIC XX", texts, { trim: false })).toEqual(["A ", "  ", null, "00", " \0"]);
    expect(column("PIC S9(4) COMP", "4040 0000 FFFF")).toEqual(["16448", "0", "-1"]);
    const nullWhen = ({ type }) => (type === "binary" ? ["spaces", "zero"] : []);
    expect(column("PIC S9(4) COMP", "4040 0000 FFFF", { nullWhen })).toEqual([null, null, "-1"]);
    expect(column("PIC S999 COMP-3", "123A 000D 123C", { nullWhen: ["invalid", "zero"] })).toEqual([null, null, "123"]);
    expect(column("COMP-2", "0000000000000000 4118000000000000", { nullWhen: ["zero"] })).toEqual([null, 1.5]);
  });

  test("a sentinel in a number is a quiet null, and any other fault is counted", () => {
    const batch = batchOf(record("A PIC S9(4) COMP-3"), fromHex("404040000000FFFFFF0A234C01234A91234C01234D0B000C"));
    expect(valuesOf(batch.readColumns().A)).toEqual([null, null, null, null, "1234", "91234", "-1234", null]);
    expect(warningsOf(batch)).toEqual([
      ["INVALID_DATA", "A", 2, 3],
      ["not-numeric", "A", 1, 4],
      ["spare-nibble", "A", 1, 5],
    ]);
  });

  test("edited numbers give their values", () => {
    const texts = ["$1,234.50CR", "$    0.07  ", "           ", "$1,2x4.50  "];
    const batch = batchOf(record("A PIC $Z,ZZ9.99CR"), ascii(texts.join("")), ibmText);
    expect(valuesOf(batch.readColumns().A)).toEqual(["-1234.50", "0.07", null, null]);
    expect(warningsOf(batch)).toEqual([["INVALID_DATA", "A", 1, 3]]);
  });

  test("national, UTF-8, mixed and double-byte text", () => {
    expect(column("PIC N(3)", "0041D83DDE00 004100200020 FFFFFFFFFFFF D83D00410020")).toEqual(["A😀", "A", null, null]);
    expect(column("PIC U BYTE-LENGTH 4", "C3A92020 FFFFFFFF C3202020")).toEqual(["é", null, null]);
    const japanese = dialect("ibm", { codePage: "930" });
    expect(column("PIC X(6)", "C10E45620F40 C1C240404040 000000000000", {}, japanese)).toEqual(["A日", "AB", null]);
    expect(column("PIC G(2) DISPLAY-1", "45624040 40404040 FFFFFFFF", {}, japanese)).toEqual(["日", "", null]);
  });

  test("RPG's dates, times, indicators, varying text and long numbers", () => {
    const source = `**free\ndcl-ds r; d date(*eur); t time; z timestamp; fine timestamp(9); on ind; v varchar(4); big packed(63:3); end-ds;`;
    const batch = allocate(parseLayout(source, rpg), 2, { backend });
    const big = `-${"9".repeat(60)}.125`;
    const values = {
      d: "1969-12-31",
      t: "13:05:09",
      z: "0001-01-01T00:00:01.000002",
      fine: "2024-02-29T10:00:00.123456789",
      on: "1",
      v: "é",
      big,
    };
    for (const [name, value] of Object.entries(values)) batch.write(0, name, value);
    batch.record(1).fill(0x40);
    const columns = batch.readColumns();
    expect(Object.values(columns).map(typeOf)).toEqual([
      "date",
      "time",
      "timestamp",
      "utf8",
      "bool",
      "utf8",
      "decimal256(63,3)",
    ]);
    const [days, milliseconds, microseconds] = ["-1", "47109000", "-62135596798999998"];
    expect(Object.values(columnsRow(columns, 0))).toEqual([
      days,
      milliseconds,
      microseconds,
      values.fine,
      true,
      "é",
      big,
    ]);
    expect(Object.values(batch.readRecord(0))).toEqual(Object.values({ ...values, on: true }));
    expect(Object.values(columnsRow(columns, 1))).toEqual(Array(7).fill(null));
    expect(batch.warnings).toEqual([]);
  });

  test.each([
    [
      "date(*usa)",
      ["02/29/2024", "02/29/2023", "04/31/2024", "12/31/9999", "13/01/2024", "01-01-2024", "01/01/0000"],
      ["2024-02-29", null, null, "9999-12-31", null, null, null],
    ],
    ["date(*jul)", ["24/060", "40/001"], ["2024-02-29", "1940-01-01"]],
    ["time(*iso)", ["24.00.00", "24.00.01", "23.60.00", "23.59.59"], ["24:00:00", null, null, "23:59:59"]],
    ["time(*usa)", ["01:05 PM"], ["13:05:00"]],
    ["timestamp(0)", ["2024-03-31-01.02.03", "2024-03-30-01.02.60"], ["2024-03-31T01:02:03", null]],
  ])("%s is ISO text if it is valid", (type, texts, values) => {
    const batch = batchOf(
      `**free\ndcl-ds r; d ${type}; end-ds;`,
      ascii(texts.join("")),
      dialect("rpg", { codePage: "latin1" }),
    );
    expect(texts.map((_, index) => batch.readRecord(index).d)).toEqual(values);
  });

  const ORDER = record(
    "N PIC 9",
    "LINE-ITEM OCCURS 0 TO 3 DEPENDING ON N",
    "10 SKU PIC X",
    "10 QTY PIC 9",
    "TAIL PIC XX",
  );
  const orders = () => batchOf(ORDER, ascii("2a1b2XY--" + "0ZZ------" + "7a1b2c3XY" + "         "), ibmText);

  test("a table is a list of its used elements, and what follows it is found", () => {
    const batch = orders();
    const columns = batch.readColumns();
    expect([0, 1, 2, 3].map((index) => columnsRow(columns, index))).toEqual([
      {
        N: "2",
        "LINE-ITEM": [
          { SKU: "a", QTY: "1" },
          { SKU: "b", QTY: "2" },
        ],
        TAIL: "XY",
      },
      { N: "0", "LINE-ITEM": [], TAIL: "ZZ" },
      { N: "7", "LINE-ITEM": null, TAIL: null },
      { N: null, "LINE-ITEM": null, TAIL: null },
    ]);
    expect(warningsOf(batch)).toContainEqual(["INVALID_DATA", "N", 1, 2]);
  });

  test("fields may be elements, items in tables, and parts", () => {
    const batch = orders();
    const fields = ["qty", "SKU(2)", "LINE-ITEM(1)", "TAIL(2:1)"];
    expect([0, 1].map((index) => batch.readRecord(index, { fields }))).toEqual([
      { QTY: [1, 2], "SKU(2)": "b", "LINE-ITEM(1)": { SKU: "a", QTY: 1 }, "TAIL(2:1)": "Y" },
      { QTY: [], "SKU(2)": null, "LINE-ITEM(1)": { SKU: null, QTY: null }, "TAIL(2:1)": "Z" },
    ]);
    expect(batch.warnings).toEqual([]);
    expect(errorOf(() => batch.readColumns({ fields: ["R(2:4)"] })).code).toBe("NOT_ALLOWED");
  });

  test("lists of one table agree over many blocks", () => {
    const { SKU, QTY } = batchOf(ORDER, Buffer.alloc(9 * 20_000, "2a1b2XY--"), ibmText).readColumns({
      fields: ["SKU", "QTY"],
    });
    expect([SKU.offsets[20_000], QTY.offsets[20_000], SKU.elements.offsets[40_000]]).toEqual([40_000, 40_000, 40_000]);
    expect([columnValue(SKU, 19_999), columnValue(QTY, 19_999)]).toEqual([
      ["a", "b"],
      ["1", "2"],
    ]);
  });

  test("FILLER and redefining items are left out, and namesakes are told apart", () => {
    const source = record(
      "A PIC XX",
      "B REDEFINES A PIC 99",
      "FILLER PIC X",
      "FILLER OCCURS 2",
      "10 C PIC X",
      "A PIC X",
    );
    const batch = batchOf(source, ascii("12-xyz"), ibmText);
    expect(batch.readRecord(0)).toEqual({ A: "12", C: ["x", "y"], A_2: "z" });
    expect(batch.readRecord(0, { fields: ["B"] })).toEqual({ B: 12 });
    expect(errorOf(() => batchOf(record("FILLER PIC X"), ascii("-")).readColumns()).code).toBe("NO_DATA");
  });

  test("a record's numbers are exact", () => {
    const source = record("A PIC 9(15)", "B PIC 9(16)", "C PIC 9V99");
    const batch = batchOf(source, ascii(`${"9".repeat(31)}110`), ibmText);
    expect(batch.readRecord(0)).toEqual({ A: 999_999_999_999_999, B: "9999999999999999", C: "1.10" });
  });

  test("a field past a record's end is null, with a warning", () => {
    const batch = batchOf(record("A PIC X", "B PIC XX"), ascii("abcdef"), ibmText, { lengths: Uint32Array.of(3, 2) });
    expect(valuesOf(batch.readColumns().B)).toEqual(["bc", null]);
    expect(warningsOf(batch)).toEqual([["SHORT_RECORD", "B", 1, 1]]);
  });

  test("a result is not touched by later calls", () => {
    const batch = batchOf(record("A PIC X"), ascii("ab"), ibmText);
    const { A } = batch.readColumns();
    batch.fill("A", "'z'");
    expect([valuesOf(batch.readColumns().A), valuesOf(A)]).toEqual([
      ["z", "z"],
      ["a", "b"],
    ]);
  });

  test("bad arguments are refused", () => {
    const batch = orders();
    expect(errorOf(() => batch.readColumns({ fields: ["TAILS"] })).message).toMatch(/did you mean TAIL/);
    expect(errorOf(() => batch.readColumns({ nullWhen: ["blank"] })).code).toBe("INVALID_ARGUMENT");
    expect(errorOf(() => batch.readColumns({ trimmed: true })).code).toBe("INVALID_ARGUMENT");
    expect(errorOf(() => batch.readRecord(4)).code).toBe("OUT_OF_RANGE");
  });
});
