// Column names for SQL, and the way back from them.

import { expect, test } from "vitest";
import { cellsOf } from "../../bindings/columns/cells.ts";
import { nameKey, planColumns } from "../../bindings/columns/plan.ts";
import { columnName, declaredName } from "../../bindings/formats/column-names.ts";
import { parseLayout } from "../../bindings/index.ts";
import { schemaOf } from "../../bindings/layout/schema.ts";
import { ibm, record, rpg, seeded } from "../support/helpers.js";

function namesOf(source, rules = ibm) {
  const schema = schemaOf(parseLayout(source, rules));
  const headers = Array.from(cellsOf(schema, planColumns(schema)), ({ header }) => header);
  const names = headers.map((header) => columnName(schema, header, { names: "sql" }));
  expect(names.map((name) => nameKey(declaredName(schema, name)))).toEqual(headers.map(nameKey));
  return names;
}

test("qualifiers and subscripts become parts of the name", () => {
  const source = record("HOME", "10 CITY PIC X", "WORK", "10 CITY PIC X", "M OCCURS 2", "10 N-1 PIC X OCCURS 1");
  expect(namesOf(source)).toEqual(["city_of_home", "city_of_work", "n_1_1_1", "n_1_2_1"]);
});

test("no name starts with a digit, and none spells another item's", () => {
  expect(namesOf(record("1ST PIC X", "QTY PIC X OCCURS 2", "QTY-2 PIC X"))).toEqual([
    "_1st",
    "qty__1",
    "qty__2",
    "qty_2",
  ]);
  expect(namesOf(record("A PIC X", "A PIC X", "T PIC X OCCURS 1", "T PIC X OCCURS 1")).slice(0, 2)).toEqual([
    "a_of_r",
    "a_of_r_2",
  ]);
});

test("RPG's special characters give way to a plain namesake, and to our own columns", () => {
  const source = "**free\ndcl-ds r;\ncust# char(1);\ncust_ char(1);\ncust$ char(1);\n#type char(1);\nend-ds;";
  expect(namesOf(source, rpg)).toEqual(["cust__2", "cust_", "cust__3", "_type_2"]);
});

test("among names that are much alike, each is unique and leads back", () => {
  const random = seeded(5);
  const words = ["A", "A-1", "A-2", "A-1-1", "A-1-2", "A_1", "1A", "A-OF-G", "B"];
  for (let round = 0; round < 150; round++) {
    const entry = (level) => `${level} ${random.pick(words)} PIC X${random(2) ? " OCCURS 2" : ""}`;
    const names = namesOf(record(entry("05"), entry("05"), `G${random(2) ? " OCCURS 2" : ""}`, entry(10), entry(10)));
    expect(new Set(names).size).toBe(names.length);
    expect(names.join(" ")).toMatch(/^[a-z_][a-z\d_]*( [a-z_][a-z\d_]*)*$/);
  }
});
