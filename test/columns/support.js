// One field's values, as text and as a column.

import { parseLayout, wrap } from "../../bindings/index.ts";
import { decoded } from "../operations/decode/helpers.js";
import { record } from "../support/helpers.js";
import { columnValue } from "../support/random-records.js";

export const layoutOf = (clauses, rules) =>
  parseLayout(rules?.name === "rpg" ? `**free\ndcl-ds R; A ${clauses}; end-ds;` : record(`A ${clauses}`), rules);

export const valuesOf = (column) => Array.from({ length: column.length }, (_, index) => columnValue(column, index));

/** The column A of records that are given one by one. */
export const columnOf = (layout, records, backend, options) =>
  wrap(layout, Buffer.concat(records), { backend }).readColumns(options).A;

/** The cells of CSV, for values that need no quotes. A row of one null is two quotes. */
export async function textsOf(layout, records, backend, options) {
  const settings = { format: "csv", header: false, formulaGuard: false, onInvalid: "null", backend, ...options };
  const { text } = await decoded(layout, [Buffer.concat(records)], settings);
  return text
    .split("\n")
    .slice(0, -1)
    .map((cell) => (cell === '""' ? null : cell));
}

/** The first few records for which two lists differ, so that a failure can be read. */
export function differences(records, actual, expected) {
  const found = records.flatMap((bytes, index) =>
    Object.is(actual[index], expected[index])
      ? []
      : [[Buffer.from(bytes).toString("hex"), actual[index], expected[index]]],
  );
  return found.slice(0, 5);
}
