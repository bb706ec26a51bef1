// Whatever decode writes comes back, in every format, as the records that `write` makes of the same values.

import { expect, test } from "vitest";
import { allocate, parseLayout } from "../../../bindings/index.ts";
import { BACKENDS, hex, ibm, record, seeded } from "../../support/helpers.js";
import { mapRow, randomRecords } from "../../support/random-records.js";
import { randomNumberText, randomPicture, randomText } from "../../support/random-values.js";
import { decoded, exactJsonLines } from "../decode/helpers.js";
import { encoded } from "./helpers.js";

const FORMATS = ["csv", "jsonl", "arrow", "parquet"];

test.each(BACKENDS)(
  "on %s, CSV and JSON Lines give the bytes that write does, and refuse what it cuts",
  async (backend) => {
    const next = seeded(21);
    for (let round = 0; round < 80; round++) {
      const fields = Array.from({ length: 4 }, (_, index) => ({ ...randomPicture(next), name: `F${index}` }));
      let layout;
      try {
        layout = parseLayout(record(...fields.map(({ name, clauses }) => `${name} ${clauses}`)), ibm);
      } catch {
        continue;
      }
      const valueFor = ({ isText, size, scale }) =>
        isText
          ? randomText(next, size + Number(next(30) === 0))
          : randomNumberText(next, size, scale).replace(next(9) ? "-" : "", "");
      const rows = Array.from({ length: 30 }, () => fields.map(valueFor));
      const kept = rows.flatMap((row) => {
        const batch = allocate(layout, 1, { backend: "js" });
        for (const [index, value] of row.entries()) batch.write(0, `F${index}`, value);
        return batch.warnings.length === 0 ? [hex(batch.bytes)] : [];
      });
      const names = fields.map(({ name }) => name);
      const inputs = {
        csv: [names, ...rows].map((row) => row.map((cell) => `"${cell.replaceAll('"', '""')}"`).join()).join("\n"),
        jsonl: rows
          .map((row) => JSON.stringify(Object.fromEntries(names.map((name, index) => [name, row[index]]))))
          .join("\n"),
      };
      for (const [format, input] of Object.entries(inputs)) {
        const { bytes } = await encoded(layout, input, { format, backend, onInvalid: "reject", formulaGuard: false });
        expect(hex(bytes), `${format}, round ${round}: ${fields.map(({ clauses }) => clauses)}`).toBe(kept.join(""));
      }
    }
  },
);

/** A null comes back as its field's default, so only what had a value is compared. */
function withNullsOf(model, value) {
  if (model === null || typeof model !== "object" || value === null) return model === null ? null : value;
  if (Array.isArray(model)) return value.map((element, index) => withNullsOf(model[index], element));
  return Object.fromEntries(Object.keys(model).map((key) => [key, withNullsOf(model[key], value[key])]));
}

test.each(FORMATS)("random layouts with tables keep their values through %s", async (format) => {
  let compared = 0;
  for (let seed = 0; seed < 30; seed++) {
    const { layout, bytes, stride, lengths } = randomRecords(seed, 25, { isClean: true });
    if (lengths) continue;
    const rowsOf = async (data) => exactJsonLines((await decoded(layout, data, { recordLength: stride })).text);
    const file = (await decoded(layout, bytes, { format, recordLength: stride })).bytes;
    const options = { backend: BACKENDS[seed % 2], keepBlankRows: true, recordLength: stride, onInvalid: "reject" };
    const { bytes: back, rejects } = await encoded(layout, file, options);
    // Sentinels in a binary item or a float are a number that it may not be given.
    for (const { cause } of rejects) expect(cause, `seed ${seed}`).toMatch(/does not fit|too large for this float/);
    const rejected = rejects.map(({ row, line }) => row ?? line);
    if (format === "csv" && rejects.length > 0) continue;
    const before = (await rowsOf(bytes)).filter((_, index) => !rejected.includes(index + 1));
    const after = await rowsOf(back);
    const kept = withNullsOf(before, after);
    const numbers = (row) =>
      mapRow(layout, row, (value, { type }) => (type === "float" ? Number(value).toPrecision(12) : value));
    expect(kept.map(numbers), `seed ${seed}`).toEqual(before.map(numbers));
    compared += before.length;
  }
  expect(compared).toBeGreaterThan(200);
});
