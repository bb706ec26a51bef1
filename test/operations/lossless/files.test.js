// Whole files come back: in every record format, with several types, and those of the corpus.

import { readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { dialect, parseLayout, wrap, writeBatches } from "../../../bindings/index.ts";
import { expectSame } from "../../kernel/setups.js";
import { ascii, cli, fromHex, hex, record, scratchFolder, seeded } from "../../support/helpers.js";
import { CORPUS, describeWith } from "../../support/needs.js";
import { FORMATS, roundTrip, rowsOf } from "./support.js";

const COUNTED = parseLayout(
  record("L PIC 99", "N PIC 9", "T PIC S99 OCCURS 0 TO 9 DEPENDING ON N"),
  dialect("gnucobol"),
);

test.each([
  { recfm: "v", rdwByteOrder: "little", rdwLength: "exclusive" },
  { recfm: "vb", blockSize: 70 },
  { recfm: "vbs", blockSize: 19 },
  { recfm: "odo" },
  { recfm: "prefix2" },
  { recfm: "prefix4" },
  { recfm: "microfocus" },
  { recfm: "fujitsu" },
  { recfm: "lines", lineEnd: "crlf" },
  { lengthField: "L" },
])("%j", async ({ blockSize, lineEnd, ...format }) => {
  const random = seeded(3);
  const records = Array.from({ length: 300 }, () => {
    const elements = Array.from({ length: random(10) }, () => random.pick(["12", "0p", "  ", "1x"]));
    return `${String(3 + 2 * elements.length).padStart(2, "0")}${elements.length}${elements.join("")}`.padEnd(
      COUNTED.length,
    );
  });
  const chunks = [];
  const margins = { header: ascii("HEAD"), trailer: ascii("END") };
  for await (const chunk of writeBatches(COUNTED, wrap(COUNTED, ascii(records.join(""))), {
    ...format,
    blockSize,
    lineEnd,
    ...margins,
  })) {
    chunks.push(chunk);
  }
  const file = Buffer.concat(chunks);
  const options = { ...format, headerBytes: 4, trailerBytes: 3, format: "csv" };
  expectSame(await roundTrip(COUNTED, file, options, { batchBytes: 500 }), file, format);
});

test.each([
  ["a byte-order mark and an end-of-file mark", "\xef\xbb\xbfab1\r\ncd2\r\n\x1a", {}],
  ["mixed line ends, blank lines and long ones", "ab1\n\n   \r\ncd2 tail \na\nb  ", {}],
  ["tabs", "a\tb\ncd2\n", { lineTabs: true }],
  ["escaped control bytes", "a\x00\x011\n\x00\nb2\n", { lineNulls: true }],
])("lines with %s", async (_, text, options) => {
  const layout = parseLayout(record("A PIC XX", "B PIC 9"), dialect("gnucobol"));
  for (const format of FORMATS) {
    expect(hex(await roundTrip(layout, ascii(text), { recfm: "lines", format, ...options }))).toBe(hex(ascii(text)));
  }
});

test("several types come back in their order from one stream of JSON Lines", async () => {
  const layout = parseLayout(record("K PIC X", "T PIC XXX", "P REDEFINES T PIC S999 COMP-3"));
  const options = { types: ["T WHEN K = 'T'", "P WHEN K = 'P'"] };
  const file = fromHex("D7123F01E3C10000D7404040E3C1C2C3");
  const notes = (await rowsOf(layout, file, options)).map(({ _lossless }) => _lossless ?? null);
  expect(notes).toEqual(["P=X'123F'; FILLER(4:1)=X'01'", "T=X'C10000'", "P=SPACES", null]);
  expect(hex(await roundTrip(layout, file, options))).toBe(hex(file));
});

const folder = scratchFolder();

test.each(FORMATS)("the commands take a file to %s and back, also when threads are asked for", (format) => {
  const book = folder.write("book.cpy", record("A PIC S99", "FILLER PIC X"));
  const file = fromHex(`C8${"00070000F1F25C000500004000070000F1C240".repeat(500)}E3`);
  const flags = ["--recfm", "v", "--header-bytes", "1", "--trailer-bytes", "1", "--jobs", "2"];
  const rows = folder.file(`rows.${format}`);
  expect(cli(["decode", book, folder.write("in.dat", file), ...flags, "--lossless", "--out", rows]).status).toBe(0);
  for (const asked of [[], ["--lossless"]]) {
    expect(hex(cli(["encode", book, rows, ...flags, ...asked, "--out", "-"]).bytes)).toBe(hex(file));
  }
});

const CARDDEMO = {
  "ACCTDATA.PS": "CVACT01Y",
  "CARDDATA.PS": "CVACT02Y",
  "CARDXREF.PS": "CVACT03Y",
  "CUSTDATA.PS": "CVCUS01Y",
  "DALYTRAN.PS": "CVTRA06Y",
  "DALYTRAN.PS.INIT": "CVTRA06Y",
  "DISCGRP.PS": "CVTRA02Y",
  "EXPORT.DATA.PS": "CVEXPORT",
  "TCATBALF.PS": "CVTRA01Y",
  "TRANCATG.PS": "CVTRA04Y",
  "TRANTYPE.PS": "CVTRA03Y",
  "USRSEC.PS": "CSUSR01Y",
};
const CORPUS_FILES = [
  ...Object.entries(CARDDEMO).map(([data, book]) => [
    `carddemo/data/AWS.M2.CARDDEMO.${data}`,
    `carddemo/cobol/${book}.cpy`,
  ]),
  ["aws-mdu/data/CLIENT.EBCDIC.txt", "aws-mdu/cobol/COBKS05.cpy"],
  ["aws-mdu/data/COBVBFM2.EBCDIC.txt", "aws-mdu/cobol/COBVBFM2.cpy", { recfm: "v" }],
  ["legstar/data/ZOS.FCUSTDAT.RDW.bin", "legstar/cobol/CUSTDAT", { recfm: "v" }],
  ["cobrix/data/example.bin", "cobrix/cobol/test1_copybook.cob"],
  [
    "cobrix/data/COMP.DETAILS.SEP30.DATA.dat",
    "cobrix/cobol/test5_copybook.cob",
    { recfm: "v", rdwByteOrder: "little", rdwLength: "exclusive" },
  ],
];

describeWith("the corpus", "the corpus's data files", () => {
  test.each(CORPUS_FILES)("%s comes back from every format", async (data, book, options = {}) => {
    const layout = parseLayout(readFileSync(join(CORPUS, book)), dialect("ibm", { lenient: true }));
    const file = readFileSync(join(CORPUS, data));
    for (const format of FORMATS) expectSame(await roundTrip(layout, file, { ...options, format }), file, format);
  });
});
