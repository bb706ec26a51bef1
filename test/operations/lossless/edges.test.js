// What used to be lost between `decode` and `encode`: hidden counters, margins, line ends, lengths and midnight.

import { describe, expect, test } from "vitest";
import "../../../bindings/encoding/tables/930.ts";
import { decode, encode } from "../../../bindings/convert.ts";
import { dialect, FigurativeError, parseLayout } from "../../../bindings/index.ts";
import { caseCount } from "../../support/generator.js";
import { ascii, fromHex, hex, ibmText, record, seeded, text } from "../../support/helpers.js";
import { collected } from "../../support/record-files.js";
import { encodedRows, FORMATS, roundTrip, rowsOf } from "./support.js";

const bytesOf = (digits) => fromHex(digits.replaceAll(" ", ""));
const rpg = (...subfields) => parseLayout(`**free\ndcl-ds r;\n${subfields.join(";\n")};\nend-ds;\n`);
const V = { recfm: "v" };

describe.each(FORMATS)("through %s", (format) => {
  const expectReturn = async (layout, file, options, reading) =>
    expect(hex(await roundTrip(layout, file, { format, ...options }, reading))).toBe(hex(file));

  test("a counter under an overlay, before a blank element", async () => {
    const entries = ["H PIC X", "N REDEFINES H PIC 9", "T PIC X OCCURS 0 TO 2 DEPENDING ON N", "Z PIC X"];
    await expectReturn(parseLayout(record(...entries)), bytesOf("F2C240E9 F1C2E940 F24040E9 F0E94040"));
  });

  test("a variable table that is one text, with data in its unused elements", async () => {
    const source = record("N PIC 9", "T PIC XX OCCURS 0 TO 3 DEPENDING ON N", "Z PIC X");
    for (const odoSlide of [true, false]) {
      const layout = parseLayout(source, dialect("ibm", { codePage: "latin1", odoSlide }));
      await expectReturn(layout, ascii("1ab  x Z" + "0  c   Z" + "2a\0  \0yZ"), { as: ["T=text"] });
    }
  });

  test("a group overlay that holds in no record", async () => {
    const layout = parseLayout(record("K PIC X", "A PIC X(4)", "G REDEFINES A", "10 F PIC X"), ibmText);
    await expectReturn(layout, ascii("Nabcd"), { overlays: ["G WHEN K = 'Y'"] });
  });

  test("a shift that is never closed, with and without trimming", async () => {
    const layout = parseLayout(record("A PIC X(5)"), dialect("ibm", { codePage: "930" }));
    for (const trim of [true, false]) await expectReturn(layout, bytesOf("0E40404040 0E44814040"), {}, { trim });
  });

  test("the hour 24, on any day", async () => {
    const stamps = ["2024-01-31-24", "2024-02-01-00", "9999-12-31-24", "0001-12-31-24", "1969-12-31-24"];
    const layout = parseLayout(
      "**free\ndcl-ds r;\ns timestamp;\nt time;\nend-ds;\n",
      dialect("rpg", { codePage: "latin1" }),
    );
    await expectReturn(layout, ascii(stamps.map((stamp) => `${stamp}.00.00.00000024.00.00`).join("")));
  });

  test("a varying field that ends with its record", async () => {
    const file = bytesOf(
      "00090000 C1 0002C2D6  00070000 C1 0000  00080000 C1 0002C2  00060000 C1 00  000A0000 C1 0001C2D65C",
    );
    await expectReturn(rpg("k char(1)", "v varchar(10)"), file, V);
    const pair = parseLayout(record("K PIC X", "V", "49 LEN PIC S9(4) COMP", "49 TXT PIC X(10)"));
    await expectReturn(pair, file, { ...V, as: ["V=varchar"] });
  });

  test("nulls by a constant, dates in numbers and overlays", async () => {
    const entries = ["K PIC X", "D PIC 9(8)", "N PIC S9", "A PIC XXX", "B REDEFINES A PIC S999 COMP-3"];
    const file = bytesOf(`C1${"F0".repeat(8)}C0C1C2C3 C2${"F9".repeat(8)}F0123C5C C3F2F0F2F4F0F2F3F0C1404040`);
    const options = { as: ["D=date:YYYYMMDD"], overlays: ["A WHEN K = 'A'", "B WHEN K = 'B'"] };
    await expectReturn(parseLayout(record(...entries)), file, options, { nullIf: ["N=ZERO"] });
  });
});

test("a trailer whose row was dropped is an error, as a header is", async () => {
  const layout = parseLayout(record("A PIC X"));
  const options = { headerBytes: 1, trailerBytes: 1 };
  const rows = await rowsOf(layout, bytesOf("C8 C1 C2 C3 E3"), options);
  await expect(encodedRows(layout, rows.slice(0, -1), options)).rejects.toThrow(/trailer of 1 bytes/);
  await expect(encodedRows(layout, rows.slice(1), options)).rejects.toThrow(/header of 1 bytes/);
});

describe("padded lines that end in CR LF", () => {
  const layout = parseLayout(record("A PIC X(6)"), ibmText);
  const LINES = { recfm: "lines" };
  const linesOf = (count) => Array.from({ length: count }, (_, index) => `${String(index).padEnd(6)}\r\n`);

  test.each([3, 200])("stay so when the first of %i rows is dropped, or moved", async (count) => {
    const lines = linesOf(count);
    const rows = await rowsOf(layout, ascii(lines.join("")), LINES);
    expect(text(await encodedRows(layout, rows.slice(1), LINES))).toBe(lines.slice(1).join(""));
    expect(text(await encodedRows(layout, rows.toReversed(), LINES))).toBe(lines.toReversed().join(""));
  });

  test("stay so where the last line has no end", async () => {
    const rows = await rowsOf(layout, ascii(linesOf(3).join("").slice(0, -2)), LINES);
    expect(text(await encodedRows(layout, rows.slice(1), LINES))).toBe("1     \r\n2     ");
  });

  test("stay so whichever rows a condition leaves", async () => {
    const back = await roundTrip(layout, ascii(linesOf(9).join("")), LINES, { where: "A = '4' OR A = '5'" });
    expect(text(back)).toBe("4     \r\n5     \r\n");
  });

  test("get a warning if rows have been written before any says so", async () => {
    const [noted] = await rowsOf(layout, ascii(linesOf(1).join("")), LINES);
    const rows = [...Array(9000).fill({ A: "x", _lossless: null }), noted].map((row) => JSON.stringify(row));
    const stream = encode(layout, ascii(rows.join("\n")), { ...LINES, format: "jsonl" });
    await collected(stream);
    expect(stream.summary.warnings).toMatchObject([{ message: expect.stringMatching(/how the records end/) }]);
  });
});

const TABLE = ["N PIC 9", "T PIC X OCCURS 0 TO 3 DEPENDING ON N"];

test.each([
  ["bytes past the layout", ["A PIC X"], "C1C2C3", { recordLength: 3 }, {}, /recordLength: 3/],
  ["the same, in longer records", ["A PIC X"], "C1C2C3", { recordLength: 3 }, { recordLength: 4 }, /recordLength: 3/],
  ["the same, in variable records", ["A PIC X"], "C1C2C3", { recordLength: 3 }, V, /recfm: "f"/],
  ["bytes behind a table", TABLE, "F3C1C2C3C4", { recordLength: 5 }, {}, /recordLength: 5/],
  ["a long record", ["A PIC X"], "00060000C1C2", V, {}, /recfm: "v"/],
  ["a short record", ["A PIC X", "B PIC X"], "00050000C1", V, {}, /recfm: "v"/],
])("a note on %s names the option that encode lacks", async (_, entries, file, options, given, message) => {
  const layout = parseLayout(record(...entries));
  const rows = await rowsOf(layout, bytesOf(file), options);
  await expect(encodedRows(layout, rows, given)).rejects.toThrow(message);
  expect(hex(await encodedRows(layout, rows, options))).toBe(file);
});

test.each([
  ["C1C1", { A: "QQ" }, "D8D84040"],
  ["4040", { A: "Q" }, "D8404040"],
  ["C1C1", { A: "" }, "40404040"],
  ["", { A: "" }, "40404040"],
])("the short record %s gets its full length when its null is edited to %j", async (digits, edit, expected) => {
  const layout = parseLayout(record("A PIC X(4)"));
  const file = bytesOf(`000${4 + digits.length / 2}0000${digits}`);
  const [row] = await rowsOf(layout, file, V);
  expect(hex(await encodedRows(layout, [row], V))).toBe(hex(file));
  expect(hex(await encodedRows(layout, [{ ...row, ...edit }], V))).toBe(`00080000${expected}`);
});

test("a short record that is read as padded stays short", async () => {
  const layout = parseLayout(record("A PIC X(4)"));
  const [row] = await rowsOf(layout, bytesOf("00060000C1C1"), { ...V, padText: true });
  expect(hex(await encodedRows(layout, [{ ...row, A: "QQ" }], V))).toBe("00060000D8D8");
  expect(hex(await encodedRows(layout, [{ ...row, A: "QQQ" }], V))).toBe("00080000D8D8D840");
});

test("a record that ends before its table's counter is counted once", async () => {
  const stream = decode(parseLayout(record("K PIC X", ...TABLE)), bytesOf("00050000C1"), { ...V, lossless: true });
  await collected(stream);
  expect(stream.summary.warnings).toMatchObject([{ item: "N", code: "SHORT_RECORD", count: 1 }]);
});

test("a mutated note gives records, or one of our errors", async () => {
  const random = seeded(20);
  const layout = parseLayout(record("A PIC S99", "FILLER PIC X", ...TABLE, "Z PIC X(4)"));
  const options = { recfm: "vbs", headerBytes: 1, backend: "js" };
  const file = bytesOf("C8 00160000 00080000 40405CF1 000A0100 F0F15CF1C1C2 000E0000 000A0200 C3000000C4C5");
  const rows = await rowsOf(layout, file, options);
  const words = [
    "",
    ";",
    "=",
    "'",
    "(",
    ")",
    ",",
    "/",
    "+",
    "0",
    "9",
    "999999999",
    "X'",
    "FF",
    "NULL:",
    "SPACES",
    "T(3)",
    "Z",
  ];
  const entries = [
    "*LENGTH=0",
    "*REST(4)=SPACES",
    "*MARK=X'FFFFFFFF'",
    "*BLOCK=1",
    "*SEGMENTS=0/9999999999/X'03'",
    "N=X'F9'",
  ];
  const outcomes = { taken: 0, refused: 0 };
  for (let round = 0; round < Math.min(caseCount(100), 20_000); round++) {
    const mutated = rows.map(({ _lossless: note, ...cells }) => {
      const at = random(note.length + 1);
      const spliced = note.slice(0, at) + random.pick(words) + note.slice(at + random(4));
      return { ...cells, _lossless: random.pick([note, note, spliced, `${note}; ${random.pick(entries)}`]) };
    });
    await encodedRows(layout, mutated, options).then(
      () => outcomes.taken++,
      (error) =>
        error instanceof FigurativeError
          ? outcomes.refused++
          : expect.fail(`${error.stack}\n${JSON.stringify(mutated)}`),
    );
  }
  expect(Math.min(outcomes.taken, outcomes.refused)).toBeGreaterThan(10);
});
