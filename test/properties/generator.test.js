// The generator leaves out no type of item and no constant, and its records are what it says they are.

import { expect, test } from "vitest";
import { DIALECT_NAMES } from "../../bindings/dialects/options.ts";
import { dialect, item, wrap } from "../../bindings/index.ts";
import { randomFor, samples } from "../support/generator.js";
import { hex, ibm, rpg } from "../support/helpers.js";
import { DECLARATIONS, DIALECTS, ELEMENTARY_TYPES, randomItem, unlessRefused } from "../support/item-types.js";
import { contentsOf } from "../support/item-values.js";

const RPG_ONLY = ["indicator", "date", "time", "timestamp"];
const COBOL_ONLY = [
  "alphabetic",
  "alphanumeric-edited",
  "numeric-edited",
  "national-edited",
  "external-float",
  "index",
];
const LACKING = { rpg: COBOL_ONLY, hp: [...RPG_ONLY, "utf8", "float"] };

test("every type has declarations, and every dialect is drawn", () => {
  expect(Object.keys(DECLARATIONS)).toEqual(ELEMENTARY_TYPES);
  expect(new Set(DIALECTS.map(({ name }) => name))).toEqual(new Set(DIALECT_NAMES));
});

test.each(DIALECT_NAMES)("%s gets every type that it has", (name) => {
  const random = randomFor(1);
  const drawn = Array.from({ length: 200 }, () => randomItem(random, dialect(name)).item.descriptor.type);
  const expected = ELEMENTARY_TYPES.filter((type) => !(LACKING[name] ?? RPG_ONLY).includes(type));
  expect(new Set(drawn)).toEqual(new Set(expected));
});

test.each([
  ["PIC S9V9 COMP-3", ibm, ["-9.9", "9.9", "ZERO", "ALL '95'"]],
  ["PIC S9(4) COMP-5", ibm, ["-32768", "32767"]],
  ["PIC N", ibm, ["", "SPACES", "LOW-VALUES", "HIGH-VALUES", "QUOTES"]],
  ["time", rpg, ["24.00.00", "*HIVAL", "*LOVAL"]],
  ["timestamp", rpg, ["2024-01-31-24.00.00", "0001-01-01-00.00.00"]],
])("%s is given its extremes and constants", (clauses, rules, wanted) => {
  const contents = contentsOf(randomFor(1), item(clauses, rules), rules).filter(({ how }) => how !== "sentinel");
  expect(contents.map(({ given }) => given)).toEqual(expect.arrayContaining(wanted));
});

test("a batch finds each cell where the generator put it", () => {
  const faults = [];
  let compared = 0;
  for (const { layout, bytes, lengths, cells, label } of samples(800, {
    variableTables: true,
    overlays: true,
    fillers: true,
  })) {
    const batch = wrap(layout, bytes, { lengths });
    for (const [index, own] of cells.entries()) {
      for (const { name, node, bytes: content, offset } of own) {
        const start = index * layout.length + offset;
        const isThere = hex(bytes.subarray(start, start + content.length)) === hex(content);
        const isFound =
          unlessRefused(() => batch.read(index, name)) === unlessRefused(() => node.item.read(content, 0));
        if (!isThere || !isFound) faults.push(`${label}${name} of record ${index}`);
        compared++;
      }
    }
  }
  expect(faults.slice(0, 3)).toEqual([]);
  expect(compared).toBeGreaterThan(800);
});
