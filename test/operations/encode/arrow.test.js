// Arrow IPC and Parquet that other tools wrote: apache-arrow, flechette and DuckDB.

import * as flechette from "@uwdata/flechette";
import * as arrow from "apache-arrow";
import { describe, expect, test } from "vitest";
import { unpackLz4 } from "../../../bindings/formats/arrow/lz4.ts";
import { dialect } from "../../../bindings/index.ts";
import { compressing, duckParquet, lz4OfZeros } from "../../formats/files.js";
import { BACKENDS, fromHex, record, scratchFolder, seeded, text } from "../../support/helpers.js";
import { encoded, inChunks, refusal } from "./helpers.js";

const folder = scratchFolder();
const ORDER = record(
  "ID PIC 9(5)",
  "NAME PIC X(3) VALUE '-'",
  "N PIC 9",
  "L PIC 9V9 OCCURS 0 TO 3 DEPENDING ON N",
  "G",
  "10 E PIC X",
);
const ROWS = Array.from({ length: 9000 }, (_, row) => ({
  id: row,
  name: row % 5 === 0 ? null : `é${row % 7}`,
  l: Array.from({ length: row % 4 }, (_, at) => ((row + at) % 3 === 0 ? null : at + 0.5)),
  g: row % 3 === 0 ? null : { e: "x" },
}));
const RECORDS = ROWS.map(({ id, name, l, g }) => {
  const elements = l.map((value) => String(10 * value).padStart(2, "0")).join("");
  return `${String(id).padStart(5, "0")}${(name ?? "-").padEnd(3)}${l.length}${elements}${g ? "x\n" : "\n"}`;
}).join("");

function arrowTable(idType, nameType) {
  const column = (key, type, convert = (value) => value) =>
    arrow.vectorFromArray(
      ROWS.map((row) => convert(row[key])),
      type,
    );
  return new arrow.Table({
    id: column("id", idType, idType.bitWidth === 64 ? BigInt : Number),
    name: column("name", nameType),
    l: column("l", new arrow.List(new arrow.Field("item", new arrow.Float64(), true))),
    g: column("g", new arrow.Struct([new arrow.Field("e", new arrow.Utf8(), true)])),
  });
}

describe.each(BACKENDS)("on %s", (backend) => {
  const options = { backend, recfm: "lines" };

  test.each([
    ["stream", new arrow.Int32(), new arrow.Utf8()],
    ["file", new arrow.Int64(), new arrow.LargeUtf8()],
    ["stream", new arrow.Uint16(), new arrow.Dictionary(new arrow.Utf8(), new arrow.Int8())],
    ["file", new arrow.Uint64(), new arrow.Dictionary(new arrow.Utf8(), new arrow.Int32())],
  ])("apache-arrow's %s of %s and %s", async (format, idType, nameType) => {
    const table = arrowTable(idType, nameType);
    const bytes = arrow.tableToIPC(table.slice(0, 13).concat(table.slice(13)), format);
    expect((await encoded(ORDER, inChunks(bytes, seeded(1), 3000), options)).text === RECORDS).toBe(true);
  });

  test.each([
    ["", ORDER],
    [", COMPRESSION zstd, ROW_GROUP_SIZE 2048", ORDER],
    // Such long records make the row group too large to be unpacked in one go.
    ...(backend === "simd" ? [[", COMPRESSION gzip", `${ORDER} 05 FILLER PIC X(5000).`]] : []),
  ])("DuckDB's Parquet%s", async (settings, source) => {
    const query = `SELECT i::HUGEINT AS id, CASE WHEN i % 5 > 0 THEN 'é' || (i % 7) END AS name,
      [CASE WHEN (i + j) % 3 > 0 THEN (j + 0.5)::DECIMAL(9,3) END FOR j IN range(i % 4)] AS l,
      CASE WHEN i % 3 > 0 THEN {'e': 'x'} END AS g FROM range(9000) t(i)`;
    const bytes = await duckParquet(folder, query, settings);
    expect((await encoded(source, settings ? new Blob([bytes]) : bytes, options)).text === RECORDS).toBe(true);
  });

  test("DuckDB's decimals, dates, times, booleans and bytes", async () => {
    const fields =
      "n zoned(38:8); d date; m date; t time; s timestamp; z timestamp(9); i ind; b char(2); u char(1); y zoned(3);";
    const query = `SELECT 123456789012345678901234567890.12345678 n, DATE '1969-12-31' d, TIMESTAMP '2024-02-29' m, TIME '13:05:00' t,
      TIMESTAMP '1900-01-01 00:00:00.000001' s, TIMESTAMP_NS '2024-01-31 01:02:03.123456789' z, true i, 'AB'::BLOB b, NULL u, 200::UTINYINT y`;
    const source = `**free\ndcl-ds r;\n${fields.replaceAll("; ", ";\n")}\nend-ds;`;
    const result = await encoded(
      source,
      await duckParquet(folder, query),
      { backend },
      dialect("rpg", { codePage: "latin1" }),
    );
    const moments = "1969-12-312024-02-2913.05.001900-01-01-00.00.00.0000012024-01-31-01.02.03.123456789";
    expect(result.text).toMatch(new RegExp(`^1234567890123456789012345678901234567[8H]${moments}1AB 20[0{]$`));
  });

  test("a fault names its row, and a rejected row is kept as JSON", async () => {
    const bytes = await duckParquet(
      folder,
      "SELECT i AS id, CASE WHEN i = 8999 THEN 'long' END AS name, [1.5] AS l FROM range(9000) t(i)",
    );
    expect((await refusal(ORDER, bytes, options)).message).toMatch(/^NAME: "long" does not fit 3 bytes \(row 9000\)/);
    const { rejects, summary } = await encoded(ORDER, bytes, { ...options, onInvalid: "reject" });
    expect(rejects).toMatchObject([{ row: 9000, field: "NAME", text: '{"id":"8999","name":"long","l":["1.5"]}' }]);
    expect(summary).toMatchObject({ read: 9000, written: 8999 });
  });
});

test("an unknown column is refused even with no rows, and so is a type that no field takes", async () => {
  const empty = await duckParquet(folder, "SELECT 1 AS id, 2 AS other WHERE false");
  expect((await refusal(ORDER, empty)).message).toMatch(/"other" names no field/);
  expect((await encoded(ORDER, empty, { ignoreColumns: ["other"] })).text).toBe("");
  expect((await refusal(ORDER, await duckParquet(folder, "SELECT MAP {1: 2} AS id"))).message).toMatch(
    /^id: no field takes Arrow's type Map/,
  );
  expect((await refusal(ORDER, await duckParquet(folder, "SELECT [1] AS id"))).message).toMatch(
    /^ID: .*its column is a list/,
  );
});

test("an LZ4 frame is unpacked, and Arrow IPC with such frames is read", async () => {
  // "abc", then 21 bytes from 3 back, then "hello".
  expect(text(unpackLz4(fromHex("04224D186040820D0000003F6162630300025068656C6C6F00000000"), 29))).toBe(
    `${"abc".repeat(8)}hello`,
  );
  const zeros = flechette.tableFromArrays({ V: new Int32Array(50) });
  const bytes = compressing(flechette.CompressionType.LZ4_FRAME, lz4OfZeros, (options) =>
    flechette.tableToIPC(zeros, options),
  );
  expect(Buffer.from(bytes).includes(fromHex("04224D18"))).toBe(true);
  expect((await encoded(record("V PIC 9 VALUE 7"), bytes)).text).toBe("0".repeat(50));
});
