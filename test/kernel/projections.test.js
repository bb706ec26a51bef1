// The kernels that give every type of item its order and its flags, against references that see one value at a time.

import { readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { rulesOf } from "../../bindings/dialects/rules.ts";
import { dialect, FLAGS, item, parseLayout, UNORDERED, wrap } from "../../bindings/index.ts";
import { storageOf } from "../../bindings/items/storage.ts";
import { sentinelFlags } from "../../bindings/rules/sentinels.ts";
import { editedValue } from "../../bindings/rules/store/de-editing.ts";
import { layoutsAs } from "../../bindings/syntax/as.ts";
import { caseCount } from "../support/generator.js";
import { BACKENDS, bits, fromHex, hex, rpg } from "../support/helpers.js";
import { DIALECTS, ELEMENTARY_TYPES, unlessRefused } from "../support/item-types.js";
import { batchesOf, COUNT, layoutOf, randomPairs, recordsOf } from "./item-records.js";
import { expectSame } from "./setups.js";

const COBOL = DIALECTS.filter(({ name }) => name !== "rpg");
const INTEGERS = ["zoned", "packed", "binary"];
const order = (left, right) =>
  left === undefined || right === undefined ? UNORDERED : (left > right) - (left < right);

function expectOrders({ layout, bytes, label }, expected, [below, equal, above] = ["A < B", "A = B", "A > B"]) {
  for (const [title, batch] of batchesOf(layout, bytes)) {
    const found = [below, equal, above].map((condition) => bits(batch.where(condition), COUNT));
    const orders = expected.map((_, at) => [-1, 0, 1].find((result) => found[result + 1][at]) ?? UNORDERED);
    expectSame(orders, expected, { label, title });
  }
}

/** Times ten to the 130th, which leaves any number whole. */
function scaled(text) {
  const [whole, fraction = ""] = text.split(".");
  return BigInt(whole + fraction.padEnd(130, "0"));
}

test("two numbers of any pair of storages are compared by value", () => {
  for (const pair of randomPairs(caseCount(120), INTEGERS)) {
    const values = pair.cells.map((row) =>
      row.map((cell, at) => unlessRefused(() => scaled(pair.items[at].read(cell, 0)))),
    );
    expectOrders(
      pair,
      values.map(([left, right]) => order(left, right)),
    );
  }
});

/** Times two to the 1100th. Nothing for a NaN. */
function floatValue({ floatFormat, byteOrder }, cell) {
  const bytes = Buffer.from(byteOrder === "little" ? cell.toReversed() : cell);
  const word = BigInt(`0x${hex(bytes).padEnd(16, "0")}`);
  if (floatFormat === "hexadecimal") {
    const size = BigInt.asUintN(56, word) << BigInt(1100 + 4 * (bytes[0] & 127) - 312);
    return bytes[0] > 127 ? -size : size;
  }
  let value = bytes.length === 4 ? bytes.readFloatBE() : bytes.readDoubleBE();
  if (!Number.isFinite(value)) return Number.isNaN(value) ? undefined : BigInt(Math.sign(value)) << 3000n;
  let shift = 1100n;
  for (; !Number.isInteger(value); value *= 2) shift--;
  return BigInt(value) << shift;
}

test("floats are compared by value, and a number as the long float that a MOVE makes of it", () => {
  const withFloats = DIALECTS.filter(({ name }) => name !== "hp");
  for (const pair of randomPairs(caseCount(120), [...INTEGERS, "float"], ["float"], withFloats)) {
    const [first, second] = pair.items;
    const long = item(pair.rules.name === "rpg" ? "float(8)" : "COMP-2", pair.rules);
    const asFloat = (cell) =>
      unlessRefused(() => {
        if (first.descriptor.type === "float") return floatValue(first.descriptor, cell);
        const converted = new Uint8Array(8);
        long.write(converted, 0, first.read(cell, 0));
        return floatValue(long.descriptor, converted);
      });
    expectOrders(
      pair,
      pair.cells.map(([left, right]) => order(asFloat(left), floatValue(second.descriptor, right))),
    );
  }
});

test("text of two classes, varying or not, is compared in UTF-8 or UTF-16, padded with spaces", () => {
  const withUnicode = DIALECTS.filter((rules) => ["ibm", "rpg", "microfocus"].includes(rules.name));
  let compared = 0;
  for (const pair of randomPairs(
    caseCount(120),
    ["alphanumeric", "national", "dbcs"],
    ["national", "utf8"],
    withUnicode,
  )) {
    const types = pair.items.map(({ descriptor }) => descriptor.type).join();
    if (types === "dbcs,utf8") continue;
    const keyOf = (cell, at) =>
      unlessRefused(() => {
        const { descriptor } = pair.items[at];
        if (!types.endsWith("utf8")) return pair.items[at].read(cell, 0).padEnd(300);
        const { prefix } = storageOf(descriptor, rulesOf(pair.rules));
        const used = prefix ? Buffer.from(cell).readUIntBE(0, prefix) : cell.length;
        if (at === 1)
          return prefix + used > cell.length ? undefined : hex(cell.subarray(prefix, prefix + used)).padEnd(1200, "20");
        const text = pair.items[at].read(cell, 0);
        return text.isWellFormed() ? hex(Buffer.from(text)).padEnd(1200, "20") : undefined;
      });
    expectOrders(
      pair,
      pair.cells.map((row) => order(...row.map(keyOf))),
    );
    compared++;
  }
  expect(compared).toBeGreaterThan(80);
});

test("an edited number's sign is that of its value", () => {
  for (const pair of randomPairs(caseCount(40), ["numeric-edited", "external-float"], ["alphanumeric"], COBOL)) {
    const storage = storageOf(pair.items[0].descriptor, rulesOf(pair.rules));
    const signs = pair.cells.map(([cell]) => order(editedValue(storage, cell, 0)?.unscaled, 0n));
    expectOrders(pair, signs, ["A IS NEGATIVE", "A IS ZERO", "A IS POSITIVE"]);
  }
});

test.each([
  ["ibm", "PIC S9(3)", "F1F2D3 F1F2C3 F1F2F4 F1F240", "'123'", [0, 0, 1, -1]],
  ["ibm", "PIC S9(3) SIGN LEADING SEPARATE", "60F1F2F3 4EF1F2F2 4EF1F2F4", "'123'", [0, -1, 1]],
  ["microfocus", "PIC S99 USAGE NATIONAL SIGN LEADING SEPARATE", "2D0031003200 2B0030013200", "N'12'", [0, 1]],
  ["gnucobol", "PIC S9(3) COMP-3", "123D 122C 124C 1A3C", "'123'", [0, -1, 1, UNORDERED]],
  ["gnucobol", "PIC S9(4) COMP", "FF85 007A 2800", "'0123'", [0, -1, 1]],
])("%s %s is compared with text by its digits", (name, clauses, cells, constant, expected) => {
  const layout = layoutOf(dialect(name), [clauses]);
  const rows = Array.from({ length: COUNT }, (_, at) => [fromHex(cells.split(" ")[at % expected.length])]);
  for (const [title, batch] of batchesOf(layout, recordsOf(layout, rows))) {
    expectSame(
      batch.compare("A", constant),
      rows.map((_, at) => expected[at % expected.length]),
      title,
    );
  }
});

test("classify finds in every type of item the sentinels that the rules define", () => {
  for (const { rules, items, cells, layout, bytes, label } of randomPairs(caseCount(150), ELEMENTARY_TYPES)) {
    const storage = storageOf(items[0].descriptor, rulesOf(rules));
    const expected = cells.map(([cell]) => sentinelFlags(storage, cell, 0));
    let first;
    for (const [title, batch] of batchesOf(layout, bytes)) {
      const { flags } = batch.classify({ fields: ["A"], flags: true }).fields[0];
      expectSame(
        flags.map((found) => found & 7),
        expected,
        { label, title },
      );
      first ??= flags;
      expectSame(flags, first, { label, title });
    }
  }
});

test("a varying field is blank or HIGH-VALUES by its characters in use, and *HIVAL in a number or a date is a value", () => {
  const flagsOf = (clauses, ...cells) => {
    const layout = layoutOf(rpg, [clauses]);
    const found = [
      ...batchesOf(
        layout,
        recordsOf(
          layout,
          cells.map((cell) => [fromHex(cell)]),
        ),
      ),
    ].map(([, batch]) => [...batch.classify({ fields: ["A"], flags: true }).fields[0].flags]);
    expect(new Set(found.map(String)).size).toBe(1);
    return found[0];
  };
  const { spaces, lowValues, highValues, invalid } = FLAGS;
  const varying = flagsOf(
    "varchar(3)",
    "0002FFFF40",
    "0001004040",
    "0000C1C2C3",
    "0003FFFF40",
    "FFFFFFFFFF",
    "0004404040",
  );
  expect(varying).toEqual([highValues, lowValues, spaces, 0, highValues | invalid, invalid]);
  expect([flagsOf("packed(3)", "999F"), flagsOf("uns(5)", "FFFF"), flagsOf("int(5)", "7FFF")]).toEqual([[0], [0], [0]]);
  expect(flagsOf("date", "F9F9F9F960F1F260F3F1")).toEqual([0]);
});

test("a varying field is filled as far as it is in use, in the selected records", () => {
  const varying = [...randomPairs(caseCount(60), ["alphanumeric", "national"], undefined, [rpg])].filter(
    ({ items }) => items[0].descriptor.varying,
  );
  expect(varying.length).toBeGreaterThan(15);
  for (const { random, items, cells, layout, bytes, label } of varying) {
    const where = random.bytes(COUNT / 8);
    let invalid = 0;
    const filled = cells.map(([cell, other], at) => {
      const copy = cell.slice();
      if (bits(where, COUNT)[at] && !unlessRefused(() => items[0].fill(copy, 0, "*ALL'xyz'") ?? true)) invalid++;
      return [copy, other];
    });
    for (const [title, batch] of batchesOf(layout, bytes)) {
      batch.fill("A", "*ALL'xyz'", { where });
      expectSame(batch.bytes, recordsOf(layout, filled), { label, title });
      expect(batch.warnings[0]?.count ?? 0).toBe(invalid);
    }
  }
});

test("sort keys of every type are those that the release stored", () => {
  const stored = JSON.parse(readFileSync(new URL("../fixtures/sort-keys.json", import.meta.url), "utf8"));
  expect(new Set(stored.map(({ type }) => type))).toEqual(new Set(ELEMENTARY_TYPES));
  for (const {
    dialect: [name, options],
    clauses,
    cells,
    ascending,
    descending,
  } of stored) {
    const layout = layoutOf(dialect(name, options), [clauses], 150);
    const records = recordsOf(
      layout,
      [...cells, ...cells, ...cells].map((cell) => [fromHex(cell)]),
    );
    const keys = ascending.map((key, at) => key + descending[at]).join("");
    for (const [title, batch] of batchesOf(layout, records)) {
      expectSame(batch.sortKeys(["A", "A:desc"]).bytes, fromHex(keys.repeat(3)), { clauses, title });
    }
  }
});

test.each([
  ["that has a fixed place", "N PIC 9", ""],
  ["behind a variable table", "N PIC 9.\n05 T PIC X OCCURS 0 TO 2 DEPENDING ON N", "40"],
])("a record has a varying field %s if it has its characters in use", (_, before, element) => {
  const source = `01 R.\n05 ${before}.\n05 V.\n49 LEN PIC S9(4) COMP.\n49 TXT PIC X(10).`;
  const [layout] = layoutsAs([parseLayout(source, dialect("ibm"), { format: "free" })], ["V=varchar"]);
  const stored = ["0002C2D6", "0000", "0003C2D6", "00", "0002C2D6C5"].map((text) => fromHex(`F1${element}${text}`));
  const count = 5 * stored.length;
  const lengths = Uint32Array.from({ length: count }, (_, at) => stored[at % 5].length);
  for (const backend of BACKENDS) {
    const bytes = new Uint8Array(count * layout.length).fill(0x40);
    for (let at = 0; at < count; at++) bytes.set(stored[at % 5], at * layout.length);
    const batch = wrap(layout, bytes, { backend, lengths });
    expect([...batch.compare("V", "'BO'").subarray(20)]).toEqual([0, -1, UNORDERED, UNORDERED, 0]);
    const { flags } = batch.classify({ fields: ["V"], flags: true }).fields[0];
    expect([...flags.subarray(20)]).toEqual([0, FLAGS.spaces, FLAGS.absent, FLAGS.absent, 0]);
    expect([...batch.sortOrder(["V"]).subarray(10, 16)]).toEqual([1, 6, 11, 16, 21, 0]);
  }
});

test.each([
  ["the released bytes where off sorts first", { collate: "ascii" }, "3031"],
  ["its plain bytes where the sequence has on first", { alphabet: ["1", "0"] }, "F0F1"],
])("an indicator's sort key has %s", (_, options, keys) => {
  const layout = layoutOf(dialect("rpg", options), ["ind"]);
  for (const [, batch] of batchesOf(layout, fromHex("F040F140"))) expect(hex(batch.sortKeys(["A"]).bytes)).toBe(keys);
});
