// Columns and records against `read`, over random layouts and bytes, on both back ends.

import { describe, expect, test } from "vitest";
import { wrap } from "../../bindings/index.ts";
import { BACKENDS, errorOf } from "../support/helpers.js";
import { columnsRow, mapRow, randomRecords, withCloseFloats } from "../support/random-records.js";

const SEEDS = 60;
const cases = Array.from({ length: SEEDS }, (_, seed) => randomRecords(seed, seed % 30 === 7 ? 900 : 1 + (seed % 23)));

/** A spare digit can take a whole number past its column's type, and is then null with a warning. */
function withinIntegerTypes(layout, row) {
  return mapRow(layout, row, (text, { type, digits, scale = 0 }) => {
    const bits = digits - scale <= 9 ? 32 : 64;
    const isInteger = type === "packed" && scale <= 0 && digits - scale <= 18;
    return isInteger && BigInt.asIntN(bits, BigInt(text)) !== BigInt(text) ? null : text;
  });
}

describe.each(BACKENDS)("%s", (backend) => {
  test("readColumns gives what read does", () => {
    for (const { source, layout, bytes, stride, lengths, rows } of cases) {
      const columns = wrap(layout, bytes, { stride, lengths, backend }).readColumns();
      for (const [index, row] of rows.entries()) {
        const expected = withCloseFloats(layout, withinIntegerTypes(layout, row));
        expect(columnsRow(columns, index), `${source}\nrecord ${index}`).toEqual(expected);
      }
    }
  });

  test("readRecord gives what read does", () => {
    for (const { source, layout, bytes, stride, lengths, rows } of cases) {
      const batch = wrap(layout, bytes, { stride, lengths, backend });
      for (const [index, row] of rows.slice(0, 30).entries()) {
        const actual = mapRow(layout, batch.readRecord(index), String);
        expect(actual, `${source}\nrecord ${index}`).toEqual(withCloseFloats(layout, row));
      }
    }
  });
});

test("a batch's read gives what an item's does", () => {
  for (const { source, layout, bytes, stride, lengths, reads } of cases) {
    const batch = wrap(layout, bytes, { stride, lengths });
    for (const [index, fields] of reads.slice(0, 10).entries()) {
      for (const [name, text] of fields) {
        if (text !== undefined) expect(batch.read(index, name), `${source}\n${name}`).toBe(text);
        else expect(errorOf(() => batch.read(index, name)).code).toMatch(/INVALID_DATA|SHORT_RECORD/);
      }
    }
  }
});
