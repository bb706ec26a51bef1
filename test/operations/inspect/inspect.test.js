// What `inspect` finds, what it says that it does not know, and why nothing fits.

import { readdirSync } from "node:fs";
import { describe, expect, test } from "vitest";
import { inspect } from "../../../bindings/convert.ts";
import { codePage } from "../../../bindings/encoding/code-page.ts";
import "../../../bindings/encoding/tables/1025.ts";
import "../../../bindings/encoding/tables/930.ts";
import { dialect, parseLayout } from "../../../bindings/index.ts";
import { decodeFile, inspectFile } from "../../../bindings/node/index.ts";
import { ascii, cli, fromHex, ibm, record, scratchFolder, seeded } from "../../support/helpers.js";
import { big, join, little } from "../../support/record-files.js";
import { decoded } from "../decode/helpers.js";

const folder = scratchFolder();
const ebcdic = (text, page = "037") => Buffer.from(codePage(page).encode(text));
const times = (count, make) => join(Array.from({ length: count }, (_, index) => make(index)));
const digits = (value, count) => String(value).padStart(count, "0");
const packed = (value, size) => fromHex(`${digits(value, 2 * size - 1)}C`);
const NAMES = ["Smith", "Lee", "Garcia", "Okafor", "Ng", "Dubois", "Rossi"];
const name = (index, size = 10) => NAMES[index % NAMES.length].padEnd(size);
const PERSON = record("ID PIC 9(5)", "NAME PIC X(10)", "SUM PIC S9(7) COMP-3");
const person = (index) => [ebcdic(digits(index, 5) + name(index)), packed(137 * index, 4)];

/** The flags as one line, and the rows that `decode` gives with what was found. */
async function read(source, data, options) {
  const found = await inspect(source, data, options);
  const { text } = await decoded(found.layout, data, found.options);
  return {
    ...found,
    line: found.flags.join(" "),
    rows: text
      .split("\n")
      .filter(Boolean)
      .map((row) => JSON.parse(row)),
  };
}

test("a file that needs no flags gets none, and no alternative", async () => {
  const { flags, alternatives, notes, preview } = await inspect(PERSON, times(20, person));
  expect([flags, alternatives]).toEqual([[], []]);
  expect(notes.join(" ")).toMatch(/20 records are fixed, and have 19 bytes.*EBCDIC.*all 40 decimal numbers/);
  expect(preview).toMatch(/3 +2 +Garcia +274$/);
});

describe("signs and dialects", () => {
  test.each([
    ["3p", "--dialect microfocus", -30],
    ["3}", "--codepage latin1", -30],
    ["3\xb0", "--dialect hp", -30],
    ["3W", "--codepage latin1 --sign-style fujitsu", -37],
  ])("the ASCII number %s", async (text, line, value) => {
    const found = await read(
      record("T PIC X(10)", "N PIC S99"),
      times(6, (index) => ascii(name(index) + text)),
    );
    expect([found.line, found.rows[0].N]).toEqual([line, value]);
  });

  test("a sign that two styles read differently is left open", async () => {
    const { alternatives } = await inspect(
      record("T PIC X(10)", "N PIC S99"),
      times(6, (index) => ascii(`${name(index)}3Q`)),
    );
    expect(alternatives).toMatchObject([
      { flags: ["--codepage", "latin1", "--sign-style", "fujitsu"], field: "N", chosen: "-38", value: "-31" },
    ]);
  });

  test("a byte order that the values do not tell is left open", async () => {
    const random = seeded(3);
    const { alternatives } = await inspect(
      record("T PIC X(10)", "N PIC 9(9) COMP-5"),
      times(200, (index) => [ascii(name(index)), Buffer.from(random.bytes(4))]),
    );
    expect(alternatives.map(({ field }) => field)).toContain("N");
  });

  test("IEEE floats in EBCDIC records", async () => {
    const double = (value) => Buffer.from(new Float64Array([value]).buffer).reverse();
    const found = await read(
      record("T PIC X(10)", "F COMP-2"),
      times(9, (index) => [ebcdic(name(index)), double(19.99 + 100 * index)]),
    );
    expect([found.line, found.rows[0].F]).toEqual(["--float-format ieee", 19.99]);
  });

  test("what was given is kept, and the rest is found", async () => {
    const data = times(9, (index) => [big(12, 2), big(0, 2), ascii(name(index, 6)), little(index + 1, 2)]);
    const found = await read(record("T PIC X(6)", "N PIC 9(4) COMP-5"), data, { dialect: "ibm", recfm: "v" });
    expect([found.line, found.rows[1].N]).toEqual([
      "--recfm v --dialect ibm --codepage latin1 --option nativeByteOrder=little",
      2,
    ]);
    await expect(inspect(PERSON, times(20, person), { recfm: "vb" })).rejects.toThrow(
      /under the options that were given/,
    );
  });
});

describe("code pages", () => {
  const textsIn = (texts, page) =>
    join(
      texts.map((text) =>
        Buffer.concat([page === "utf-8" ? Buffer.from(text) : ebcdic(text, page)], 20).map(
          (byte) => byte || (page === "utf-8" ? 0x20 : 0x40),
        ),
      ),
    );

  test("pages that give other values are listed, each with one", async () => {
    const { flags, alternatives } = await inspect(record("T PIC X(20)"), textsIn(["Stop!", "Lee", "Smith"], "037"));
    expect(flags).toEqual([]);
    expect(alternatives).toContainEqual(
      expect.objectContaining({ flags: ["--codepage", "500"], field: "T", chosen: "Stop!", value: "Stop]" }),
    );
  });

  test.each([
    ["273", ["Müller", "Schröder", "Bäcker", "Straße 5"]],
    ["1025", ["Иванов Пётр", "Москва", "улица Ленина 5"]],
    ["930", ["山田太郎", "東京都港区", "大阪市"]],
    ["utf-8", ["Müller", "Lee", "Smith"]],
  ])("words show the page %s", async (page, texts) => {
    const { rows } = await read(record("T PIC X(20)"), textsIn(texts, page));
    expect(rows.map(({ T }) => T)).toEqual(texts);
  });
});

describe("what fields hold", () => {
  test("binary in PIC X, a level-49 pair and numbers among spaces get flags, and a date a note", async () => {
    const source = record(
      "KEY PIC X(4)",
      "V",
      "49 V-LEN PIC S9(4) COMP",
      "49 V-TEXT PIC X(9)",
      "N PIC 9(4)",
      "D PIC 9(8)",
    );
    const data = times(12, (index) => [
      big(70000 + index, 4),
      big(2, 2),
      ebcdic(`BOEXANDER${String(index).padStart(4)}202401${digits(index + 1, 2)}`),
    ]);
    const { line, rows, notes } = await read(source, data);
    expect(line).toBe("--as KEY=bytes --as V=varchar --as N=number");
    expect(rows[4]).toEqual({ KEY: "00011174", V: "BO", N: 4, D: 20240105 });
    expect(notes.join()).toContain("D=date:YYYYMMDD");
  });

  test("each area of shared bytes has its own key", async () => {
    const area = (key, letter) => [
      `${key} PIC X`,
      `${letter}-TXT PIC XX`,
      `${letter}-NUM REDEFINES ${letter}-TXT PIC S999 COMP-3`,
    ];
    const part = (isNumber, value) => (isNumber ? [ebcdic("D"), packed(value, 2)] : ebcdic("TAB"));
    const found = await read(
      record(...area("T1", "A"), ...area("T2", "B")),
      times(16, (index) => [part(index & 1, 123), part(index & 2, 16)]),
    );
    expect(found.flags.filter((word) => word.startsWith("--"))).toEqual(Array(4).fill("--overlay"));
    expect(found.rows[1]).toEqual({ T1: "D", "A-TXT": null, "A-NUM": 123, T2: "T", "B-TXT": "AB", "B-NUM": null });
  });

  test("an item within FILLER stands for it", async () => {
    const source = record("RAW PIC X(5)", "FILLER REDEFINES RAW", "10 ID PIC XX", "10 AMT PIC S9(5) COMP-3");
    const { line, rows } = await read(source, join(ebcdic("AB"), packed(911, 3)));
    expect([line, rows]).toEqual(["--overlay ID", [{ ID: "AB", AMT: 911 }]]);
  });

  test("a date and its parts are two views of the same, and need no flag", async () => {
    const source = record("K PIC X", "D PIC X(8)", "P REDEFINES D", "10 Y PIC 9(4)", "10 M PIC 99", "10 A PIC 99");
    const data = times(30, (index) => ebcdic(index % 3 ? `A202401${digits(index, 2)}` : "B        "));
    expect((await inspect(source, data)).flags).toEqual([]);
  });

  test("records that are as long as their types", async () => {
    const source = "01 A.\n 05 K PIC X.\n 05 NAME PIC X(10).\n01 B.\n 05 K PIC X.\n 05 N PIC 999.\n";
    const { line, rows } = await read(
      source,
      times(14, (index) => ebcdic(index % 3 ? `B${digits(index, 3)}` : `A${name(index)}`)),
    );
    expect([line, rows.length]).toEqual(["--recfm typed --type A WHEN K = 'A' --type B WHEN K = 'B'", 14]);
  });
});

describe("nothing fits", () => {
  const causeOf = (source, data) =>
    inspect(source, data).then(
      ({ flags }) => flags,
      ({ message }) => message,
    );

  test.each([
    [
      "lacks a field",
      record("ID PIC 9(5)", "NAME PIC X(7)", "SUM PIC S9(7) COMP-3"),
      /19 bytes, but R has 16.*stops fitting at SUM/,
    ],
    [
      "has a field too long",
      record("ID PIC 9(5)", "NAME PIC X(12)", "SUM PIC S9(7) COMP-3"),
      /19 bytes, but R has 21.*stops fitting at NAME/,
    ],
    ["has a field too many", `${PERSON}  05 MORE PIC X(3).`, /19 bytes, but R has 22.*stops fitting at MORE/],
    ["has a wrong usage", record("ID PIC 9(5)", "NAME PIC X(10)", "SUM PIC 9(4)"), /stops fitting at SUM/],
  ])("a copybook that %s", async (_, source, cause) => {
    expect(await causeOf(source, times(40, person))).toMatch(cause);
  });

  test("random bytes, an archive, and damage in the middle", async () => {
    expect(await causeOf(PERSON, seeded(1).bytes(1900))).toMatch(/^nothing fits/);
    expect(await causeOf(PERSON, join(fromHex("504B0304"), times(9, person)))).toMatch(/ZIP archive/);
    const variable = times(900, (index) => [big(index === 400 ? 2 : 23, 2), big(0, 2), person(index)]);
    expect(await causeOf(PERSON, variable)).toMatch(/400 records .* offset 9200, where the data seems damaged/);
  });

  test("a file that is cut short says so", async () => {
    const { flags, notes } = await inspect(PERSON, times(20, person).subarray(0, -8));
    expect([flags, notes.join()]).toEqual([["--trailer-bytes", "11"], expect.stringContaining("cut short")]);
  });
});

describe("a large file", () => {
  const source = record(
    "K PIC X",
    "A",
    "10 NAME PIC X(10)",
    "10 N PIC 9(4)",
    "B REDEFINES A",
    "10 SUM PIC S9(7) COMP-3",
    "10 NOTE PIC X(10)",
  );
  const [first, second] = [
    times(70, (index) => ebcdic(`A${name(index)}${digits(index, 4)}`)),
    times(70, (index) => [ebcdic("B"), packed(index, 4), ebcdic(name(index))]),
  ];
  const described = (bytes) =>
    times(70, (index) => [big(19, 2), big(0, 2), bytes.subarray(15 * index, 15 * index + 15)]);
  const types = "--type A WHEN K = 'A' --type B WHEN K = 'B'";

  test.each([
    ["", (bytes) => bytes],
    ["--recfm v ", described],
  ])("is sampled all over, and at its end: %s", async (format, framed) => {
    const [start, end] = [first, second].map(framed).map((bytes) => Buffer.alloc(2400 * bytes.length, bytes));
    const data = new Blob([start, end, ebcdic("END OF FILE")]);
    let bytesRead = 0;
    const counted = {
      size: data.size,
      arrayBuffer: () => data.arrayBuffer(),
      slice(from, to) {
        bytesRead += to - from;
        return data.slice(from, to);
      },
    };
    expect((await inspect(source, counted)).flags.join(" ")).toBe(`${format}--trailer-bytes 11 ${types}`);
    expect(bytesRead).toBeLessThanOrEqual(2 ** 21);
  });

  test("an endless stream is left after its start", async () => {
    const stream = (function* () {
      for (;;) yield join(first, second);
    })();
    const { flags, notes } = await inspect(source, stream);
    expect([flags.join(" "), notes.join(), stream.next().done]).toEqual([
      types,
      expect.stringContaining("end of the data was not seen"),
      true,
    ]);
  });
});

describe("on files", () => {
  const source = folder.write("person.cpy", PERSON);
  const data = folder.write("person.dat", join(ebcdic("HEADER"), times(20, person)));

  test("the command prints a command, the first records and the evidence, and writes no file", () => {
    const before = readdirSync(folder.path);
    const { status, stdout } = cli(["inspect", source, data]);
    expect([status, stdout.split("\n")[0]]).toEqual([0, `figurative decode ${source} ${data} --header-bytes 6`]);
    expect(stdout).toMatch(/Garcia +274\n\nEvidence:\n.*\n.*first 6 bytes, "HEADER"/);
    expect(readdirSync(folder.path)).toEqual(before);
  });

  test("the library gives what --json prints, and options for the other functions", async () => {
    const { warnings, ...found } = await inspectFile(source, data, { codepage: "1047" });
    const printed = JSON.parse(cli(["inspect", source, data, "--json", "--codepage", "1047"]).stdout);
    expect([found, warnings]).toEqual([printed, []]);
    expect(found.flags).toEqual(["--codepage", "1047", "--header-bytes", "6"]);
    expect(await decodeFile(source, data, { ...found.options, out: folder.file("out.csv") })).toMatchObject({
      written: 20,
      warnings: [],
    });
  });

  test("a layout keeps its dialect", async () => {
    expect((await inspectFile(parseLayout(PERSON, ibm), data)).flags).toEqual(["--header-bytes", "6"]);
    await expect(inspectFile(parseLayout(PERSON, dialect("hp")), data)).rejects.toMatchObject({
      code: "RECORD_FORMAT",
    });
  });

  test("an empty file, and a source that no dialect reads, are bad input", () => {
    expect(cli(["inspect", source, folder.write("empty.dat", "")])).toMatchObject({
      status: 2,
      stderr: expect.stringContaining("empty"),
    });
    expect(cli(["inspect", folder.write("bad.cpy", record("A PIC Q")), data])).toMatchObject({
      status: 2,
      stderr: expect.stringContaining("PICTURE"),
    });
  });
});

describe("what could pass for something else", () => {
  test("damage near the end is no trailer", async () => {
    const shifted = times(30, (index) => [index === 25 ? big(0, 1) : [], person(index)]);
    await expect(inspect(PERSON, shifted)).rejects.toThrow(/up to offset 475, where the data seems damaged/);
    const broken = times(30, (index) => [big(index === 20 ? 0xffff : 23, 2), big(0, 2), person(index)]);
    const [source, data] = [folder.write("person.cpy", PERSON), folder.write("broken.dat", broken)];
    const { status, stderr } = cli(["decode", source, data, "--recfm", "v"]);
    expect([status, stderr]).toEqual([2, expect.not.stringMatching("--trailer-bytes")]);
  });

  test("text records that are each as long as their type", async () => {
    const source = "01 P. 05 K PIC X. 05 NAME PIC X(11).\n01 Q. 05 K PIC X. 05 TOY PIC X(5).";
    const data = times(30, (index) => ebcdic(index % 3 ? `B${name(index).slice(0, 5)}` : `A${name(index, 11)}`));
    const { line, rows } = await read(source, data);
    expect([line, rows.length]).toEqual(["--recfm typed --type P WHEN K = 'A' --type Q WHEN K = 'B'", 30]);
    const few = await inspect(source.replace("(5)", "(2)").replace("(11)", "(5)"), ebcdic("AALICEBX1BX2ABRUNO"));
    expect([few, ...few.alternatives].map(({ flags }) => flags[1])).toContain("typed");
  });

  test("groups that nothing tells apart get a note", async () => {
    const source = record("K PIC X", "PAY", "10 AMOUNT PIC 9(4)", "STOCK REDEFINES PAY", "10 COUNTED PIC 9(4)");
    const { notes } = await inspect(
      source,
      times(30, (index) => ebcdic(`P${digits(37 * index, 4)}`)),
    );
    expect(notes.join(" ")).toMatch("nothing showed where STOCK holds");
  });
});
