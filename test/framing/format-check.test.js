// No file is cut wrongly in silence, advice works when it is followed, and a right format gets no alarm.

import { readdirSync } from "node:fs";
import { join as joinPath } from "node:path";
import { describe, expect, test } from "vitest";
import { sourceOf } from "../../bindings/framing/input.ts";
import { readFrames } from "../../bindings/framing/read-frames.ts";
import { allocate, dialect, FigurativeError, parseLayout, readBatches, writeBatches } from "../../bindings/index.ts";
import { schemaOf } from "../../bindings/layout/schema.ts";
import { readLayout } from "../../bindings/node/index.ts";
import { inFlags } from "../../bindings/operations/flags.ts";
import { ascii, fromHex, hex, ibm, ibmText, record, seeded } from "../support/helpers.js";
import { CORPUS, describeWith } from "../support/needs.js";
import { collected, FORMATS, flagsOf, join, randomRecords, SOURCE } from "../support/record-files.js";

/** The records in hex, and what was said of their format, with flags named as a command would. */
async function outcome(layout, file, options) {
  const records = [];
  const said = [];
  try {
    for await (const { batch, sizes } of readFrames(sourceOf(file), schemaOf(layout), { ...options, backend: "js" })) {
      said.push(...batch.warnings.filter(({ code }) => code === "RECORD_FORMAT"));
      for (let index = 0; index < batch.count; index++)
        records.push(hex(batch.record(index).subarray(0, sizes?.[index])));
    }
  } catch (error) {
    if (!(error instanceof FigurativeError)) throw error;
    said.push(...error.errors);
  }
  return { records, said: said.map((diagnostic) => inFlags(diagnostic).message).join("\n") };
}

function advisedIn(said) {
  const words = /read it with (--.*?)(?:, and without.*)?$/m.exec(said)?.[1];
  if (!words) return undefined;
  const options = [...words.matchAll(/--([a-z-]+)(?: (?!--)(\S+))?/g)].map(([, flag, value = true]) => [
    flag.replace(/-(.)/g, (_, letter) => letter.toUpperCase()),
    /^\d+$/.test(value) ? Number(value) : value,
  ]);
  return Object.fromEntries(options);
}

describe.each(FORMATS)("a file of $title", (format) => {
  const layout = parseLayout(SOURCE, ibmText);
  const next = seeded(7);
  const records = randomRecords(60, next, format);
  const file = format.build(records, next);
  const expected = records.map(hex);

  test("gets no alarm under its own format", async () => {
    expect(await outcome(layout, file, format.options)).toEqual({ records: expected, said: "" });
  });

  test("is read rightly under any other, or gets advice that works", async () => {
    for (const { options } of FORMATS) {
      const { records, said } = await outcome(layout, file, options);
      if (said === "" && hex(fromHex(records.join(""))) === expected.join("") && records.length === expected.length)
        continue;
      const advised = advisedIn(said);
      expect(advised, `${flagsOf(options).join(" ")}: ${said}`).toBeDefined();
      expect(await outcome(layout, file, advised), said).toEqual({ records: expected, said: "" });
    }
  });
});

test.each([
  ["a longer record", "01AB..02CD..03EF..04GH..".repeat(4), /--record-length 6$/],
  ["a header", "HDR01AB02CD03EF04GH", /--header-bytes 3$/],
  ["an end-of-file mark", "01AB02CD\x1a", /--trailer-bytes 1$/],
])("fixed records with %s get advice that works", async (_, data, advice) => {
  const layout = parseLayout(record("N PIC 99", "T PIC XX"), ibmText);
  const { said } = await outcome(layout, ascii(data), {});
  expect(said).toMatch(advice);
  const followed = await outcome(layout, ascii(data), advisedIn(said));
  expect([followed.said, followed.records[1]]).toEqual(["", hex(ascii("02CD"))]);
});

test.each([5, 100_000, 300_000])("%i fixed records that are read as lines get advice", async (count) => {
  const layout = parseLayout(record("N PIC 99", "T PIC XX"), ibmText);
  expect((await outcome(layout, ascii("01AB".repeat(count)), { recfm: "lines" })).said).toMatch(/--recfm f$/m);
});

test("lines of ASCII under an EBCDIC code page get both flags", async () => {
  const { said } = await outcome(parseLayout(record("N PIC 99", "T PIC XX"), ibm), ascii("01AB\n02CD\n"), {});
  expect(said).toMatch(/--recfm lines --codepage latin1$/);
});

test("a file that is only cut short or damaged gets no advice", async () => {
  const layout = parseLayout(SOURCE, ibmText);
  for (const format of FORMATS.filter(({ options }) => options.recfm !== "lines")) {
    const next = seeded(8);
    const { said } = await outcome(
      layout,
      format.build(randomRecords(40, next, format), next).subarray(0, -4),
      format.options,
    );
    expect(said, format.title).toMatch(/cut short/);
  }
});

test("fixed records with dirty fields get no alarm", async () => {
  const next = seeded(9);
  const kinds = [
    "PIC X",
    "PIC X(7)",
    "PIC 9",
    "PIC S9(5)",
    "PIC S9(3) COMP-3",
    "PIC S9(7) COMP-3",
    "PIC S9(4) COMP",
    "PIC S9(9) COMP",
  ];
  for (let round = 0; round < 300; round++) {
    const entries = Array.from({ length: 2 + next(5) }, (_, index) => `F${index} ${next.pick(kinds)}`);
    const layout = parseLayout(record(...entries), next.pick([ibm, ibmText]));
    const batch = allocate(layout, 4 + next(60), { backend: "js" });
    batch.initialize();
    for (let index = 0; index < batch.count; index++) {
      for (const { name, offset, length } of layout.fields.slice(1)) {
        const dirt = next.pick([[0x00], [0x40], [0x20], [0xff], undefined]);
        if (next(4) === 0) batch.bytes.set(next.bytes(length, dirt), index * batch.stride + offset);
        else if (next(2) === 0) batch.write(index, name, next(10));
      }
    }
    expect((await outcome(layout, batch.bytes, {})).said, `${entries}: ${hex(batch.bytes)}`).toBe("");
  }
});

async function alarmsOnInitialized(layout) {
  const alarms = [];
  for (const mode of ["value", "initialize", "load"]) {
    for (const count of [1, 4, 12]) {
      const batch = allocate(layout, count, { backend: "js" });
      batch.initialize({ mode });
      const { said } = await outcome(layout, batch.bytes, {});
      if (said) alarms.push(`${layout.name} ${mode} ${count}: ${said}`);
    }
  }
  return alarms;
}

test.each(
  [
    ["A PIC S9(5) COMP-3"],
    ["A PIC S9(4) COMP VALUE 8", "B PIC S9(4) COMP", "C PIC X(4)"],
    ["A PIC X(4) VALUE X'00060000'", "B PIC X(8) VALUE X'C1C100060000C2C2'"],
    ["A PIC X(3)", "B PIC X VALUE X'15'"],
    ["N PIC 9", "T PIC 99 OCCURS 0 TO 4 DEPENDING ON N"],
    ["N PIC 9 VALUE 1", "T PIC X(3) VALUE '012' OCCURS 0 TO 4 DEPENDING ON N"],
  ].map((entries) => [entries]),
)("initialized records of %j get no alarm, in any format", async (entries) => {
  const layout = parseLayout(record(...entries), ibm);
  expect(await alarmsOnInitialized(layout)).toEqual([]);
  const batch = allocate(layout, 12);
  batch.initialize();
  for (const recfm of ["v", "vb", "vbs", "prefix2", "prefix4", "microfocus", "fujitsu"]) {
    expect((await outcome(layout, await collected(writeBatches(layout, batch, { recfm })), { recfm })).said).toBe("");
  }
});

test.each(["Москва", "東京大阪"])("the UTF-8 text %s does not look like EBCDIC", async (name) => {
  const layout = parseLayout("01 A PIC X(12).", dialect("ibm", { codePage: "utf-8" }));
  const { value } = await readBatches(layout, join(Buffer.from(name))).next();
  expect([value.read(0, "A"), value.warnings]).toEqual([name, []]);
});

describeWith("the corpus", "public copybooks", () => {
  test("their initialized records get no alarm", async () => {
    const files = readdirSync(CORPUS, { recursive: true }).filter((name) => /\/(cobol|dds)\/./.test(name));
    const alarms = [];
    let tried = 0;
    for (const file of files) {
      try {
        alarms.push(...(await alarmsOnInitialized(readLayout(joinPath(CORPUS, file)))));
        tried++;
      } catch (error) {
        if (!(error instanceof FigurativeError)) throw error;
      }
    }
    expect(alarms).toEqual([]);
    expect(tried).toBeGreaterThan(150);
  });
});
