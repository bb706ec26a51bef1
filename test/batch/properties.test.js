// Every batch operation, on generated layouts and data, against the naive reference.

import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { allocate, dialect, FLAGS, literal, parseLayout, UNORDERED, wrap } from "../../bindings/index.ts";
import { bits, hex, record, seeded } from "../support/helpers.js";
import * as reference from "../support/reference.js";

/** Letters rank backwards, and B ties with C. */
const rules = dialect("ibm", { alphabet: "1 THRU 193 197 195 ALSO 196 194" });
const WEIGHTS = Uint8Array.from({ length: 256 }, (_, byte) => ({ 196: 193, 195: 194, 193: 195 })[byte] ?? byte);
const TEXT_BYTES = [0x00, 0x40, 0x40, 0xc1, 0xc2, 0xc3, 0xc4, 0xf0, 0xff];

const textField = fc.record({ size: fc.integer({ min: 1, max: 50 }) });
const numberField = fc
  .record({
    usage: fc.constantFrom("", "COMP-3", "COMP"),
    signed: fc.boolean(),
    digits: fc.oneof(fc.integer({ min: 1, max: 18 }), fc.integer({ min: 14, max: 31 })),
    scale: fc.integer({ min: 0, max: 3 }),
    sign: fc.constantFrom(undefined, "LEADING", "LEADING SEPARATE", "TRAILING SEPARATE"),
  })
  .map((field) => ({
    ...field,
    digits: field.usage === "COMP" ? Math.min(18, field.digits) : field.digits,
    scale: Math.min(field.scale, field.digits - 1),
    sign: field.signed && !field.usage ? field.sign : undefined,
  }));
const scenario = fc.record({
  fields: fc.tuple(textField, numberField, textField, numberField),
  count: fc.oneof(fc.integer({ min: 0, max: 40 }), fc.integer({ min: 500, max: 700 })),
  seed: fc.nat(),
});

function declare({ size, usage, signed, digits, scale, sign }, index) {
  if (size) return `F${index} PIC X(${size})`;
  return `F${index} PIC ${signed ? "S" : ""}9(${digits - scale})${scale ? `V9(${scale})` : ""} ${usage} ${sign ? `SIGN ${sign}` : ""}`;
}

function randomValue(random, { digits, signed }) {
  const magnitude = BigInt(
    Array.from({ length: random.pick([1, 1, digits, 1 + random(digits)]) }, () =>
      random.pick([0, 0, 1, 9, random(10)]),
    ).join(""),
  );
  return signed && random(2) ? -magnitude : magnitude;
}

function randomBytes(random, field) {
  if (field.size) return random.bytes(field.size, random(2) ? TEXT_BYTES : [random.pick(TEXT_BYTES)]);
  const value = randomValue(random, field);
  const plusSigns = value === 0n ? "cdf" : "acef";
  const bytes = reference.bytesOfNumber(value, field, random.pick(value < 0n ? "bd" : plusSigns));
  const luck = random(10);
  if (luck === 0) bytes.fill(random.pick([0x00, 0x40, 0xff]));
  if (luck === 1) bytes[random(bytes.length)] = random(256);
  return bytes;
}

const decimalText = (unscaled, scale) => `${unscaled}E-${scale}`;

const made = new Map();

/** Every test on every back end gets the same scenarios, so each is made once. */
function madeFor({ fields, count, seed }) {
  const key = JSON.stringify([fields, count, seed]);
  if (!made.has(key)) {
    const random = seeded(seed);
    const cells = Array.from({ length: count }, () => fields.map((field) => randomBytes(random, field)));
    const numbers = new Map(
      cells.map((row) => [row, fields.map((field, at) => field.size ?? reference.numberOf(row[at], field))]),
    );
    made.set(key, {
      layout: parseLayout(record(...fields.map(declare)), rules),
      cells,
      numbers,
      bytes: Buffer.concat(cells.flat()),
    });
  }
  return made.get(key);
}

describe.each([
  ["simd", false],
  ["simd", true],
  ["js", true],
])("%s, on the caller's buffer: %s", (backend, isOwn) => {
  /** `cells[record][field]` holds each field's bytes, apart from the batch. */
  function forAll(check) {
    const property = fc.property(scenario, ({ fields, count, seed }) => {
      const random = seeded(seed + 1);
      const { layout, cells, numbers, bytes } = madeFor({ fields, count, seed });
      const batch = isOwn
        ? wrap(layout, Buffer.alloc(count * layout.length), { backend })
        : allocate(layout, count, { backend });
      batch.bytes.set(bytes);
      expect(batch.backend).toBe(backend);
      const numberAt = (row, index) => numbers.get(row)[index];
      check({ batch, fields, cells, random, numberAt });
    });
    fc.assert(property, { seed: 11, numRuns: 100 });
  }

  test("classify", () => {
    forAll(({ batch, fields, cells, numberAt }) => {
      const result = batch.classify({ flags: true, nullWhen: ["spaces", "invalid"] });
      for (const [index, found] of result.fields.entries()) {
        const rows = cells.map((row) => {
          const isAll = (byte) => row[index].every((each) => each === byte);
          const value = fields[index].size ? Number(!isAll(0xf0)) : numberAt(row, index);
          return {
            spaces: isAll(0x40),
            lowValues: isAll(0),
            highValues: isAll(0xff),
            zero: Number(value) === 0,
            invalid: !fields[index].size && !reference.isNumeric(row[index], fields[index]),
          };
        });
        const flags = rows.map((row) => Object.keys(row).reduce((sum, name) => sum + (row[name] ? FLAGS[name] : 0), 0));
        expect(found.flags.join()).toBe(flags.join());
        expect(bits(found.validity, cells.length).join()).toBe(
          rows.map((row) => Number(!row.spaces && !row.invalid)).join(),
        );
        for (const name of ["spaces", "lowValues", "highValues", "zero", "invalid"])
          expect(found[name]).toBe(rows.filter((row) => row[name]).length);
        expect(found.firstInvalid).toBe(rows.findIndex((row) => row.invalid));
      }
    });
  });

  test("compare with a number of any scale, and with text of any length", () => {
    forAll(({ batch, fields, cells, random, numberAt }) => {
      const extra = random(3);
      const own =
        (cells.length > 0 && numberAt(random.pick(cells), 1)) ||
        randomValue(random, { digits: fields[1].digits + 2, signed: true });
      const bound = own * 10n ** BigInt(extra) + BigInt(random(3) - 1);
      const scale = fields[1].scale + extra;
      const orders = cells.map((row) =>
        numberAt(row, 1) === undefined
          ? UNORDERED
          : reference.compareScaled(numberAt(row, 1), fields[1].scale, bound, scale),
      );
      expect([...batch.compare("F1", decimalText(bound, scale))]).toEqual(orders);
      expect(batch.warnings[0]?.count ?? 0).toBe(orders.filter((order) => order === UNORDERED).length);
      const text = Uint8Array.of(
        ...(cells[0]?.[0] ?? []).slice(0, 1 + random(60)),
        ...random.bytes(1 + random(3), [0x40, 0x40, 0xc2]),
      );
      expect([...batch.compare("F0", literal(text))]).toEqual(
        cells.map((row) => reference.compare(row[0], text, WEIGHTS, [0x40])),
      );
    });
  });

  test("where, between fields and with AND, OR and NOT", () => {
    forAll(({ batch, fields, cells, numberAt }) => {
      const order = (row) => {
        const [left, right] = [numberAt(row, 1), numberAt(row, 3)];
        return left === undefined || right === undefined
          ? Number.NaN
          : reference.compareScaled(left, fields[1].scale, right, fields[3].scale);
      };
      const textOrder = (row) => reference.compare(row[0], row[2], WEIGHTS, [0x40]);
      const conditions = {
        "F1 <= F3": (row) => order(row) <= 0,
        "F1 NOT = F3 AND F0 > F2": (row) => Math.abs(order(row)) === 1 && textOrder(row) > 0,
        "NOT (F1 > F3 OR F0 = F2) OR F3 IS NOT NUMERIC": (row) =>
          !(order(row) > 0 || textOrder(row) === 0) || !reference.isNumeric(row[3], fields[3]),
        "BYTES OF F1 = SPACES OR LOW-VALUES": (row) => /^((40)+|(00)+)$/.test(hex(row[1])),
      };
      for (const [condition, holds] of Object.entries(conditions)) {
        const padding = Array((8 - (cells.length % 8)) % 8).fill(0);
        expect(bits(batch.where(condition), cells.length + padding.length).join()).toBe(
          [...cells.map((row) => Number(holds(row))), ...padding].join(),
        );
      }
    });
  });

  test("sortOrder, and the same order from the exported keys", () => {
    forAll(({ batch, cells, random, numberAt }) => {
      const keys = [random(4), random(4)].map((index) => ({ index, sign: random(2) ? 1 : -1 }));
      const compareOn = (left, right, index) => {
        if (index % 2 === 0) return reference.compare(left[index], right[index], WEIGHTS, [0x40]);
        const [a, b] = [left, right].map((row) => numberAt(row, index) ?? -(10n ** 40n));
        return reference.compareScaled(a, 0, b, 0);
      };
      const expected = [...cells.keys()].sort((a, b) =>
        keys.reduce((order, { index, sign }) => order || sign * compareOn(cells[a], cells[b], index), 0),
      );
      const names = keys.map(({ index, sign }) => `F${index}${sign < 0 ? ":desc" : ""}`);
      expect([...batch.sortOrder(names)]).toEqual(expected);
      const { bytes, width } = batch.sortKeys(names);
      const keyOf = (index) => bytes.subarray(index * width, (index + 1) * width);
      expect([...cells.keys()].sort((a, b) => Buffer.compare(keyOf(a), keyOf(b)))).toEqual(expected);
    });
  });

  test("fill, replace and move, in the selected records only", () => {
    forAll(({ batch, fields, cells, random }) => {
      const where = random.bytes(Math.ceil(cells.length / 8));
      const value = randomValue(random, fields[3]);
      batch.replace("F2", "LOW-VALUE", "'A'", { where });
      batch.move("F2", "F0", { where });
      batch.fill({ F2: "ALL 'AB'", F3: decimalText(value, fields[3].scale) }, { where });
      const rows = cells.map((row) => row.map((cell) => Uint8Array.from(cell)));
      const chosen = bits(where, cells.length);
      for (const row of rows.filter((_, index) => chosen[index])) {
        row[0].set(
          reference.move(
            row[2].map((byte) => byte || 0xc1),
            row[0].length,
            0x40,
            false,
          ),
        );
        reference.replicate(row[2], 0, row[2].length, [0xc1, 0xc2]);
        row[3] = reference.bytesOfNumber(value, fields[3]);
      }
      expect(hex(batch.bytes)).toBe(hex(Buffer.concat(rows.flat())));
    });
  });
});
