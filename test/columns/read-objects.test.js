// `readRecords`, and the interface that `layout --typescript` prints for its objects.

import ts from "typescript";
import { describe, expect, test } from "vitest";
import { typescriptOf } from "../../bindings/columns/typescript.ts";
import { dialect, parseLayout, parseLayouts, wrap } from "../../bindings/index.ts";
import { readRecords } from "../../bindings/operations/decode/read-records.ts";
import { decoded } from "../operations/decode/helpers.js";
import { samples } from "../support/generator.js";
import { ascii, BACKENDS, errorOf, ibmText, record, scratchFolder } from "../support/helpers.js";

async function all(stream) {
  const records = [];
  for await (const one of stream) records.push(one);
  return records;
}

const generated = [...samples(500, { variableTables: true, overlays: true, fillers: true, keeps: () => true })];
const SALE = parseLayout(record("N PIC 99", "T PIC XX"), ibmText);

describe.each(BACKENDS)("%s", (backend) => {
  test("the objects are those of readRecord, and their values those of JSON Lines", async () => {
    for (const { layout, bytes, label } of generated) {
      const options = { backend, onInvalid: "null" };
      const records = await all(readRecords(layout, bytes, options));
      const batch = wrap(layout, bytes, { backend });
      expect(JSON.stringify(records), label).toBe(JSON.stringify(records.map((_, index) => batch.readRecord(index))));
      // A string that spells a number is taken for that number, on both sides.
      const parsed = (text) => JSON.parse(text, (_, value) => (/^-?[\d.]+$/.test(value) ? Number(value) : value));
      const lines = (await decoded(layout, [bytes], options)).text.split("\n").slice(0, -1);
      expect(parsed(JSON.stringify(records)), label).toEqual(lines.map(parsed));
    }
  });

  test("characters of every length keep their places", async () => {
    const texts = ["aé", "", "日😀", "\ufeffz", "\u{10ffff}", "\u07ff\u0800\uffff"];
    const bytes = Buffer.concat(texts.map((text) => Buffer.from(text.padEnd(4), "utf16le")));
    const layout = parseLayout(record("T PIC N(4)"), dialect("microfocus"));
    expect(await all(readRecords(layout, bytes, { backend }))).toEqual(texts.map((T) => ({ T })));
  });
});

test("types come in the order of the data, with their names and numbers", async () => {
  const source = `${record("K PIC X", "N PIC 9")}01 S.\n 05 K PIC X.\n 05 MY-TEXT PIC X.\n`;
  const [main, ...layouts] = parseLayouts(source, ibmText).layouts;
  const types = ["R WHEN K = 'r'", "S WHEN K = 's'"];
  const stream = readRecords(main, ascii("r1sasb??r2".repeat(9000)), {
    layouts,
    types,
    recordColumn: true,
    names: "sql",
  });
  const records = await all(stream);
  expect(records.slice(-4)).toEqual([
    { _type: "R", _record: 44996, k: "r", n: 1 },
    { _type: "S", _record: 44997, k: "s", my_text: "a" },
    { _type: "S", _record: 44998, k: "s", my_text: "b" },
    { _type: "R", _record: 45000, k: "r", n: 2 },
  ]);
  expect(stream.summary).toMatchObject({ read: 45000, written: 36000, filtered: 9000, types: { R: 18000, S: 18000 } });
});

test("rows and fields are chosen as for decode", async () => {
  const options = { where: "N > 1", fields: ["T"], as: ["T=bytes"], nullIf: ["T WHEN N = 3"], skip: 1 };
  expect(await all(readRecords(SALE, ascii("09zz01aa02bb03cc"), options))).toEqual([{ T: "6262" }, { T: null }]);
});

test("an invalid value stops it after the records before, unless it is told otherwise", async () => {
  const bytes = ascii("01aa!!bb03cc");
  const iterator = readRecords(SALE, bytes)[Symbol.asyncIterator]();
  expect((await iterator.next()).value).toEqual({ N: 1, T: "aa" });
  await expect(iterator.next()).rejects.toMatchObject({ code: "INVALID_DATA", item: "N" });
  const rejected = [];
  const kept = await all(
    readRecords(SALE, bytes, { onInvalid: "reject", onReject: (one) => rejected.push(one.record) }),
  );
  expect([kept.map(({ N }) => N), rejected]).toEqual([[1, 3], [2]]);
  const lenient = readRecords(SALE, bytes, { onInvalid: "null" });
  expect((await all(lenient))[1]).toEqual({ N: null, T: "bb" });
  expect(lenient.summary).toMatchObject({ invalid: 1, warnings: [{ item: "N", count: 1, record: 1 }] });
});

test("calls of next that do not wait are answered in order", async () => {
  const iterator = readRecords(SALE, [ascii("01aa02bb"), ascii("03cc")])[Symbol.asyncIterator]();
  const results = await Promise.all(Array.from({ length: 5 }, () => iterator.next()));
  expect(results.map(({ done, value }) => done || value.N)).toEqual([1, 2, 3, true, true]);
});

test("leaving the loop closes the source, and the stream can be read only once", async () => {
  let isClosed = false;
  function* endless() {
    try {
      for (;;) yield ascii("01aa".repeat(10_000));
    } finally {
      isClosed = true;
    }
  }
  const stream = readRecords(SALE, endless());
  for await (const _ of stream) break;
  expect(isClosed).toBe(true);
  await expect(all(stream)).rejects.toMatchObject({ code: "INVALID_ARGUMENT" });
  expect(errorOf(() => readRecords(SALE, ascii(""), { format: "csv" })).code).toBe("INVALID_ARGUMENT");
});

describe("the interface", () => {
  const folder = scratchFolder();

  test("has the record's name, and each item's type", () => {
    const items = [
      "N PIC 9",
      "PRICE PIC 9V9",
      "G-1",
      "10 T PIC X OCCURS 2",
      "L OCCURS 0 TO 2 DEPENDING N",
      "10 F COMP-1",
    ];
    expect(typescriptOf(parseLayout(record(...items).replace("01 R", "01 ORDER-LINE")))).toBe(
      "export interface OrderLine {\n  N: number | null;\n  PRICE: string | null;\n" +
        '  "G-1": {\n    T: (string | null)[];\n  };\n  L: {\n    F: number | null;\n  }[] | null;\n}\n',
    );
  });

  test("fits the real objects, and no others", () => {
    const fitting = generated.map(({ layout, bytes, count }, index) => {
      const batch = wrap(layout, bytes);
      const objects = JSON.stringify(Array.from({ length: Math.min(count, 8) }, (_, at) => batch.readRecord(at)));
      return `namespace N${index} {\n${typescriptOf(layout)}export const all: R[] = ${objects};\n}\n`;
    });
    const unfit = `${typescriptOf(SALE)}export const wrong: R = { N: "1", T: null };\n`;
    const options = { strict: true, noEmit: true, types: [], lib: ["lib.es5.d.ts"], skipLibCheck: true };
    const program = ts.createProgram([folder.write("objects.ts", fitting.join("") + unfit)], options);
    const messages = ts.getPreEmitDiagnostics(program).map(({ messageText }) => messageText);
    expect(messages).toEqual(["Type 'string' is not assignable to type 'number'."]);
  });
});
