// What a field really holds: the options `as`, `nullIf` and `overlays`, and the messages that lead to them.

import { readFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { dialect, parseLayout, wrap } from "../../bindings/index.ts";
import { decodeFile } from "../../bindings/node/index.ts";
import { readRecords } from "../../bindings/operations/decode/read-records.ts";
import { decoded } from "../operations/decode/helpers.js";
import { ascii, BACKENDS, errorOf, fromHex, ibm, ibmText, record, rpg, scratchFolder } from "../support/helpers.js";
import { CORPUS, describeWith } from "../support/needs.js";
import { layoutOf, valuesOf } from "./support.js";

const scratch = scratchFolder();
const hexes = (text) => fromHex(text.replaceAll(" ", ""));
const ebcdic = (...texts) => Buffer.concat(texts.map((text) => wrapText(text)));
function wrapText(text) {
  const batch = wrap(layoutOf(`PIC X(${text.length})`), new Uint8Array(text.length));
  batch.write(0, "A", text);
  return batch.bytes;
}

describe.each(BACKENDS)("%s", (backend) => {
  /** The objects of `readRecords`, which those of `readRecord` must equal. Neither may warn. */
  async function objectsOf(layout, bytes, options) {
    const stream = readRecords(layout, bytes, { backend, ...options });
    const objects = [];
    for await (const one of stream) objects.push(one);
    expect(stream.summary.warnings).toEqual([]);
    if (options.overlays || options.recfm) return objects;
    const batch = wrap(layout, bytes, { backend });
    expect([objects.map((_, index) => batch.readRecord(index, options)), batch.warnings]).toEqual([objects, []]);
    return objects;
  }

  test.each([
    ["PIC X(4)", "bytes", "98820000 98824040 00000000 FFFFFFFF", ["98820000", "98824040", "00000000", "FFFFFFFF"]],
    ["PIC S9(17) COMP-3", "bytes", "0123456789ABCDEF01", ["0123456789ABCDEF01"]],
    ["PIC 9(4)", "number", "404040F4 F0F0F1F2 40400000 60F74040", [4, 12, null, -7]],
    ["PIC 999", "number", "F3F300", [33]],
    ["PIC 9(8).99", "number", "F7F8F94BF0F94040404040", ["789.09"]],
    ["PIC -9(4)", "number", "F0F0F1F0F0 60F0F0F1F2", [100, -12]],
    ["PIC X(6)", "number", "F1F24BF5F040 40F4F2404040 40404040F0F0 4BF5C3D94040", ["12.5", "42", "0", "-0.5"]],
    ["PIC 9(4)", "text", "F0F0F1F2", ["0012"]],
    ["PIC S9(5)V99 COMP-3", "text", "0012345D 0000000C 40404040", ["-00123.45", "00000.00", null]],
    ["PIC 9(4) COMP", "text", "0000 000C FFFF", ["0000", "0012", "65535"]],
    ["PIC S9(20) COMP-3", "text", "000000000000000000012C", ["00000000000000000012"]],
    ["PIC 9(8)", "date:YYYYMMDD", `F2F0F2F4F0F1F3F1 ${"F0".repeat(8)} ${"F9".repeat(8)}`, ["2024-01-31", null, null]],
    ["PIC 9(7) COMP-3", "date:CYYMMDD", "1240131F 0000000F 40404040", ["2024-01-31", null, null]],
    ["PIC 9(7) COMP-3", "date:YYYYDDD", "2024031F 9999999F", ["2024-01-31", null]],
    ["PIC X(8)", "date:DD.MM.YY", `F3F14BF0F14BF4F0 ${"40".repeat(8)}`, ["1940-01-31", null]],
  ])("%s as %s", async (clauses, kind, bytes, values) => {
    const objects = await objectsOf(layoutOf(clauses), hexes(bytes), { as: [`A=${kind}`] });
    expect(objects.map(({ A }) => A)).toEqual(values);
  });

  test("bytes are a binary column, and a date a column of days", () => {
    const batch = wrap(parseLayout(record("A PIC XX", "D PIC 9(7) COMP-3")), hexes("4000 0700102F FFFF 1240231F"), {
      backend,
    });
    const { A, D } = batch.readColumns({ as: ["A=bytes", "D=date:CYYMMDD"] });
    expect(A).toEqual({
      type: "binary",
      length: 2,
      nullCount: 0,
      offsets: Int32Array.of(0, 2, 4),
      values: Uint8Array.of(0x40, 0, 255, 255),
    });
    expect([D.type, valuesOf(D)]).toEqual(["date", ["1", null]]);
    expect(batch.warnings).toMatchObject([{ code: "INVALID_DATA", item: "D", count: 1, record: 1 }]);
  });

  test("a varchar has its own length, also where the record ends after its text", async () => {
    const source = (usage) => record("V", `49 LEN PIC S9(4) ${usage}`, "49 TEXT PIC X(10)");
    const as = ["V=varchar"];
    const layout = parseLayout(source("COMP"), ibmText);
    expect(await objectsOf(layout, ascii("\0\x02BOEXANDER "), { as })).toEqual([{ V: "BO" }]);
    const cut = ascii("\0\x08\0\0\0\x02BO\0\x06\0\0\0\0");
    expect(await objectsOf(layout, cut, { as, recfm: "v" })).toEqual([{ V: "BO" }, { V: "" }]);
    const native = parseLayout(source("COMP-5"), dialect("gnucobol"));
    expect(await objectsOf(native, ascii("\x02\0BOEXANDER "), { as })).toEqual([{ V: "BO" }]);
  });

  test("a variable table of characters is one text", async () => {
    const layout = parseLayout(record("N PIC 9", "T PIC X OCCURS 0 TO 4 DEPENDING ON N", "Z PIC X"), ibmText);
    expect(await objectsOf(layout, ascii("2abZ--0Z----4abcdZ"), { as: ["T=text"] })).toEqual([
      { N: 2, T: "ab", Z: "Z" },
      { N: 0, T: "", Z: "Z" },
      { N: 4, T: "abcd", Z: "Z" },
    ]);
  });

  test("nullIf takes a Db2 indicator and RPG's *LOVAL", async () => {
    const layout = parseLayout(record("AMT PIC S999 COMP-3", "IND PIC X"));
    const nullIf = ["AMT WHEN IND = X'6F' OR IND = HIGH-VALUE", "IND=LOW-VALUE"];
    const objects = await objectsOf(layout, hexes("000C6F 000CFF 000C00 ABCD6F"), { nullIf, fields: ["AMT"] });
    expect(objects.map(({ AMT }) => AMT)).toEqual([null, null, 0, null]);
    const dates = ebcdic("0001-01-01", "2024-01-31");
    expect(await objectsOf(layoutOf("date", rpg), dates, { nullIf: ["a=*LOVAL"] })).toEqual([
      { A: null },
      { A: "2024-01-31" },
    ]);
  });

  const TABLES = parseLayout(record("K PIC X", "G", "10 A-N PIC 9", "10 T OCCURS 2", "15 B-N PIC 9 OCCURS 2"), ibmText);

  test.each([
    ["B-N=0", { K: "k", G: { "A-N": 0, T: [{ "B-N": [1, null] }, { "B-N": [null, 2] }] } }],
    ["B-N(2)=0", { K: "k", G: { "A-N": 0, T: [{ "B-N": [1, 0] }, { "B-N": [null, 2] }] } }],
    ["*-N = ZERO", { K: "k", G: { "A-N": null, T: [{ "B-N": [1, null] }, { "B-N": [null, 2] }] } }],
    ["T='10'", { K: "k", G: { "A-N": 0, T: [null, { "B-N": [0, 2] }] } }],
    ["G when K = 'k'", { K: "k", G: null }],
    ["K=' WHEN '", { K: "k", G: { "A-N": 0, T: [{ "B-N": [1, 0] }, { "B-N": [0, 2] }] } }],
  ])("nullIf %s, in every block", async (text, expected) => {
    const bytes = ascii(`${"j55555".repeat(30_001)}k01002`);
    expect(wrap(TABLES, bytes, { backend }).readRecord(30_001, { nullIf: [text] })).toEqual(expected);
    const lines = (await decoded(TABLES, [bytes], { backend, nullIf: [text], where: "K > 'a'" })).text.split("\n");
    expect([lines.slice(0, -2).join().includes("null"), JSON.parse(lines.at(-2))]).toEqual([false, expected]);
  });

  test("a group that is null is a null struct, with null items", () => {
    const { G } = wrap(TABLES, ascii("j55555k01002"), { backend }).readColumns({ nullIf: ["G WHEN K = 'k'"] });
    expect([G.validity, valuesOf(G.fields["A-N"]), G.fields.T.nullCount]).toEqual([Uint8Array.of(1), ["5", null], 1]);
  });

  test("an overlay is null where it does not hold, and its bytes are no fault there", async () => {
    const area = (name) => [
      `${name}-K PIC X`,
      `${name}-TXT PIC XX`,
      `${name}-NUM REDEFINES ${name}-TXT PIC S999 COMP-3`,
    ];
    const overlays = ["A", "B"].flatMap((name) => [`${name}-NUM WHEN ${name}-K = 'N'`, `${name}-TXT`]);
    expect(
      await objectsOf(parseLayout(record(...area("A"), ...area("B"))), hexes("D5123CD5456C E3C1C2D5456C"), {
        overlays,
      }),
    ).toEqual([
      { "A-K": "N", "A-TXT": null, "A-NUM": 123, "B-K": "N", "B-TXT": null, "B-NUM": 456 },
      { "A-K": "T", "A-TXT": "AB", "A-NUM": null, "B-K": "N", "B-TXT": null, "B-NUM": 456 },
    ]);
    const filler = parseLayout(
      record("RAW PIC X(5)", "FILLER REDEFINES RAW", "10 ID PIC XX", "10 AMT PIC S9(5) COMP-3"),
    );
    expect(await objectsOf(filler, hexes("C1C200911C"), { overlays: ["ID"] })).toEqual([{ ID: "AB", AMT: 911 }]);
  });

  test("a table's counter is not read where its overlay does not hold, also for single elements", async () => {
    const items = ["K PIC X", "A PIC XXX", "B REDEFINES A", "10 N PIC 9", "10 T PIC X OCCURS 0 TO 2 DEPENDING ON N"];
    const options = { overlays: ["B WHEN K = 'b'", "A"], flat: true };
    expect(await objectsOf(parseLayout(record(...items), ibmText), ascii("aXYZb1p-"), options)).toEqual([
      { K: "a", A: "XYZ", N: null, "T(1)": null, "T(2)": null },
      { K: "b", A: null, N: 1, "T(1)": "p", "T(2)": null },
    ]);
  });

  test.each([
    ["t time", "24.00.00", ["time-column", "hour-24"]],
    ["t time", "23.00.00", ["time-column"]],
    ["t timestamp", "9999-12-31-24.00.00.000000", ["hour-24"]],
    ["t zoned(39)", "1".repeat(39), ["wide-decimal"]],
    ["t zoned(38)", "1".repeat(38), []],
  ])("to Arrow, %s holding %s warns of %j", async (item, text, rules) => {
    const layout = parseLayout(`**free\ndcl-ds r; ${item}; end-ds;`, rpg);
    const warningsOf = async (options) =>
      (await decoded(layout, [ebcdic(text)], { backend, ...options })).summary.warnings;
    expect(await warningsOf({ format: "arrow" })).toMatchObject(
      rules.map((rule) => ({ rule, advice: [{ as: ["t=text"] }] })),
    );
    expect([await warningsOf({ format: "arrow", as: ["t=text"] }), await warningsOf({ format: "csv" })]).toEqual([
      [],
      [],
    ]);
  });
});

test.each([
  ["PIC 9(4)", "404040F4", "A=number"],
  ["PIC 999", "F3F300", "A=number"],
  ["PIC 9(8).99", "F7F8F94BF0F94040404040", "A=number"],
  ["PIC -9(4)", "F0F0F1F0F0", "A=number"],
  ["PIC 9(4)", "D561C140", "A=text"],
  ["PIC U BYTE-LENGTH 2", "C320", "A=bytes"],
  ["PIC S999 COMP-3", "ABCD", undefined],
])("the refusal of %s holding %s advises %s", async (clauses, bytes, kind) => {
  const { advice } = await decoded(layoutOf(clauses, ibm), [fromHex(bytes)], {}).catch((error) => error);
  expect(advice.find(({ as }) => as)?.as[0]).toBe(kind);
});

test.each([
  ["B=0", "UNKNOWN_NAME"],
  ["B*=0", "UNKNOWN_NAME"],
  ["A WHEN B = 0", "UNKNOWN_NAME"],
  ["A", "SYNTAX"],
  ["A=0 OR 1", "SYNTAX"],
  ["A(1:1)=0", "INVALID_ARGUMENT"],
])("nullIf %s is refused with no data", (text, code) => {
  expect(errorOf(() => wrap(layoutOf("PIC 99"), new Uint8Array(0)).readColumns({ nullIf: [text] })).code).toBe(code);
});

test("the preview shows kinds and nulls, and sentinels by name", async () => {
  const { write, file } = scratch;
  const layout = parseLayout(record("T PIC XX", "N PIC 99", "U PIC U(1)"));
  const data = write("data.dat", hexes("0040 40F4 00000000 C1C2 F9F9 41202020"));
  await decodeFile(layout, data, {
    format: "table",
    out: file("out.txt"),
    as: ["T=bytes", "N=number"],
    nullIf: ["N=99"],
  });
  const rows = readFileSync(file("out.txt"), "utf8").split("\n").slice(2, 4);
  expect(rows.map((row) => row.split(/ +/))).toEqual([
    ["1", "0040", "4", "LOW-VALUES"],
    ["2", "C1C2", "null", "A"],
  ]);
});

describeWith("the corpus", "a public file", () => {
  test("with a number that is written from the left has no invalid value under the kind that is advised", async () => {
    const layout = parseLayout(readFileSync(join(CORPUS, "cobrix/cobol/test19_display_num.cob")));
    const bytes = readFileSync(join(CORPUS, "../samples/display-numbers.dat"));
    const { advice } = await decoded(layout, [bytes], {}).catch((error) => error);
    expect(advice[0]).toEqual({ as: ["WS-AMOUNT-FRACTION2=number"] });
    // The seventh record has words in its numbers.
    const { text, summary } = await decoded(layout, [bytes], { ...advice[0], limit: 6 });
    expect(summary).toMatchObject({ written: 6, invalid: 0 });
    expect(text).toContain('"WS-AMOUNT-FRACTION2":789.09');
  });
});
