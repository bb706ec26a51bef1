// A hint in any command works when it is followed, and names `inspect`, which finds the same.

import { gzipSync } from "node:zlib";
import { expect, test } from "vitest";
import { decode } from "../../../bindings/convert.ts";
import { parseLayout } from "../../../bindings/index.ts";
import { ascii, cli, fromHex, ibm, record, scratchFolder } from "../../support/helpers.js";
import { big, collected, join, little } from "../../support/record-files.js";
import { hintIn, inspected, rowsUnder } from "./support.js";

const folder = scratchFolder();
const ebcdic = (text) =>
  Buffer.from(
    [...text].map((character) =>
      "0123456789".includes(character)
        ? 0xf0 + Number(character)
        : { " ": 0x40, A: 0xc1, B: 0xc2, C: 0xc3, D: 0xc4 }[character],
    ),
  );
const times = (count, make) => Array.from({ length: count }, (_, index) => make(index));
const digits = (value, count) => String(value).padStart(count, "0");

const PROGRAM = `DATA DIVISION.
FILE SECTION.
FD A-FILE.
01 A-REC.
  05 A-TEXT PIC X(7).
  05 A-SUM PIC S9(5) COMP-3.
FD B-FILE.
01 B-REC.
  05 B-ID PIC 9(4).
  05 B-NAME PIC X(9).
`;

const CASES = {
  "Micro Focus's binary sizes": {
    source: record("ID PIC 9(6) COMP", "N PIC 99 COMP", "T PIC X(4)"),
    data: join(times(30, (index) => [big(2570 + index, 3), big(10, 1), ascii("ABC ")])),
    flag: "--dialect",
    rows: times(30, (index) => ({ ID: 2570 + index, N: 10, T: "ABC" })),
  },
  "GnuCOBOL's binary sizes, where the last byte is that of a line end": {
    source: record("T PIC X(4)", "ID PIC 9(6) COMP", "N PIC 99 COMP"),
    data: join(times(21, (index) => [ascii("ABC "), big(7 * index, 4), big(10, 1)])),
    flag: "--dialect",
    rows: times(21, (index) => ({ T: "ABC", ID: 7 * index, N: 10 })),
  },
  "a little-endian COMP-5": {
    source: record("N PIC 99 COMP-5", "T PIC X(4)"),
    data: join(little(1, 2), ascii("ABCD")),
    flag: "--dialect",
    rows: [{ N: 1, T: "ABCD" }],
  },
  "a descriptor word that the copybook holds": {
    source: record("L PIC 9(4) COMP", "FILLER PIC XX", "T PIC X(4)"),
    data: join(["ABCD", "AB", "DCBA", "CAB", "BBAD"].map((text) => [big(4 + text.length, 2), big(0, 2), ebcdic(text)])),
    flag: "--length-field",
    rows: ["ABCD", "AB", "DCBA", "CAB", "BBAD"].map((T) => ({ L: 4 + T.length, T })),
  },
  "the second FD of a program": {
    source: PROGRAM,
    data: join(times(7, (index) => ebcdic(`${digits(index, 4)}ABBA CD  `))),
    flag: "--record",
    rows: times(7, (index) => ({ "B-ID": index, "B-NAME": "ABBA CD" })),
  },
  "ASCII lines of 4,100 bytes": {
    source: record("ID PIC 9(4)", "T PIC X(4096)"),
    data: ascii(times(5, (index) => `${digits(index, 4)}${"text".padEnd(4096)}\n`).join("")),
    flag: "--recfm",
    rows: times(5, (ID) => ({ ID, T: "text" })),
  },
  "a header of 10 bytes": {
    source: record("ID PIC 9(4)", "T PIC X(12)"),
    data: join(
      ebcdic("ABCD 2024 "),
      times(6, (index) => ebcdic(`${digits(index, 4)}CAB DAB     `)),
    ),
    flag: "--header-bytes",
    rows: times(6, (ID) => ({ ID, T: "CAB DAB" })),
  },
  "a header and a trailer": {
    source: record("ID PIC 9(4)", "T PIC X(12)"),
    data: join(
      Buffer.alloc(10, 1),
      times(9, (index) => ebcdic(`${digits(index, 4)}CAB DAB     `)),
      Buffer.alloc(12, 2),
    ),
    flag: "--trailer-bytes",
    rows: times(9, (ID) => ({ ID, T: "CAB DAB" })),
  },
};

test.each(Object.entries(CASES))("%s", (_, { source, data, flag, rows }) => {
  const paths = [folder.write("r.cpy", source), folder.write("r.dat", data)];
  const { flags } = inspected(...paths);
  expect(flags).toContain(flag);
  expect(rowsUnder(...paths, flags)).toEqual(rows);
  for (const command of ["decode", "scan"]) {
    const { stderr } = cli([command, ...paths]);
    expect(stderr).toContain("inspect");
    // What becomes of a text that a record ends in is not the hint's business.
    expect(hintIn(stderr), stderr).toEqual(flags.filter((word) => word !== "--pad-text"));
  }
});

test("a wrong dialect that was given is named, and so is its cure", () => {
  const { source, data, rows } = CASES["Micro Focus's binary sizes"];
  const paths = [folder.write("r.cpy", source), folder.write("r.dat", data)];
  const { stderr } = cli(["decode", ...paths, "--dialect", "ibm", "--codepage", "latin1"]);
  expect(rowsUnder(...paths, hintIn(stderr))).toEqual(rows);
});

test("packed fields after a transfer in text mode get no advice that would misread them", () => {
  const source = folder.write("r.cpy", record("T PIC X(4)", "N PIC S999 COMP-3"));
  const damage = /transfer in text mode damages packed and binary fields/;
  // 404C has become a valid 203C.
  const lucky = folder.write("lucky.dat", join(ascii("ABCD"), fromHex("203C")));
  const { stderr } = cli(["decode", source, lucky]);
  expect([damage.test(stderr), hintIn(stderr)]).toEqual([true, undefined]);
  expect(inspected(source, lucky).notes.join()).toMatch(damage);
  // 404C, 505C, 617C and 786D, as code page 037 has them.
  const spoilt = folder.write("spoilt.dat", ascii(["ABCD <", "EFGH&*", "IJKL/@", "MNOP\xcc_"].join("")));
  expect(cli(["inspect", source, spoilt])).toMatchObject({ status: 1, stderr: expect.stringMatching(damage) });
});

test("a gzip file is named, in a file, a pipe and a stream", async () => {
  const source = folder.write("r.cpy", record("N PIC 9(4)"));
  const packed = gzipSync(ebcdic("00010002"));
  expect(cli(["inspect", source, folder.write("r.dat", packed)])).toMatchObject({
    status: 1,
    stderr: expect.stringMatching(/gzip/),
  });
  expect(cli(["decode", source, "-"], { input: packed }).stderr).toMatch(/gzip/);
  await expect(collected(decode(parseLayout(record("N PIC 9(5)"), ibm), packed.subarray(0, 21)))).rejects.toThrow(
    /gzip/,
  );
  expect(inspected(source, folder.write("r.dat.gz", packed)).flags).toEqual([]);
});
