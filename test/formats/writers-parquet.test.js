// Parquet's dictionaries, which each column gets or not by its own values.

import { tableFromIPC } from "@uwdata/flechette";
import { Compression, ParquetFile, readParquet, Table, WriterPropertiesBuilder, writeParquet } from "parquet-wasm";
import { expect, test } from "vitest";
import { parseLayout } from "../../bindings/index.ts";
import { decoded } from "../operations/decode/helpers.js";
import { ascii, ibmText, record, seeded } from "../support/helpers.js";

const RLE_DICTIONARY = 7;

async function dictionariesIn(bytes) {
  const file = await ParquetFile.fromFile(new Blob([bytes]));
  const columns = file.metadata().rowGroup(0).columns();
  return columns
    .filter((column) => column.encodings().includes(RLE_DICTIONARY))
    .map((column) => column.columnPath().join("."));
}

const rowsOf = (ipc) => JSON.stringify(tableFromIPC(ipc).toArray());
const random = seeded(21);
const drawn = (length, characters = "abcdefghijklmnopqrstuvwxyz") =>
  String.fromCharCode(...random.bytes(length, ascii(characters)));

async function bothFormats(source, rows) {
  const layout = parseLayout(source, ibmText);
  const data = ascii(rows.join(""));
  return Promise.all(["parquet", "arrow"].map(async (format) => (await decoded(layout, data, { format })).bytes));
}

test("each column is judged by itself, within groups and lists too, and keeps its values", async () => {
  const source = record(
    "ID PIC X(12)",
    "G",
    "10 KIND PIC XX",
    "10 NOTE PIC X(9)",
    "T OCCURS 2",
    "10 N PIC 9(9)",
    "10 C PIC 9",
  );
  const element = () => drawn(9, "0123456789") + random(3);
  const rows = Array.from({ length: 3000 }, () => drawn(12) + drawn(2, "ab") + drawn(9) + element() + element());
  const [parquet, arrow] = await bothFormats(source, rows);
  expect(await dictionariesIn(parquet)).toEqual(["G.KIND", "T.list.item.C"]);
  expect(rowsOf(readParquet(parquet).intoIPCStream()) === rowsOf(arrow)).toBe(true);
});

const COUNT = 12_000;
const distinct = Array.from({ length: COUNT }, () => drawn(24));

test.each([
  ["distinct", (row) => distinct[row]],
  ["repeated far apart", (row) => distinct[row % (COUNT / 2)]],
  ["a fifth repeated far apart", (row) => distinct[row % (0.8 * COUNT)]],
  ["repeated side by side", (row) => distinct[row >> 1]],
  ["distinct at first, then few", (row) => distinct[row < COUNT / 2 ? row : random(3000)]],
  ["few in every other row", (row) => distinct[row % 2 ? row : random(2000)]],
  ["mostly null", (row) => (row % 10 ? "\0".repeat(24) : distinct[random(400)])],
  ["skewed", () => distinct[Math.floor(COUNT ** (random(1000) / 1000))]],
])("values that are %s take at most a tenth more than with a dictionary", async (_name, valueAt) => {
  const [parquet, arrow] = await bothFormats(
    record("V PIC X(24)"),
    Array.from({ length: COUNT }, (_, row) => valueAt(row)),
  );
  const always = writeParquet(
    Table.fromIPCStream(arrow),
    new WriterPropertiesBuilder().setCompression(Compression.SNAPPY).build(),
  );
  expect(parquet.length).toBeLessThan(1.1 * always.length);
});

test("the library's memory does not grow with the number of dictionaries, which made wide records quadratic", async () => {
  const { wasmMemory } = await import("parquet-wasm");
  const fields = Array.from({ length: 2000 }, (_, index) => `F${index} PIC 9`);
  const row = drawn(fields.length, "0123456789");
  const [parquet, arrow] = await bothFormats(record(...fields), Array(10).fill(row));
  // With all of them in one file it takes 150 MB.
  expect(wasmMemory().buffer.byteLength).toBeLessThan(48 * 2 ** 20);
  expect(await dictionariesIn(parquet)).toHaveLength(fields.length);
  expect(rowsOf(readParquet(parquet).intoIPCStream()) === rowsOf(arrow)).toBe(true);
});
