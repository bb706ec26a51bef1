// The command `recode`, as a process.

import { existsSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { program, runCobol } from "../support/cobc.js";
import { cli, fromHex, hex, record, scratchFolder } from "../support/helpers.js";
import { CORPUS, describeWith } from "../support/needs.js";
import { numberOf } from "../support/reference.js";

const folder = scratchFolder();
const book = folder.write("book.cpy", record("T PIC XX", "N PIC S99", "B PIC S99 COMP"));
const good = folder.write("good.dat", fromHex("C1FFF1D2FFFE"));
const mixed = folder.write("mixed.dat", fromHex("C1C2F1C20001C1C2C1C20002"));
const out = folder.file("out.dat");

function recoded(...args) {
  const { status, stderr, bytes } = cli(["recode", ...args, "--out", "-"]);
  expect(status, stderr).toBe(0);
  return hex(bytes);
}

test("the dialect, the code page and the record format change each by itself", () => {
  expect(recoded(book, good, "--to-dialect", "gnucobol")).toBe("41FF3172FE");
  expect(recoded(book, good, "--to-codepage", "850")).toBe("41FF314BFFFE");
  expect(recoded(book, good, "--to-recfm", "prefix2")).toBe("0006C1FFF1D2FFFE");
  expect(recoded(book, good, "--to-dialect", "microfocus", "--to-option", "ibmComp=true")).toBe("41FF3172FFFE");
});

test("a saved layout can change its code page, but not its dialect", () => {
  const saved = folder.write("book.json", cli(["layout", book, "--json"]).stdout);
  expect(recoded(saved, good, "--to-codepage", "latin1", "--to-sign-style", "ascii")).toBe("41FF3172FFFE");
  expect(cli(["recode", saved, good, "--to-dialect", "gnucobol", "--out", out]).stderr).toMatch(/give its source/);
});

test("a bad number stops the run with its place, and leaves no file", () => {
  const { status, stderr } = cli(["recode", book, mixed, "--to-codepage", "latin1", "--out", out]);
  expect(status).toBe(2);
  expect(stderr).toMatch(/N: it is not a valid zoned number: X'C1C2' at offset 2 .*--on-invalid.*record 2/);
  expect(existsSync(out)).toBe(false);
});

test("rejected records are listed, and the summary adds up", () => {
  const rejects = folder.file("rejects.jsonl");
  const flags = ["--to-dialect", "gnucobol", "--on-invalid", "reject", "--rejects", rejects, "--json"];
  const { stdout } = cli(["recode", book, mixed, ...flags, "--out", folder.file("kept.dat")]);
  expect(JSON.parse(stdout)).toMatchObject({ read: 2, written: 1, rejected: 1, invalid: 0 });
  expect(hex(readFileSync(folder.file("kept.dat")))).toBe("4142313201");
  expect(JSON.parse(readFileSync(rejects, "utf8"))).toMatchObject({ record: 2, field: "N", bytes: "C1C2" });
});

test("the records under one FD share their bytes", () => {
  const source =
    "FD F RECORD CONTAINS 3.\n01 A.\n 05 K PIC X.\n 05 T PIC XX.\n01 B.\n 05 L PIC X.\n 05 P PIC S9 COMP-3.\n";
  const args = [
    folder.write("fd.cpy", source),
    folder.write("fd.dat", fromHex("C1C1C2C21C40")),
    "--to-codepage",
    "latin1",
  ];
  expect(cli(["recode", ...args, "--out", out]).stderr).toMatch(/A and B share their bytes/);
  expect(recoded(...args, "--type", "A WHEN K = 'A'", "--type", "B WHEN K = 'B'")).toBe("414142421C20");
});

test.each([
  [[], /say what is to change/],
  [["--to-recfm", "v", "--on-invalid", "reject"], /needs --rejects/],
  [["--to-recfm", "v", "--to-line-end", "crlf"], /--to-line-end needs --to-recfm lines/],
  [["--to-record-length", "3"], /less than the 6 bytes/],
  [["--to-dialect", "rpg"], /COBOL dialect/],
])("%j is refused", (flags, message) => {
  const { status, stderr } = cli(["recode", book, good, ...flags, "--out", out]);
  expect([status, stderr]).toEqual([2, expect.stringMatching(message)]);
});

test.each(["f", "v", "vb", "microfocus"])("two threads write recfm %s as one does", (recfm) => {
  const data = folder.write("many.dat", fromHex(`C8${"C1C2F1C20001C1C2F1D20002C1C2C1C20003".repeat(999)}E3`));
  const flags = ["--header-bytes", "1", "--trailer-bytes", "1", "--to-dialect", "gnucobol", "--to-recfm", recfm];
  const [one, two] = ["1", "2"].map((jobs) =>
    cli(["recode", book, data, ...flags, "--on-invalid", "keep", "--jobs", jobs, "--out", "-"]),
  );
  expect(one.stderr).toMatch(/999 records, first record 3.*2997 records read/s);
  expect([hex(two.bytes), two.stderr]).toEqual([hex(one.bytes), one.stderr]);
});

test("the input is never overwritten", () => {
  expect(cli(["recode", book, good, "--to-codepage", "latin1", "--out", good]).status).toBe(2);
  expect(hex(readFileSync(good))).toBe("C1FFF1D2FFFE");
});

/** The record type, its first byte in EBCDIC, the field, and where the copybook's pictures put it. */
const TOTALS = [
  ["C", 0xc3, "EXP-CUST-ID", 40, 4, { usage: "COMP" }],
  ["A", 0xc1, "EXP-ACCT-CURR-BAL * 100", 52, 7, { usage: "COMP-3", signed: true }],
  ["A", 0xc1, "EXP-ACCT-CREDIT-LIMIT * 100", 59, 12, { signed: true }],
  ["T", 0xe3, "EXP-TRAN-AMT * 100", 172, 6, { usage: "COMP-3", signed: true }],
  ["X", 0xe7, "EXP-XREF-CUST-ID", 56, 9, {}],
  ["D", 0xc4, "EXP-CARD-CVV-CD", 64, 2, { usage: "COMP" }],
];
const TYPES = { C: "CUSTOMER", A: "ACCOUNT", T: "TRANSACTION", X: "CARD-XREF", D: "CARD" };

function totalsProgram(copybook) {
  const add = ([type, , field], index) =>
    `IF EXPORT-REC-TYPE = "${type}" COMPUTE TOTAL(${index + 1}) = TOTAL(${index + 1}) + ${field} END-IF`;
  return program({
    files: `SELECT EXPORTS ASSIGN TO "export.dat".`,
    fileSection: `FD EXPORTS.\n${copybook.replace(/^.{6}\*.*$/gm, "")}`,
    data: `01 TOTALS. 05 TOTAL PIC S9(18) SIGN LEADING SEPARATE VALUE 0 OCCURS ${TOTALS.length}.`,
    procedure: `OPEN INPUT EXPORTS.
PERFORM FOREVER
READ EXPORTS AT END EXIT PERFORM END-READ
${TOTALS.map(add).join("\n")}
END-PERFORM.
CLOSE EXPORTS.
DISPLAY TOTALS.`,
  });
}

describeWith("the corpus", "CardDemo's export file", () => {
  describeWith("cobc", "after recoding", () => {
    test("is read by a GnuCOBOL program, which prints the totals of the EBCDIC bytes", () => {
      const copybook = join(CORPUS, "carddemo/cobol/CVEXPORT.cpy");
      const data = join(CORPUS, "carddemo/data/AWS.M2.CARDDEMO.EXPORT.DATA.PS");
      const command = ["recode", copybook, data, "--to-dialect", "gnucobol", "--out", folder.file("export.dat")];
      expect(cli(command).stderr).toMatch(/--type/);
      const types = Object.entries(TYPES).map(([key, name]) => `EXPORT-${name}-DATA WHEN EXPORT-REC-TYPE = '${key}'`);
      const { stderr } = cli([...command, ...types.flatMap((type) => ["--type", type])]);
      expect(stderr).toBe("500 records read = 500 written + 0 rejected\n");

      const bytes = readFileSync(data);
      const records = Array.from({ length: 500 }, (_, index) => bytes.subarray(500 * index, 500 * (index + 1)));
      const expected = TOTALS.map(([, kind, , offset, length, form]) =>
        records
          .filter((one) => one[0] === kind)
          .reduce((total, one) => total + numberOf(one.subarray(offset, offset + length), form), 0n),
      );
      const printed = String(runCobol(folder, "totals", totalsProgram(readFileSync(copybook, "latin1"))));
      expect(printed.match(/[+-]\d{18}/g).map(BigInt)).toEqual(expected);
      expect(expected).not.toContain(0n);
    });
  });
});
