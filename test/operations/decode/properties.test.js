// Every format against `read`, over random layouts and bytes, as other programs read it back.

import * as arrow from "apache-arrow";
import { parse } from "csv-parse/sync";
import { readParquet } from "parquet-wasm";
import { describe, expect, test } from "vitest";
import { BACKENDS } from "../../support/helpers.js";
import { mapRow, randomRecords, withCloseFloats } from "../../support/random-records.js";
import { decoded, exactJsonLines } from "./helpers.js";

const SEEDS = 24;

/** Variable records where they have lengths, and otherwise fixed ones. */
function fileOf({ layout, bytes, stride, lengths }) {
  if (!lengths) return { data: bytes, options: stride > layout.length ? { recordLength: stride } : {} };
  const records = [...lengths].flatMap((length, index) => [
    Uint8Array.of((length + 4) >> 8, length + 4, 0, 0),
    bytes.subarray(index * stride, index * stride + length),
  ]);
  return { data: Buffer.concat(records), options: { recfm: "v" } };
}

const casesOf = (options) =>
  Array.from({ length: SEEDS }, (_, seed) =>
    randomRecords(1000 + seed, seed % 18 === 5 ? 500 : 2 + (seed % 20), options),
  );
const anyCases = casesOf();
const cleanCases = casesOf({ isClean: true });

function decodedCase(subject, more) {
  const { data, options } = fileOf(subject);
  return decoded(subject.layout, data, { ...options, onInvalid: "null", ...more });
}

/** A row's values by CSV's header. */
function cellsOf(row, name = "", subscripts = []) {
  if (Array.isArray(row)) return row.flatMap((element, at) => cellsOf(element, name, [...subscripts, at + 1]));
  if (row === null) return [];
  if (row.asymmetricMatch || typeof row === "string")
    return [[subscripts.length ? `${name}(${subscripts})` : name, row]];
  return Object.entries(row).flatMap(([key, value]) => cellsOf(value, key, subscripts));
}

function arrowValue(value, type) {
  if (value === null) return null;
  if (arrow.DataType.isList(type)) return [...value].map((element) => arrowValue(element, type.valueType));
  if (arrow.DataType.isStruct(type)) return arrowRow(value, type.children);
  if (!arrow.DataType.isDecimal(type) || type.scale === 0) return String(value);
  const [, sign, digits] = /^(-?)(\d+)$/.exec(String(value));
  const padded = digits.padStart(type.scale + 1, "0");
  return `${sign}${padded.slice(0, -type.scale)}.${padded.slice(-type.scale)}`;
}

const arrowRow = (row, fields) =>
  Object.fromEntries(fields.map(({ name, type }) => [name, arrowValue(row[name], type)]));

describe.each(BACKENDS)("%s", (backend) => {
  test("JSON Lines", async () => {
    for (const subject of anyCases) {
      const { text, summary } = await decodedCase(subject, { backend });
      expect(exactJsonLines(text), subject.source).toEqual(
        subject.rows.map((row) => withCloseFloats(subject.layout, row)),
      );
      expect(summary).toMatchObject({
        read: subject.rows.length,
        written: subject.rows.length,
        filtered: 0,
        rejected: 0,
      });
    }
  });

  test("CSV", async () => {
    const cast = (value, { quoting }) => (value === "" && !quoting ? null : value.replace(/^'(?='*[=+\-@\t\r])/, ""));
    for (const subject of anyCases) {
      const { text } = await decodedCase(subject, { backend, format: "csv" });
      const [header, ...rows] = parse(text, { cast, record_delimiter: "\n" });
      const lone = header.length === 1 ? "" : null;
      const expected = subject.rows.map((row) => {
        const cells = new Map(cellsOf(withCloseFloats(subject.layout, row)));
        expect(header).toEqual(expect.arrayContaining([...cells.keys()]));
        return header.map((name) => cells.get(name) ?? lone);
      });
      expect(rows, subject.source).toEqual(expected);
    }
  });

  test.each(["arrow", "parquet"])("%s", async (format) => {
    for (const [index, subject] of cleanCases.entries()) {
      const { bytes } = await decodedCase(subject, { backend, format, arrowFile: index % 2 === 0 });
      const table = arrow.tableFromIPC(format === "arrow" ? bytes : readParquet(bytes).intoIPCStream());
      const rows = [...table].map((row) => arrowRow(row, table.schema.fields));
      // apache-arrow takes a leading U+FEFF for a byte order mark.
      const withoutMark = (row) => mapRow(subject.layout, row, (text) => text.replace(/^\ufeff/, ""));
      expect(rows, subject.source).toEqual(
        subject.rows.map((row) => withCloseFloats(subject.layout, withoutMark(row))),
      );
    }
  });
});

test("both back ends write the same bytes and count the same", async () => {
  for (const subject of anyCases) {
    for (const format of ["csv", "jsonl"]) {
      const options = { format, trim: false, nullWhen: ["spaces"] };
      const [simd, js] = await Promise.all(BACKENDS.map((backend) => decodedCase(subject, { ...options, backend })));
      expect(simd.text, subject.source).toBe(js.text);
      expect(simd.summary).toEqual(js.summary);
    }
  }
});
