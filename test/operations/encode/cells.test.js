// A cell is stored as it was given, or `encode` says that it was not.

import * as types from "@uwdata/flechette";
import { describe, expect, test } from "vitest";
import { dialect } from "../../../bindings/index.ts";
import { ipcOf, parquetOf } from "../../formats/files.js";
import { BACKENDS, hex, ibm, record, rpg } from "../../support/helpers.js";
import { encoded, LATIN, refusal } from "./helpers.js";

const RPG = dialect("rpg", { codePage: "latin1" });
const ds = (...fields) => `**free\ndcl-ds r;\n${fields.join(";\n")};\nend-ds;`;

describe.each(BACKENDS)("on %s", (backend) => {
  const run = (source, input, options, rules) => encoded(source, input, { backend, ...options }, rules);
  const refuse = async (source, input, options, rules) =>
    (await refusal(source, input, { backend, ...options }, rules)).message;

  test.each([
    ["packed(3)", "*HIVAL", "999F"],
    ["int(5)", "*HIVAL", "7FFF"],
    ["int(5)", "*LOVAL", "8000"],
    ["date", "*HIVAL", "F9F9F9F960F1F260F3F1"],
    ["varchar(3)", "*HIVAL", "0003FFFFFF"],
    ["packed(3)", "HIGH-VALUES", "FFFF"],
    ["packed(3)", "*BLANKS", "4040"],
  ])("a null in %s as %s", async (type, constant, bytes) => {
    expect(hex((await run(ds(`v ${type}`), "{}", { nullAs: [constant] }, rpg)).bytes)).toBe(bytes);
  });

  test("a null in a national number as SPACES", async () => {
    expect(hex((await run(record("V PIC 99 USAGE NATIONAL"), "{}", { nullAs: ["SPACES"] }, ibm)).bytes)).toBe(
      "00200020",
    );
  });

  test("a value past the end that a length field gives is refused", async () => {
    const table = record("L PIC 99", "N PIC 9", "T PIC X OCCURS 0 TO 3 DEPENDING ON N", "Z PIC X");
    const options = { lengthField: "L" };
    const header = "L,N,T(1),T(2),Z\n";
    expect(await refuse(table, `${header}4,2,A,Q,\n`, options)).toMatch(
      /^line 2:4: T\(2\): it lies past the end.* 4 bytes/,
    );
    expect(await refuse(table, `${header}4,1,A,,Z\n`, options)).toMatch(/^line 2:5: Z: it lies past/);
    expect(await run(table, `${header}4,2,A,,\n5,1,A,,Z\n,2,A,Q,Z\n`, options)).toMatchObject({
      text: "042A051AZ062AQZ",
      summary: { warnings: [] },
    });
    const cut = await run(table, `${header}4,2,A,Q,\n`, { ...options, onInvalid: "cut" });
    expect([cut.text, cut.summary.cut]).toEqual(["042A", 1]);
    expect((await run(table, `${header}0,0,,,Z\n`, options)).summary.warnings).toMatchObject([{ item: "L", count: 1 }]);
  });

  test("text that loses only its padding to a length field is counted, unless it is to be read with padText", async () => {
    const source = record("L PIC 9", "T PIC X(5)");
    const { text, summary } = await run(source, "L,T\n3,ab\n", { lengthField: "L" });
    expect([text, summary.warnings]).toMatchObject(["3ab", [{ item: "T", count: 1, advice: [{ padText: true }] }]]);
    expect((await run(source, "L,T\n3,ab\n", { lengthField: "L", padText: true })).summary.warnings).toEqual([]);
    expect(await refuse(source, "L,T\n3,abc\n", { lengthField: "L", padText: true })).toMatch(/T: it lies past/);
  });

  test("columns that share bytes must agree", async () => {
    const source = record("A PIC X(4)", "B REDEFINES A PIC S9(7) COMP-3", "C REDEFINES A PIC S9(4)");
    const both = ipcOf({ A: [types.utf8(), ["abcd"]], B: [types.int32(), [12]] });
    for (const input of [
      "A,B\nabcd,12\n",
      "B,A\n12,abcd\n",
      '{"A":"abcd","B":12}',
      both,
      "A,A(2:1)\nabcd,x\n",
      "A,C,A(1:3)\n1234,9,123\n",
    ]) {
      expect(await refuse(source, input, {}, ibm)).toMatch(/shares its bytes with .*, and their values disagree/);
    }
    // C has the sign C by itself, but reads the same with F.
    const { bytes, summary } = await run(source, "A,B,C\nabcd,,\n,12,\n1234,,1234\n", {}, ibm);
    expect([hex(bytes), summary.warnings]).toEqual(["818283840000012CF1F2F3F4", []]);
    const dropped = await run(source, "A,B\nabcd,x\n", { onInvalid: "null" }, ibm);
    expect([hex(dropped.bytes), dropped.summary.invalid]).toEqual(["81828384", 1]);
  });

  test("blank text gives way to a column that shares its bytes, with a warning", async () => {
    const source = record("A PIC X(4)", "C REDEFINES A PIC 9(4)", "T REDEFINES A PIC X(4)");
    const { text, summary } = await run(source, '"A","C","T"\n"","12",""\n"ab","",""\n');
    expect(text).toBe("0012ab  ");
    expect(summary.warnings.map(({ item, count }) => [item, count])).toEqual([
      ["A", 1],
      ["T", 2],
    ]);
  });

  test("a null that is no sentinel keeps the length that a varying field starts with", async () => {
    const options = { nullAs: ["v=*ALL'x'"] };
    const { bytes } = await run(ds("k char(1)", "v varchar(4) inz('ab')"), "k,v\nk,\n", options, rpg);
    expect(hex(bytes)).toBe("920002A7A74040");
  });

  test("a counter that lies within a column's field is given by that column", async () => {
    const source = record("H PIC X", "N REDEFINES H PIC 9", "T PIC X OCCURS 0 TO 2 DEPENDING ON N", "Z PIC X");
    expect((await run(source, "H,T(1),T(2),Z\n2,B,,Z\n,B,,Z\n", { recfm: "lines" })).text).toBe("2B Z\n1BZ\n");
    expect(await refuse(source, "H,T(1),T(2)\n1,B,C\n")).toMatch(/counts 1 of 2/);
  });

  test("a value for an overlay that does not hold gets a warning", async () => {
    const source = record("K PIC X", "A PIC XX", "B REDEFINES A PIC 99");
    const { text, summary } = await run(source, "K,A,B\nA,ab,\nB,,12\nA,,34\n", { overlays: ["B WHEN K = 'B'", "A"] });
    expect([text, summary.warnings]).toMatchObject(["AabB12A34", [{ item: "B", count: 1 }]]);
  });

  test("digits that a double or a spreadsheet has lost are refused", async () => {
    const source = record("V PIC 9(18)");
    const double = ipcOf({ V: [types.float64(), [Number("123456789012345678")]] });
    for (const input of [double, parquetOf(double)]) expect(await refuse(source, input)).toMatch(/^V: .*\(row 1\)/);
    for (const input of [
      '{"V":1.2345678901234568e+17}',
      '{"V":1.2345678901234568e16}',
      "V\n4E+15\n",
      "V\n4.1E+15\n",
      "V\n1.2345678901234568e+16\n",
    ]) {
      expect(await refuse(source, input)).toMatch(/has lost its last digits/);
    }
    for (const input of ['{"V":4e15}', '{"V":4000000000000000}', "V\n4.000000000000000E+15\n"]) {
      expect((await run(source, input)).text).toBe("004000000000000000");
    }
    expect((await run(record("V COMP-2"), "V\n4E+15\n")).summary.written).toBe(1);
  });

  test("text that looks like a rounded number is stored, with a warning", async () => {
    const { text, summary } = await run(record("V PIC X(11)"), "V\nA\n1.23457E+15\nCODE+15\n4E+15\n");
    expect(text).toBe("A          1.23457E+15CODE+15    4E+15      ");
    expect(summary.warnings).toMatchObject([
      { item: "V", count: 2, line: 3, message: expect.stringMatching(/spreadsheet/) },
    ]);
  });

  test.each(["PIC 9(4)", "PIC ZZ9.9", "COMP-1", "COMP-2", "PIC +9.9E+99"])("1e400 does not fit %s", async (clauses) => {
    for (const rules of [LATIN, dialect("microfocus")]) {
      for (const input of ["V\n1e400\n", '{"V":-1e400}', '{"V":1e999999999}']) {
        const { summary, rejects } = await run(record(`V ${clauses}`), input, { onInvalid: "reject" }, rules);
        expect([summary.written, rejects[0].cause]).toEqual([
          0,
          expect.stringMatching(input.includes("e999") ? /./ : /does not fit/),
        ]);
      }
    }
  });

  test.each([
    ["COMP-1", "microfocus", "5.4e-79"],
    ["COMP-2", "microfocus", "-1e-330"],
    ["COMP-2", "gnucobol", "1e-400"],
    ["COMP-2", "ibm", "1e-99"],
  ])("%s of %s does not take %s for zero", async (clauses, name, value) => {
    const input = `V\n${value}\n0.0\n-0\n`;
    const { summary, rejects } = await run(record(`V ${clauses}`), input, { onInvalid: "reject" }, dialect(name));
    expect([summary.written, rejects.map(({ cause }) => cause)]).toEqual([2, [expect.stringMatching(/does not fit/)]]);
  });

  test("a date in the field's own order gets a warning, and a refusal names the wanted form", async () => {
    const { text, summary } = await run(ds("v date(*usa)"), "v\n04/03/2024\n2024-04-03\n", {}, RPG);
    expect(text).toBe("04/03/202404/03/2024");
    expect(summary.warnings).toMatchObject([{ item: "v", count: 1, message: expect.stringMatching(/MM\/DD\/YYYY/) }]);
    expect(await refuse(ds("v date"), "v\n04/03/2024\n", {}, RPG)).toMatch(/not a valid date of the form YYYY-MM-DD/);
    expect(await refuse(ds("v date"), "v\n2024-02-30\n", {}, RPG)).toMatch(/not a valid date of the form YYYY-MM-DD/);
    expect(await refuse(ds("v date"), "v\n2024-02-01 10:00:00\n", {}, RPG)).toMatch(/YYYY-MM-DD/);
    expect(await refuse(ds("v time"), "v\n1:05 pm\n", {}, RPG)).toMatch(/not a valid time of the form HH:MM:SS/);
    expect(await refuse(ds("v timestamp"), "v\nnoon\n", {}, RPG)).toMatch(/YYYY-MM-DD HH:MM:SS/);
  });

  test("what is already edited is stored as it is", async () => {
    const source = record("A PIC XXBXXXX", "D PIC XX/XX/XX", "N PIC $$,$$9.99");
    expect((await run(source, 'A,D,N\nAB C,12/31/99,"$1,234.50"\n')).text).toBe("AB C   12/31/99$1,234.50");
    expect(await refuse(source, "N\n$x\n")).toMatch(/not a number/);
  });

  test("a tab is refused where it would be read back as spaces", async () => {
    const source = record("A PIC X(3)", "B PIC X");
    expect(await refuse(source, "A,B\nx,y\na\tb,c\n", { recfm: "lines", lineTabs: true })).toMatch(
      /^line 3: the record .*tab/,
    );
    expect((await run(source, "A,B\na\tb,c\n", { recfm: "lines" })).text).toBe("a\tbc\n");
  });
});
