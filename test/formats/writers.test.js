// What the four writers do with names for SQL, flat rows, the records' numbers, bytes, and groups that do not hold.

import { tableFromIPC } from "@uwdata/flechette";
import { readParquet } from "parquet-wasm";
import { describe, expect, test } from "vitest";
import { encode } from "../../bindings/convert.ts";
import { parseLayout } from "../../bindings/index.ts";
import { decoded } from "../operations/decode/helpers.js";
import { ascii, BACKENDS, CLI, ibmText, record, rpg, run, scratchFolder } from "../support/helpers.js";
import { collected } from "../support/record-files.js";

const folder = scratchFolder();
const layout = parseLayout(
  record(
    "HOME",
    "10 CITY PIC XX",
    "WORK",
    "10 CITY PIC XX",
    "N-USED PIC 9",
    "QTY PIC 9 OCCURS 0 TO 2 DEPENDING ON N-USED",
  ),
  ibmText,
);
const DATA = ascii("abcd212efgh13 ");

function rowsOf(format, { bytes, text }) {
  if (format === "jsonl")
    return text
      .split("\n")
      .slice(0, -1)
      .map((line) => JSON.parse(line));
  const rows = tableFromIPC(format === "arrow" ? new Uint8Array(bytes) : readParquet(bytes).intoIPCStream()).toArray();
  return JSON.parse(JSON.stringify(rows, (_, value) => (ArrayBuffer.isView(value) ? [...value] : value)));
}

describe.each(["jsonl", "arrow", "parquet"])("%s", (format) => {
  test.each([
    [{ names: "sql" }, { home: { city: "ef" }, work: { city: "gh" }, n_used: 1, qty: [3] }],
    [{ flat: true }, { "CITY OF HOME": "ef", "CITY OF WORK": "gh", "N-USED": 1, "QTY(1)": 3, "QTY(2)": null }],
    [
      { names: "sql", flat: true, recordColumn: true },
      { _record: 2, city_of_home: "ef", city_of_work: "gh", n_used: 1, qty_1: 3, qty_2: null },
    ],
  ])("with %j, and back", async (options, row) => {
    const output = await decoded(layout, DATA, { format, ...options });
    expect(Object.entries(rowsOf(format, output)[1])).toEqual(Object.entries(row));
    const back = await collected(
      encode(layout, format === "parquet" ? new Blob([output.bytes]) : output.bytes, { format }),
    );
    expect(back.toString("latin1", 0, 13)).toBe("abcd212efgh13");
  });

  test.each(BACKENDS)("a group that does not hold is null, on %s", async (backend) => {
    const shared = parseLayout(
      record("K PIC X", "A", "10 T PIC XX", "B REDEFINES A", "10 C OCCURS 2", "15 N PIC 9"),
      ibmText,
    );
    const overlays = ["A WHEN K = 'A'", "B WHEN K = 'B'"];
    expect(rowsOf(format, await decoded(shared, ascii("AxyB12"), { format, overlays, backend }))).toEqual([
      { K: "A", A: { T: "xy" }, B: null },
      { K: "B", A: null, B: { C: [{ N: 1 }, { N: 2 }] } },
    ]);
  });

  test("bytes are hex in text, and Binary elsewhere", async () => {
    const output = await decoded(parseLayout(record("K PIC XX"), ibmText), ascii("\xff\0"), {
      format,
      as: ["K=bytes"],
    });
    expect(rowsOf(format, output)).toEqual([{ K: format === "jsonl" ? "FF00" : [255, 0] }]);
  });
});

test.each(BACKENDS)("the records' numbers are right across carries, gaps and blocks, on %s", async (backend) => {
  const digits = Array.from({ length: 120_000 }, (_, index) => (index * index) % 10);
  const numbers = digits.flatMap((digit, index) => (digit > 0 && index >= 5 ? index + 1 : []));
  const options = { where: "N > 0", skip: 5, recordColumn: true, backend };
  const [csv, arrow] = await Promise.all(
    ["csv", "arrow"].map((format) =>
      decoded(parseLayout(record("N PIC 9"), ibmText), ascii(digits.join("")), { ...options, format }),
    ),
  );
  expect(csv.text === `_record,N\n${numbers.map((number) => `${number},${digits[number - 1]}\n`).join("")}`).toBe(true);
  expect([...tableFromIPC(arrow.bytes).getChild("_record")].join() === numbers.join()).toBe(true);
});

describe("CSV's header", () => {
  test("takes names for SQL", async () => {
    expect((await decoded(layout, DATA, { format: "csv", names: "sql" })).text).toMatch(
      /^city_of_home,city_of_work,n_used,qty_1,qty_2\n/,
    );
  });

  test("is guarded as any cell is, and read back", async () => {
    const odd = parseLayout("**free\ndcl-ds r;\n@a char(1);\nb char(1);\nend-ds;", rpg);
    const data = Buffer.from([0xc1, 0xc2]);
    const { text, bytes } = await decoded(odd, data, { format: "csv" });
    expect([text, (await decoded(odd, data, { format: "csv", formulaGuard: false })).text]).toEqual([
      "'@a,b\nA,B\n",
      "@a,b\nA,B\n",
    ]);
    expect(await collected(encode(odd, bytes, { format: "csv" }))).toEqual(data);
    const saved = {
      ...odd,
      fields: odd.fields.map((field) => (field.name === "b" ? { ...field, name: "=1+1" } : field)),
    };
    expect((await decoded(saved, data, { format: "csv" })).text).toBe("'@a,'=1+1\nA,B\n");
  });

  test("of 999,999 cells is written under a heap of 256 MB, and such a flat row is refused at once", async () => {
    const source = record("T PIC X OCCURS 999999");
    const words = [
      "decode",
      folder.write("wide.cpy", source),
      folder.write("wide.dat", Buffer.alloc(999_999, 0xc1)),
      "--format",
      "csv",
    ];
    const { status, stdout } = run(process.execPath, ["--max-old-space-size=256", CLI, ...words]);
    const [header, row] = stdout.split("\n");
    expect([status, header.slice(-20), row === Array(999_999).fill("A").join()]).toEqual([
      0,
      ",T(999998),T(999999)",
      true,
    ]);
    await expect(decoded(parseLayout(source), new Uint8Array(0), { flat: true })).rejects.toMatchObject({
      code: "LIMIT_EXCEEDED",
    });
  });
});
