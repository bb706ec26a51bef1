// The kernels of a converting move, against the rules, which move the values of a small batch one at a time.

import { expect, test } from "vitest";
import { allocate, dialect, FigurativeError, wrap } from "../../bindings/index.ts";
import { caseCount } from "../support/generator.js";
import { ELEMENTARY_TYPES } from "../support/item-types.js";
import { batchesOf, COUNT, layoutOf, randomPairs } from "./item-records.js";
import { expectSame } from "./setups.js";

const NUMBERS = ["zoned", "packed", "binary", "float"];
const TEXTS = ["alphanumeric", "national", "utf8", "dbcs", "alphanumeric-edited", "national-edited"];

function faultOf(work) {
  try {
    work();
    return undefined;
  } catch (error) {
    if (!(error instanceof FigurativeError)) throw error;
    return error.code;
  }
}

/** Each warning's text and count. */
function tallyOf(batches) {
  const counts = {};
  for (const { message, count = 1 } of batches.flatMap((batch) => batch.warnings))
    counts[message] = (counts[message] ?? 0) + count;
  return counts;
}

test.each([
  ["a number to a number", NUMBERS, [...NUMBERS, "numeric-edited", "external-float"]],
  ["a number to text", ["zoned", "packed", "binary"], TEXTS],
  ["text to text", ELEMENTARY_TYPES, TEXTS],
  ["text to a number", ["alphanumeric", "national"], NUMBERS],
])("%s: the bytes and the warnings are those of the rules", (_, from, to) => {
  let moved = 0;
  for (const { random, layout, bytes, label } of randomPairs(caseCount(70), from, to)) {
    const where = random(2) ? random.bytes(COUNT / 8) : new Uint8Array(COUNT / 8).fill(255);
    const expected = bytes.slice();
    const parts = [...where].map((_, at) =>
      wrap(layout, expected.subarray(8 * at * layout.length, 8 * (at + 1) * layout.length), { backend: "js" }),
    );
    const fault = faultOf(() => {
      for (const [at, part] of parts.entries()) part.move("A", "B", { where: where.slice(at, at + 1) });
    });
    for (const [title, batch] of batchesOf(layout, bytes)) {
      expect(
        faultOf(() => batch.move("A", "B", { where })),
        label,
      ).toBe(fault);
      expectSame(batch.bytes, fault ? bytes : expected, { label, title });
      if (!fault) expect(tallyOf([batch]), label).toEqual(tallyOf(parts));
    }
    if (!fault) moved++;
  }
  expect(moved).toBeGreaterThan(20);
});

test.each([
  ["ibm", "004400 "],
  ["gnucobol", "004400 "],
  ["hp", "0044   "],
])("%s moves 9(4)PP to text as %j", (name, text) => {
  for (const count of [1, 5000]) {
    for (const backend of ["simd", "js"]) {
      const batch = allocate(layoutOf(dialect(name), ["PIC 9(4)PP VALUE 4400", "PIC X(7)"]), count, { backend });
      batch.reset();
      batch.move("A", "B");
      expect(batch.read(count - 1, "B")).toBe(text);
    }
  }
});

test("losses are counted over many blocks", () => {
  const batch = allocate(layoutOf(dialect("ibm"), ["PIC S9(5)V99 COMP-3", "PIC 999V9"]), 10_000);
  const values = ["12.5", "12.55", "-12.5", "1012.5"];
  for (let index = 0; index < batch.count; index++) batch.write(index, "A", index < 5000 ? "1" : values[index % 4]);
  batch.move("A", "B");
  expect([4999, 9996, 9997, 9998, 9999].map((index) => batch.read(index, "B"))).toEqual([
    "1.0",
    "12.5",
    "12.5",
    "12.5",
    "12.5",
  ]);
  expect(batch.warnings.map(({ rule, count }) => [rule, count])).toEqual([
    [undefined, 2500],
    ["high-order-digits", 1250],
  ]);
});
