// What columns, records and `encode` store where a MOVE would change a value, and the kinds of the option `as`.

import "../../bindings/encoding/tables/930.ts";
import { describe, expect, test } from "vitest";
import { encode } from "../../bindings/convert.ts";
import { allocate, dialect, HIGH_VALUES, parseLayout, wrap } from "../../bindings/index.ts";
import { layoutsAs } from "../../bindings/syntax/as.ts";
import { BACKENDS, errorOf, fromHex, hex, ibm, ibmText, record, rpg, seeded, text } from "../support/helpers.js";
import { countColumn, decimalColumn, differences, layoutAround, storedByKernel, utf8Column } from "./write-support.js";

const gnucobol = dialect("gnucobol");
const rpgText = dialect("rpg", { codePage: "latin1" });
const asHex = (characters) => characters && hex(Buffer.from(characters));

function layoutOf(entries, rules) {
  if (rules.name === "rpg") return parseLayout(`**free\ndcl-ds r;\n${entries.join(";\n")};\nend-ds;`, rules);
  return parseLayout(record(...entries), rules, { format: "free" });
}

async function encoded(layout, rows, options) {
  const chunks = [];
  const input = Buffer.from(rows.map((row) => JSON.stringify(row)).join("\n"));
  for await (const chunk of encode(layout, input, { format: "jsonl", ...options })) chunks.push(Buffer.from(chunk));
  return Buffer.concat(chunks);
}

describe.each(BACKENDS)("on %s", (backend) => {
  function batchOf(layout, count) {
    const batch = allocate(layout, count, { backend });
    batch.initialize();
    return batch;
  }

  /** The record that writeColumns, writeRecord and encode each make of a row, in hex. They must agree. */
  async function storedEachWay(layout, row, options) {
    const [byColumns, byRecord] = [batchOf(layout, 1), batchOf(layout, 1)];
    byColumns.writeColumns(Object.fromEntries(Object.entries(row).map(([name, value]) => [name, [value]])), options);
    byRecord.writeRecord(0, row, options);
    const stored = hex(await encoded(layout, [row], { backend, ...options }));
    expect([hex(byColumns.bytes), hex(byRecord.bytes)]).toEqual([stored, stored]);
    expect([...byColumns.warnings, ...byRecord.warnings]).toEqual([]);
    return stored;
  }

  /** The bytes that a column leaves in the field F of as many records. */
  function column(clauses, rules, values) {
    const batch = batchOf(layoutOf([`F ${clauses}`], rules), values.length);
    batch.writeColumns({ F: values });
    return batch;
  }

  test.each([
    ["XXBXXXX", "AB C", "AB C   ", "AB  C  "],
    ["XX/XX/XX", "12/31/99", "12/31/99", "12//3/1/"],
    ["XX/XX/XX", "123199", "12/31/99", "12/31/99"],
    ["X(300)BX", `${"a".repeat(300)} b`, `${"a".repeat(300)} b`, `${"a".repeat(300)}  `],
  ])("edited text in PIC %s is stored as it is, but `write` is a MOVE: %#", async (picture, value, kept, moved) => {
    const layout = layoutOf([`F PIC ${picture}`], ibmText);
    expect(await storedEachWay(layout, { F: value })).toBe(asHex(kept));
    const batch = batchOf(layout, 1);
    batch.write(0, "F", value);
    expect(text(batch.bytes)).toBe(moved);
  });

  test.each([
    ["$$,$$9.99CR", "$1,234.50CR", "$1,234.50CR"],
    ["$$,$$9.99CR", "$4.50", "    $4.50  "],
    ["99/99/99", "12/31/99", "12/31/99"],
    ["**,**9", "****12", "****12"],
    ["ZZ9.99-", "1.5", "  1.50 "],
  ])("a number for PIC %s may be edited already: %s", async (picture, value, stored) => {
    expect(await storedEachWay(layoutOf([`F PIC ${picture}`], ibmText), { F: value })).toBe(asHex(stored));
  });

  test.each([
    ["timestamp", rpgText, asHex("9999-12-31-24.00.00.000000")],
    ["timestamp(0)", rpgText, asHex("9999-12-31-24.00.00")],
    ["time", rpgText, asHex("24.00.00")],
    ["COMP-2", gnucobol, "999999999999B93F"],
    ["PIC X(12) COMP-X", gnucobol, "000E000003FB808AFD6A052B"],
    ["PIC +9.9(5)E+99", ibmText, asHex("+1.00000E+23")],
    ["PIC XX/XX", ibmText, asHex("     ")],
    ["POINTER", ibm, "0123ABEF"],
    ["INDEX", ibm, "FFFFFFFE"],
  ])("%s comes back from its column and from its record", (clauses, rules, bytes) => {
    const layout = layoutOf([`F ${clauses}`], rules);
    const source = wrap(layout, fromHex(bytes), { backend });
    const [byColumns, byRecord] = [batchOf(layout, 1), batchOf(layout, 1)];
    byColumns.writeColumns(source.readColumns());
    byRecord.writeRecord(0, source.readRecord(0));
    expect([hex(byColumns.bytes), hex(byRecord.bytes)]).toEqual([bytes, bytes]);
  });

  test.each([
    ["PIC XX/XX/XX", dialect("ibm", { codePage: "930" }), "日本", 1],
    ["PIC X/X(5)", dialect("ibm", { codePage: "930" }), "a日", 0],
    ["PIC X/XX", dialect("gnucobol", { codePage: "utf-8" }), "é", 1],
    ["PIC N/NN", ibm, "😀", 1],
    ["PIC N/NN", dialect("microfocus"), "😀", 1],
    ["PIC N/NN", ibm, "a😀", 0],
  ])("a character that %s splits is counted: %#", (clauses, rules, value, count) => {
    const { warnings } = column(clauses, rules, [value]);
    expect(warnings.map(({ code }) => code)).toEqual(Array(count).fill("TRUNCATED"));
  });

  test("a time that loses its seconds, or a timestamp its fraction, is counted", () => {
    const times = column("time(*usa)", rpgText, countColumn("time", Int32Array.of(61000, 60000)));
    const stamps = column("timestamp(3)", rpgText, ["2024-01-31T10:00:00.1239"]);
    expect([text(times.bytes), text(stamps.bytes)]).toEqual(["12:01 AM12:01 AM", "2024-01-31-10.00.00.123"]);
    for (const { warnings } of [times, stamps]) expect(warnings).toMatchObject([{ code: "TRUNCATED", count: 1 }]);
  });

  test.each([
    ["PIC 9(18)", "float64", Float64Array.of(1, 123456789012345680), /double 123456789012345680 may have lost/],
    ["PIC Z(17)9", "float64", Float64Array.of(1, 2 ** 53), /double 9007199254740992 may have lost/],
    ["PIC 9(9)", "float32", Float32Array.of(1, 123456789), /float 123456792 may have lost/],
    ["PIC 9(9)", "float64", Float64Array.of(1, Number.POSITIVE_INFINITY), /finite number/],
  ])("%s refuses a %s that cannot hold its digits: %#", (clauses, type, values, message) => {
    const error = errorOf(() => column(clauses, ibmText, countColumn(type, values)));
    expect([error.message, error.errors[0].record]).toEqual([expect.stringMatching(message), 1]);
  });

  test("in an Arrow column for a decimal, NaN is a null, and a short float is its shortest text", () => {
    const short = Float32Array.of(0.1, Number.NaN, 12345.67, 1234567.125, 2 ** 24 - 1, 1234567.1 / 8);
    const batch = column("PIC 9(8)V999 VALUE 7", ibmText, countColumn("float32", short));
    const digits = ["00000000100", "00000007000", "00012345670", "01234567125", "16777215000", "00154320890"];
    expect([text(batch.bytes), batch.warnings]).toEqual([digits.join(""), []]);
    const long = countColumn("float64", Float64Array.of(Number.NaN, 2 ** 53 - 1));
    expect(text(column("PIC 9(16)", ibmText, long).bytes)).toBe("00000000000000009007199254740991");
  });

  test("a short float of up to seven digits is stored by the kernel as it is printed", () => {
    const next = seeded(8);
    const unscaled = Array.from({ length: 500 }, () => next(2 ** 23));
    const floats = countColumn(
      "float32",
      Float32Array.from(unscaled, (value) => value / 100),
    );
    const found = storedByKernel(layoutAround("PIC 9(5)V99", ibmText), floats, backend);
    expect(
      differences(
        unscaled,
        found,
        unscaled.map((value) => asHex(String(value).padStart(7, "0"))),
      ),
    ).toEqual([]);
  });

  test.each(["PIC 9(4)", "COMP-2", "PIC ZZ9", "PIC +9.9E+99"])("1e400 does not fit %s", (clauses) => {
    expect(errorOf(() => column(clauses, ibm, ["1e400"])).code).toBe("OUT_OF_RANGE");
  });

  test("a constant in a column is stored as cobc moves it", () => {
    expect(hex(column("COMP-1", gnucobol, [HIGH_VALUES]).bytes)).toBe("FFFFFFFF");
  });

  test("a decimal may have a negative scale, and an indicator may be a number", () => {
    expect(text(column("PIC 9(5)", ibmText, decimalColumn([12n], -2, 4)).bytes)).toBe("01200");
    expect(text(column("ind", rpgText, [1, 0n, "true", false]).bytes)).toBe("1010");
    expect(errorOf(() => column("ind", rpgText, [2])).message).toMatch(/takes 1 or 0, not 2/);
  });

  test("a counter that disagrees with its list is set to the list's length, with a warning", () => {
    const batch = batchOf(layoutOf(["N PIC 9", "T PIC X OCCURS 0 TO 3 DEPENDING ON N"], ibmText), 1);
    batch.writeRecord(0, { N: 3, T: ["a"] });
    batch.writeColumns({ N: [0], T: [["b", "c"]] });
    expect([text(batch.bytes), batch.warnings]).toMatchObject(["2bc ", [{ item: "N", count: 2 }]]);
  });

  test("a refused value leaves every field of a wrapped Buffer as it was", () => {
    const layout = layoutOf(["a packed(3)", "b char(1)", "c char(1) dim(2)", "d date", "e ind"], rpg);
    const columns = { a: [1, 2], c: [["x", "y"], ["z"]], d: ["2024-01-31", "2024-02-30"] };
    for (const given of [columns, { ...columns, b: ["p", "q"], e: [true, false] }]) {
      const bytes = Buffer.alloc(2 * layout.length, 0x77);
      expect(errorOf(() => wrap(layout, bytes, { backend }).writeColumns(given)).errors[0].record).toBe(1);
      expect(hex(bytes)).toBe("77".repeat(bytes.length));
    }
  });

  describe("the option as", () => {
    const pair = (length) => ["F", `49 F-LEN PIC S9(4) ${length}`, "49 F-TEXT PIC X(4)"];

    test.each([
      [["F PIC X(4)"], "bytes", ibm, "98820a00", "98820A00"],
      [
        ["F PIC X(20)"],
        "bytes",
        ibm,
        "0123456789abcdefABCDEF".padEnd(40, "7"),
        "0123456789ABCDEFABCDEF".padEnd(40, "7"),
      ],
      [["F varchar(3)"], "bytes", rpg, "00FF", "000200FF40"],
      [["F PIC 9(4)"], "text", ibmText, "0042", asHex("0042")],
      [["F PIC S9(3)V99 COMP-3"], "text", ibm, "-012.50", "01250D"],
      [["F PIC 9(4)"], "number", ibmText, "33", asHex("0033")],
      [["F PIC -9(3).9"], "number", ibmText, "-7.5", asHex("-007.5")],
      [["F PIC X(6)"], "number", ibmText, "-12.50", asHex("-12.5 ")],
      [["F PIC X(6)"], "number", ibmText, "0.000", asHex("0     ")],
      [["F PIC X(20)"], "number", ibmText, "1200", asHex("1200".padEnd(20))],
      [pair("COMP"), "varchar", ibm, "HI", "0002C8C94040"],
      [pair("COMP-5"), "varchar", gnucobol, " é", "020020E92020"],
      [["F PIC 9(8)"], "date:YYYYMMDD", ibmText, "2024-01-31", asHex("20240131")],
      [["F PIC S9(7) COMP-3"], "date:CYYMMDD", ibm, "2024-01-31", "1240131C"],
      [["F PIC 9(7) COMP-3"], "date:YYYYDDD", ibm, "2024-12-31", "2024366F"],
      [["F PIC S9(9) COMP"], "date:DDMMYY", ibm, "1999-01-02", "00004EE7"],
      [["F PIC X(12)"], "date:YYYY-DD-MM", ibmText, "2024-01-02", asHex("2024-02-01  ")],
    ])("%s as %s is stored by a kernel, and alike on every path: %#", async (entries, kind, rules, value, bytes) => {
      const layout = layoutOf(entries, rules);
      const options = { as: [`F=${kind}`] };
      expect(await storedEachWay(layout, { F: value }, options)).toBe(bytes);
      const [held] = layoutsAs([layout], options.as);
      const { F: read } = wrap(layout, fromHex(bytes), { backend }).readColumns(options);
      for (const given of [utf8Column([value]), read]) expect(storedByKernel(held, given, backend)).toEqual([bytes]);
    });

    test.each([
      ["PIC X(2)", "bytes", "ABC", /written as 4 hexadecimal digits/],
      ["PIC X(2)", "bytes", "AB", /written as 4 hexadecimal digits/],
      ["PIC X(2)", "bytes", "0G00", /written as 4 hexadecimal digits/],
      ["PIC X(2)", "bytes", "0:00", /written as 4 hexadecimal digits/],
      ["PIC X(2)", "bytes", 1234, /not a number/],
      ["PIC X(4)", "number", "x", /not a number/],
      ["PIC 9(6)", "date:YYMMDD", "2040-01-01", /year is out of the range/],
      ["PIC 9(8)", "date:YYYYMMDD", "2023-02-29", /not a valid date/],
    ])("%s as %s refuses %s", (clauses, kind, value, message) => {
      const batch = batchOf(layoutOf([`F ${clauses}`], ibm), 1);
      expect(errorOf(() => batch.writeColumns({ F: [value] }, { as: [`F=${kind}`] })).message).toMatch(message);
    });

    test("a null date stores what reads as null", async () => {
      const layout = layoutOf(["A PIC 9(8)", "B PIC X(8)", "C PIC S9(7) COMP-3", "D PIC 9(8) COMP"], ibm);
      const nulls = { A: null, B: null, C: null, D: null };
      const as = ["A=date:YYYYMMDD", "B=date:YYYYMMDD", "C=date:CYYMMDD", "D=date:YYYYMMDD"];
      const bytes = await storedEachWay(layout, nulls, { as });
      expect(bytes).toBe(`${"F0".repeat(8)}${"40".repeat(8)}0000000C00000000`);
      expect(wrap(layout, fromHex(bytes), { backend }).readRecord(0, { as })).toEqual(nulls);
    });

    test("text for a variable table of characters sets its counter, or must fit the one that is given", () => {
      const layout = layoutOf(["N PIC 9", "G PIC X OCCURS 0 TO 5 DEPENDING ON N", "Z PIC X"], ibmText);
      const options = { as: ["G=text"] };
      const batch = batchOf(layout, 3);
      batch.writeColumns({ N: [null, 4, null], G: ["abc", "de", null], Z: [..."zzz"] }, options);
      batch.writeRecord(2, { G: "f" }, options);
      const used = [...batch.usedLengths()].map((length, row) => text(batch.record(row).subarray(0, length)));
      expect(used).toEqual(["3abcz", "4de  z", "1fz"]);
      expect(errorOf(() => batch.writeRecord(0, { N: 1, G: "ab" }, options)).message).toMatch(/counts 1 of 5/);
    });
  });
});
