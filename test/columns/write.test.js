// writeColumns, writeRecord and the quick path of write, against the MOVE rules as `item().write` applies them.

import { describe, expect, test } from "vitest";
import { rulesOf } from "../../bindings/dialects/rules.ts";
import { allocate, dialect, item, parseLayout, SPACES, wrap } from "../../bindings/index.ts";
import { storageOf } from "../../bindings/items/storage.ts";
import { constantOfValue, planFill } from "../../bindings/rules/store/plan.ts";
import { BACKENDS, errorOf, hex, ibm, ibmText, record, rpg, seeded, text } from "../support/helpers.js";
import { randomNumberText, randomPicture, randomText } from "../support/random-values.js";
import { decimalColumn, inLinearMemory, utf8Column } from "./write-support.js";

const DIALECTS = [
  ibm,
  ibmText,
  dialect("ibm", { codePage: "1140", trunc: "bin" }),
  dialect("gnucobol"),
  dialect("microfocus"),
  dialect("hp"),
];

/** Some values for a field, and the column that holds them. */
function randomColumn(next, field, count) {
  const some = (make, nulls = true) => Array.from({ length: count }, () => (nulls && next(9) === 0 ? null : make()));
  if (field.isText) {
    const values = some(() => randomText(next, field.size + 1));
    return { values, column: next(2) ? values : utf8Column(values) };
  }
  const number = (scale = field.scale + Number(next(8) === 0)) =>
    randomNumberText(next, field.size + Number(next(8) === 0), scale);
  const form = next.pick(["strings", "utf8", "numbers", "doubles", "int32", "int64", "decimal", "decimal", "mixed"]);
  if (form === "decimal") {
    const scale = Math.max(0, field.scale + next.pick([0, 0, 0, 1, -1, 3]));
    const unscaled = some(() => BigInt(randomNumberText(next, Math.min(38, field.size + next(2)), 0)));
    const values = unscaled.map((value) => (value === null ? null : { unscaled: value, scale }));
    return { values, column: decimalColumn(unscaled, scale, next(6) ? 4 : 8) };
  }
  const makers = {
    strings: () => some(number),
    utf8: () => some(number),
    numbers: () => some(() => Number(number())),
    doubles: () =>
      Float64Array.from(some(() => (next(3) ? Number(number()) : (next(2e9) - 1e9) / (1 + next(999))), false)),
    int32: () => Int32Array.from(some(() => Number(number(0)), false)),
    int64: () => BigInt64Array.from(some(() => BigInt(number(0)), false)),
    mixed: () => some(() => next.pick([number(), BigInt(number(0)), ` ${number()} `, "1.5E2"])),
  };
  const values = makers[form]();
  return { values, column: form === "utf8" ? utf8Column(values) : values };
}

function randomFields(next, rules) {
  const fields = [];
  while (fields.length < 4) {
    const field = randomPicture(next);
    try {
      fields.push({ ...field, name: `F${fields.length}`, item: item(field.clauses, rules) });
    } catch {
      // The dialect has no such item.
    }
  }
  return fields;
}

describe.each(BACKENDS)("on %s", (backend) => {
  test("writeColumns, writeRecord and write store what the MOVE rules do, and no other byte", () => {
    const next = seeded(14);
    for (let round = 0; round < 350; round++) {
      const rules = next.pick(DIALECTS);
      const fields = randomFields(next, rules);
      const layout = parseLayout(
        record(...fields.flatMap(({ name, clauses }) => [`${name} ${clauses}`, "FILLER PIC X"])),
        rules,
      );
      const count = 1 + next(40);
      const before = next.bytes(count * layout.length);
      const [moved, whole] = [before.slice(), before.slice()];
      const columns = fields.map((field) => ({ ...field, ...randomColumn(next, field, count) }));
      for (const { name, values, item: subject } of columns) {
        // GnuCOBOL's MOVE cuts a number to a double, or to 64 bits. Columns and records must give a value back.
        const quirks = { ...rulesOf(rules).quirks, truncatesToDouble: undefined, wrapsAt64Bits: undefined };
        const uncut = storageOf(subject.descriptor, { ...rulesOf(rules), quirks });
        const { offset } = layout.fields.find((field) => field.name === name);
        values.forEach((value, row) => {
          if (value === null) return;
          const at = row * layout.length + offset;
          subject.write(moved, at, value);
          whole.set(planFill(constantOfValue(value, uncut), uncut, false, () => {}).pattern, at);
        });
      }
      const ways = {
        writeColumns: (batch) =>
          batch.writeColumns(Object.fromEntries(columns.map(({ name, column }) => [name, column]))),
        writeRecord(batch) {
          for (let row = 0; row < count; row++) {
            batch.writeRecord(row, Object.fromEntries(columns.map(({ name, values }) => [name, values[row]])));
          }
        },
        write(batch) {
          for (const { name, values } of columns) {
            for (let row = 0; row < count; row++) if (values[row] !== null) batch.write(row, name, values[row]);
          }
        },
      };
      const cutsOf = (warnings) => warnings.reduce((sum, warning) => sum + (warning.count ?? 0), 0);
      for (const [way, write] of Object.entries(ways)) {
        const batch = wrap(layout, next(5) ? inLinearMemory(before.length) : Buffer.from(before), { backend });
        batch.bytes.set(before);
        write(batch);
        const about = `${way}, round ${round}: ${fields.map(({ clauses }) => clauses)}`;
        expect(hex(batch.bytes), about).toBe(hex(way === "write" ? moved : whole));
        expect(cutsOf(batch.warnings), about).toBe(cutsOf(fields.flatMap((field) => field.item.warnings)));
      }
    }
  });

  test("floats are rounded as their decimal text is, at every size and at ties", () => {
    const next = seeded(3);
    const ties = [
      1 + 2 ** -24,
      1 + 3 * 2 ** -24,
      1 + 2 ** -21,
      16777217,
      16777224,
      2 ** 53 + 2,
      15.9999999,
      0.99999999,
      -0,
    ];
    const random = Array.from({ length: 600 }, () => ((next(2e9) - 1e9) / (1 + next(1e4))) * 10 ** (next(56) - 35));
    const short = Array.from({ length: 300 }, () => Number(randomNumberText(next, 15, next(15))));
    const values = [...ties, ...random, ...short, 1e-44];
    for (const rules of [ibm, dialect("ibm", { floatFormat: "ieee" }), dialect("microfocus")]) {
      for (const usage of ["COMP-1", "COMP-2"]) {
        const subject = item(usage, rules);
        for (const column of [Float64Array.from(values), values.map(String)]) {
          const expected = new Uint8Array(values.length * subject.length);
          for (const [row, value] of column.entries()) subject.write(expected, row * subject.length, value);
          const batch = allocate(parseLayout(record(`F ${usage}`), rules), values.length, { backend });
          batch.writeColumns({ F: column });
          expect(hex(batch.bytes), usage).toBe(hex(expected));
        }
      }
    }
  });

  test("a batch of several blocks gets every value, and long text needs no scratch space", () => {
    const count = 9001;
    const batch = allocate(parseLayout(record("N PIC 9(5)", "T PIC X(700)", "L PIC 9 OCCURS 3"), ibmText), count, {
      backend,
    });
    const rows = Array.from({ length: count }, (_, row) => row);
    const long = (row) => String(row).padEnd(700, "é");
    batch.writeColumns({
      N: Int32Array.from(rows),
      T: utf8Column(rows.map(long)),
      L: rows.map((row) => [row % 10, 1, row % 7]),
    });
    const expected = rows.map((row) => `${String(row).padStart(5, "0")}${long(row)}${row % 10}1${row % 7}`);
    expect(text(batch.bytes) === expected.join("")).toBe(true);
  });

  const make = (source, count, rules = dialect("ibm", { codePage: "latin1", lenient: true })) => {
    const batch = allocate(parseLayout(source, rules), count, { backend });
    batch.initialize();
    return batch;
  };
  const ORDER = record("N PIC 9", "L OCCURS 0 TO 3 DEPENDING ON N", "10 C PIC X", "10 Q PIC 9", "E PIC XX VALUE 'ZZ'");
  const used = (batch) => [...batch.usedLengths()].map((length, row) => text(batch.record(row).subarray(0, length)));

  test("a list sets its counter, and the items behind its table keep their values", () => {
    const batch = make(ORDER, 3);
    batch.writeColumns({ L: [[{ C: "a", Q: 1 }, { C: "b" }], [], null], e: [null, "xy", null] });
    expect(used(batch)).toEqual(["2a1b0ZZ", "0xy", "0ZZ"]);
    batch.writeRecord(0, { N: 2, L: [{ Q: 7 }] });
    batch.writeRecord(1, { L: [{ C: "p" }, null, { Q: 9 }] });
    expect(used(batch)).toEqual(["1a7ZZ", "3p0 0 9xy", "0ZZ"]);
  });

  test("nested tables have a counter in each element", () => {
    const source = record(
      "N PIC 9",
      "A OCCURS 0 TO 2 DEPENDING ON N",
      "10 M PIC 9",
      "10 B PIC X OCCURS 0 TO 3 DEPENDING ON M",
      "E PIC X",
    );
    const batch = make(source, 2, dialect("gnucobol", { odoSlide: true }));
    const lists = [[{ B: ["a"] }, { B: ["b", "c", "d"] }], [{ B: [] }]];
    batch.writeColumns({ A: lists, E: ["!", "?"] });
    expect(used(batch)).toEqual(["21a3bcd!", "10?"]);
  });

  test("what readColumns and readRecord give comes back", () => {
    const first = make(ORDER, 20);
    for (let row = 0; row < 20; row++)
      first.writeRecord(row, { L: Array(row % 4).fill({ C: "é", Q: row % 10 }), E: `${row}` });
    const [byColumns, byRecords] = [make(ORDER, 20), make(ORDER, 20)];
    byColumns.writeColumns(first.readColumns());
    for (let row = 0; row < 20; row++) byRecords.writeRecord(row, first.readRecord(row));
    expect(used(first)[3]).toBe("3é3é3é33 ");
    expect(used(byColumns)).toEqual(used(first));
    expect(used(byRecords)).toEqual(used(first));
  });

  test("RPG's dates, indicators and varying fields come back", () => {
    const source =
      "**free\ndcl-ds r;\n d date(*eur);\n t time;\n s timestamp;\n i ind;\n v varchar(4);\n u varucs2(2);\nend-ds;";
    const values = {
      d: "1969-12-31",
      t: "24:00:00",
      s: "0001-01-01T00:00:00.000001",
      i: true,
      v: "aé",
      u: "\u{1f600}",
    };
    const [first, second] = [make(source, 1, rpg), make(source, 1, rpg)];
    first.writeRecord(0, values);
    second.writeColumns(first.readColumns());
    expect(second.read(0, "d")).toBe("31.12.1969");
    expect(second.readRecord(0)).toEqual(values);
  });

  test("a key may have subscripts, name a redefinition or a group, or be in another case", () => {
    const batch = make(record("G-1", "10 A PIC XX", "10 B REDEFINES A PIC 99", "T PIC X OCCURS 3", "S PIC 9"), 1);
    batch.writeColumns({ g_1: [{ b: 7 }], "T(2)": ["x"], "BYTES OF S": [SPACES] });
    expect(text(batch.bytes)).toBe("07 x  ");
    batch.writeRecord(0, { "G-1": "hi", T: ["1"], S: 4n });
    expect(text(batch.bytes)).toBe("hi1x 4");
  });

  test.each([
    [{ E: ["ok", "\u20ac"] }, "UNMAPPABLE_CHARACTER", /^E: .*U\+20AC.*1/],
    [{ E: utf8Column(["ok", "\u20ac"]) }, "UNMAPPABLE_CHARACTER", /U\+20AC/],
    [{ E: ["a", "b"], L: [[], [{ Q: "x" }]] }, "INVALID_VALUE", /^Q\(1\): "x" is not a number/],
    [{ L: [[], [{}, {}, {}, {}]] }, "OUT_OF_RANGE", /4 elements are more than the 3/],
    [{ "C(2)": ["a", null] }, "OUT_OF_RANGE", /counts 0 of 3 elements, but L\(2\) has a value/],
    [{ N: [1, 4] }, "INVALID_DATA", /not a number from 0 to 3/],
    [{ E: ["a"] }, "OUT_OF_RANGE", /1 values, but 2 are needed/],
    [{ X: [1, 2] }, "UNKNOWN_NAME", /no field X/],
    [{ E: ["a", "b"], e: ["a", "b"] }, "AMBIGUOUS_NAME", /same field/],
    [{ E: "ab" }, "INVALID_ARGUMENT", /an array/],
    [{ E: { ...utf8Column(["a", "b"]), offsets: Int32Array.of(0, 1, 9) } }, "INVALID_ARGUMENT", /offsets/],
    [{ E: { ...utf8Column(["é", ""]), offsets: Int32Array.of(0, 1, 2) } }, "INVALID_VALUE", /not UTF-8/],
  ])("a refused call writes nothing: %#", (columns, code, message) => {
    const fixed = record("E PIC XX", "Z PIC X");
    for (const source of Object.keys(columns).join() === "E" ? [ORDER, fixed] : [ORDER]) {
      const batch = make(source, 2);
      const before = hex(batch.bytes);
      const error = errorOf(() => batch.writeColumns(columns));
      expect([error.code, error.message]).toEqual([code, expect.stringMatching(message)]);
      expect(hex(batch.bytes)).toBe(before);
    }
  });

  test("a short record takes the fields that it has, and refuses the others", () => {
    const bytes = Buffer.from("abcdabcd");
    const batch = wrap(parseLayout(record("A PIC XX", "B PIC XX"), ibmText), bytes, {
      backend,
      lengths: Uint32Array.of(4, 2),
    });
    batch.writeColumns({ A: ["1", "2"], B: ["3", null] });
    expect(errorOf(() => batch.writeColumns({ B: ["x", "y"] })).code).toBe("SHORT_RECORD");
    expect(errorOf(() => batch.writeRecord(1, { A: "x", B: "y" })).code).toBe("SHORT_RECORD");
    expect(text(bytes)).toBe("1 3 2 cd");
  });
});
