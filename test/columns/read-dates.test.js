// Dates, times and timestamps as counts and as ISO text, against the runtime's calendar.

import { describe, expect, test } from "vitest";
import { encode } from "../../bindings/convert.ts";
import { allocate, dialect, parseLayout } from "../../bindings/index.ts";
import { decoded } from "../operations/decode/helpers.js";
import { ascii, BACKENDS, seeded } from "../support/helpers.js";
import { columnOf, differences, layoutOf, textsOf, valuesOf } from "./support.js";

const rules = dialect("rpg", { codePage: "latin1" });
const DAY = 86_400_000;

/** Milliseconds since 1970, or null if the calendar has no such day or the clock no such time. */
function instantOf(date, time = "00:00:00", fraction = "") {
  const start = Date.parse(`${date}T00:00:00Z`);
  const isDay = !Number.isNaN(start) && new Date(start).toISOString().startsWith(date) && date >= "0001";
  const isTime = /^([01]\d|2[0-3]):[0-5]\d:[0-5]\d$/.test(time) || (time === "24:00:00" && Number(fraction) === 0);
  return isDay && isTime ? start + Date.parse(`1970-01-01T${time}Z`) : null;
}

function partsFrom(random) {
  const number = (digits, bound, ...edges) => String(random.pick([random(bound), ...edges])).padStart(digits, "0");
  const [y, m, d] = [
    number(4, 10_000, random(10_000), 1900, 2000, 9999, random(2)),
    number(2, 14, 2, 12),
    number(2, 33, 28, 29),
  ];
  const [h, n, s] = [number(2, 26, 23, 24), number(2, 62, 0), number(2, 62, 0)];
  return { y, m, d, h, n, s, f: number(6, 1e6, 0), date: `${y}-${m}-${d}`, time: `${h}:${n}:${s}` };
}

const TYPES = {
  "date(*usa)": ({ y, m, d, date }) => [`${m}/${d}/${y}`, date, instantOf(date), (at) => at / DAY],
  time: ({ h, n, s, time }) => [`${h}.${n}.${s}`, time, instantOf("1970-01-01", time), (at) => at],
  timestamp: ({ h, n, s, f, date, time }) => [
    `${date}-${h}.${n}.${s}.${f}`,
    `${date}T${time}.${f}`,
    instantOf(date, time, f),
    (at) => 1000n * BigInt(at) + BigInt(f),
  ],
};

describe.each(BACKENDS)("%s", (backend) => {
  test.each(Object.keys(TYPES))("%s", async (type) => {
    const random = seeded(type.length);
    const cases = Array.from({ length: 2000 }, () => TYPES[type](partsFrom(random)));
    const records = cases.map(([stored]) => ascii(stored));
    const texts = cases.map(([, iso, instant]) => (instant === null ? null : iso));
    const counts = cases.map(([, , instant, countOf]) => (instant === null ? null : String(countOf(instant))));
    const layout = layoutOf(type, rules);
    expect(texts.filter(Boolean).length).toBeGreaterThan(500);
    expect(differences(records, await textsOf(layout, records, backend), texts)).toEqual([]);
    expect(differences(records, valuesOf(columnOf(layout, records, backend)), counts)).toEqual([]);
  });

  test("an indicator is true, false or null", async () => {
    const [layout, records] = [layoutOf("ind", rules), [..."10 2"].map(ascii)];
    expect(await textsOf(layout, records, backend)).toEqual(["true", "false", null, null]);
    expect(valuesOf(columnOf(layout, records, backend))).toEqual([true, false, null, null]);
  });
});

test("the highest time and timestamp come back from columns, Arrow and Parquet", async () => {
  const layout = parseLayout("**free\ndcl-ds r; t time; z timestamp; end-ds;", rules);
  const bytes = ascii("24.00.009999-12-31-24.00.00.000000");
  const [given, copy] = [allocate(layout, 1), allocate(layout, 1)];
  given.bytes.set(bytes);
  copy.writeColumns(given.readColumns());
  expect(Buffer.from(copy.bytes)).toEqual(bytes);
  for (const format of ["arrow", "parquet"]) {
    const file = await decoded(layout, [bytes], { format });
    const chunks = [];
    for await (const chunk of encode(layout, file.bytes, { format })) chunks.push(chunk);
    expect(Buffer.concat(chunks), format).toEqual(bytes);
  }
});
