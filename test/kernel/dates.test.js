// The kernels that check and order dates, times and timestamps, and the kinds of the option `as`.

import { expect, test } from "vitest";
import { FLAGS, item, UNORDERED } from "../../bindings/index.ts";
import { layoutsAs } from "../../bindings/syntax/as.ts";
import { fromHex, ibm, rpg, seeded } from "../support/helpers.js";
import { batchesOf, layoutOf, recordsOf } from "./item-records.js";
import { expectSame } from "./setups.js";

const FORMATS = {
  "date(*iso)": "YYYY-MM-DD",
  "date(*usa)": "MM/DD/YYYY",
  "date(*dmy-)": "DD-MM-YY",
  "date(*ymd&)": "YY MM DD",
  "date(*jul)": "YY/JJJ",
  "date(*cmdy)": "CMM/DD/YY",
  "date(*longjul)": "YYYY/JJJ",
  "time(*hms)": "hh:mm:ss",
  "time(*usa)": "hh:mm pp",
  "timestamp(0)": "YYYY-MM-DD-hh.mm.ss",
  "timestamp(1)": "YYYY-MM-DD-hh.mm.ss.f",
  timestamp: "YYYY-MM-DD-hh.mm.ss.ffffff",
  "timestamp(12)": "YYYY-MM-DD-hh.mm.ss.ffffffffffff",
};

const padded = (number, length) => String(number).padStart(length, "0");

/** Each part is often at or just past an end of its range. */
function randomParts(random, template) {
  const near = {
    Y: [0, 1, 39, 40, 1900, 2000, 2024, 2100, 9999],
    M: [0, 1, 2, 2, 2, 12, 13, 1 + random(12), 1 + random(12)],
    D: [0, 1, 28, 29, 30, 31, 32, 1 + random(28)],
    J: [0, 1, 59, 60, 61, 365, 366, 367, random(366)],
    h: [0, 12, 13, 23, 24, 24, 25, random(12)],
    m: [0, 0, 0, 59, 60],
    s: [0, 0, 0, 59, 60],
    C: [random(10)],
    f: [0, 1, random(1e9)],
    p: ["AM", "AM", "PM", "PM", "XM", "PA"],
  };
  const runs = template.match(/([A-Za-z])\1*/g);
  return Object.fromEntries(
    runs.map((run) => [run[0], padded(random.pick(near[run[0]]), run.length).slice(-run.length)]),
  );
}

function dayOf({ Y, C, M, D, J }) {
  const year = Y.length === 4 ? +Y : C ? 1900 + 100 * C + +Y : (Y < 40 ? 2000 : 1900) + +Y;
  const date = new Date(0);
  date.setUTCFullYear(year, J ? 0 : M - 1, J ?? D);
  const iso = date.toISOString().slice(0, 10).replaceAll("-", "");
  return year > 0 && iso.startsWith(padded(year, 4) + (J ? "" : M + D)) ? iso : undefined;
}

function timeOf({ h, m, s = "00", f = "", p }) {
  if (p && (h > 12 || !["AM", "PM"].includes(p))) return undefined;
  const hour = !p ? +h : h + m + p === "1200AM" ? 24 : (h % 12) + (p === "PM" ? 12 : 0);
  return (hour < 24 && m < 60 && s < 60) || (hour === 24 && +(m + s + f) === 0)
    ? padded(hour, 2) + m + s + f
    : undefined;
}

function digitsOf(parts) {
  const pieces = [parts.Y ? dayOf(parts) : "", parts.h ? timeOf(parts) : ""];
  return pieces.includes(undefined) ? undefined : pieces.join("").padEnd(parts.Y && parts.h ? 26 : 0, "0");
}

function stored(clauses, rules, value) {
  const subject = item(clauses, rules);
  const bytes = new Uint8Array(subject.length);
  subject.write(bytes, 0, value);
  return bytes;
}

const shown = (template, parts) => template.replace(/([A-Za-z])\1*/g, (run) => parts[run[0]]);

test.each(Object.entries(FORMATS))(
  "%s is valid just where the calendar says so, and its key is its digits",
  (clauses, template) => {
    const random = seeded(template.length);
    const cases = Array.from({ length: 400 }, () => {
      const parts = randomParts(random, template);
      const cell = stored(`char(${template.length})`, rpg, shown(template, parts));
      if (random(10)) return { cell, digits: digitsOf(parts) };
      cell[random(cell.length)] = random.pick([0xfa, 0xef, 0x5c, 0]);
      return { cell };
    });
    const width = cases.find(({ digits }) => digits).digits.length;
    const keys = Buffer.from(cases.map(({ digits }) => digits ?? "\0".repeat(width)).join(""));
    const layout = layoutOf(rpg, [clauses], random.pick([1, 150]));
    for (const [title, batch] of batchesOf(
      layout,
      recordsOf(
        layout,
        cases.map(({ cell }) => [cell]),
      ),
    )) {
      expectSame(batch.sortKeys(["A"]).bytes, keys, title);
      const { flags } = batch.classify({ fields: ["A"], flags: true }).fields[0];
      expectSame(
        flags,
        cases.map(({ digits }) => (digits ? 0 : FLAGS.invalid)),
        title,
      );
    }
  },
);

test.each([
  ["PIC 9(8)", "YYYYMMDD"],
  ["PIC S9(7) COMP-3", "CYYMMDD"],
  ["PIC 9(9) COMP-3", "YYYYDDD"],
  ["PIC S9(9) COMP", "MMDDYY"],
  ["PIC 9(18) COMP", "YYDDD"],
  ["PIC X(12)", "DD.MM.YYYY"],
])("%s as date:%s is compared and checked as a date, and zeros and nines are null", (clauses, pattern) => {
  const random = seeded(pattern.length);
  const template = pattern.replace("DDD", "JJJ");
  const cases = Array.from({ length: 200 }, (_, at) => {
    const parts = randomParts(random, template);
    const text = at < 2 ? template.replace(/[A-Z]/g, "09"[at]) : shown(template, parts);
    return {
      cell: stored(clauses, ibm, text),
      digits: at < 2 ? undefined : digitsOf(parts),
      isNull: !/[1-9]/.test(text) || at < 2,
    };
  });
  const [layout] = layoutsAs([layoutOf(ibm, [clauses])], [`A=date:${pattern}`]);
  const orders = cases.map(({ digits }) => (digits ? Math.sign(digits - 20000229) : UNORDERED));
  for (const [title, batch] of batchesOf(
    layout,
    recordsOf(
      layout,
      cases.map(({ cell }) => [cell]),
    ),
  )) {
    expectSame(batch.compare("A", "'2000-02-29'"), orders, title);
    const { flags } = batch.classify({ fields: ["A"], flags: true }).fields[0];
    expectSame(
      flags.map((found) => found & FLAGS.invalid),
      cases.map(({ digits, isNull }) => (digits || isNull ? 0 : FLAGS.invalid)),
      title,
    );
  }
});

test.each([
  ["PIC 9(4)", { "   4": 4, "0033": 33, "33\0\0": 33, "-5  ": -5, "  0 ": 0, "    ": null, "4 4 ": undefined }],
  ["PIC S99V9", { "12L": -12.3, " 40": 4, 1.5: 1.5, "00}": 0, "1.x": undefined }],
  ["PIC -9(4).99", { "789.09  ": 789.09, "-0004.00": -4, "00100   ": 100, " 0004.00": 4, "1.234   ": undefined }],
  ["PIC X(20)", { "4.000": 4, 4.0001: 4.0001, "12 CR": -12, "-0": 0, "": null, "1e3": undefined }],
])("%s as a number is compared and checked as NUMVAL reads it", (clauses, values) => {
  const [layout] = layoutsAs([layoutOf(ibm, [clauses])], ["A=number"]);
  const cases = Array.from({ length: 4 }, () => Object.entries(values)).flat();
  const cells = cases.map(([text]) => [stored(`PIC X(${layout.length - 1})`, ibm, text)]);
  const flagOf = (value) =>
    value === undefined ? FLAGS.invalid : value === null ? FLAGS.spaces : value ? 0 : FLAGS.zero;
  for (const [title, batch] of batchesOf(layout, recordsOf(layout, cells))) {
    for (const bound of [4, -4, 0, 4.00005, -12.3, 1e20]) {
      const orders = cases.map(([, value]) => (typeof value === "number" ? Math.sign(value - bound) : UNORDERED));
      expectSame(batch.compare("A", String(bound)), orders, { title, bound });
    }
    expectSame(
      batch.classify({ fields: ["A"], flags: true }).fields[0].flags,
      cases.map(([, value]) => flagOf(value)),
      title,
    );
  }
});

test("a group as varchar is judged and compared by the characters that its length counts", () => {
  const [layout] = layoutsAs([layoutOf(ibm, [".\n49 LEN PIC S9(4) COMP.\n49 TXT PIC X(4)"])], ["A=varchar"]);
  const cells = Array.from({ length: 24 }, (_, at) => [
    fromHex(["0002C2D6C5E7", "0000C2D6C5E7", "0005C2D6C5E7"][at % 3]),
  ]);
  for (const [, batch] of batchesOf(layout, recordsOf(layout, cells))) {
    expect([...batch.compare("A", "'BO'").subarray(0, 3)]).toEqual([0, -1, UNORDERED]);
    expect(batch.classify({ fields: ["A"] }).fields[0]).toMatchObject({ spaces: 8, invalid: 8 });
  }
});
