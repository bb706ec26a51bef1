// Several record types in one pass.

import { join } from "node:path";
import { expect, test } from "vitest";
import { cli, scratchFolder } from "../support/helpers.js";
import { CORPUS, describeWith } from "../support/needs.js";

const folder = scratchFolder();
const source = folder.write(
  "types.cpy",
  `01 HEAD. 05 KIND PIC X. 05 TITLE PIC X(3).
01 ITEM. 05 FILLER PIC X. 05 QTY PIC 99. 05 PRICE PIC 999.`,
);
const data = folder.write("types.dat", "H     " + "I  123" + "?     " + "I01   " + "!     ");
const TYPES = ["--type", "HEAD WHEN KIND = 'H'", "--type", "ITEM WHEN KIND = 'I' OR KIND = 'H'"];
const typed = (command, ...flags) => cli([command, source, data, "--codepage", "latin1", ...TYPES, ...flags]);

test("scan reports each type by itself, and the records of none", () => {
  const { records, recordsRead, types, untyped } = JSON.parse(typed("scan", "--json").stdout);
  expect([records, recordsRead, untyped]).toEqual([3, 5, { records: 2, first: 3 }]);
  expect(
    types.map(({ name, records, fields }) => [name, records, fields.map((field) => field.firstInvalid?.record)]),
  ).toEqual([
    ["HEAD", 1, [undefined, undefined]],
    ["ITEM", 2, [undefined, 2, 4]],
  ]);
  expect(typed("scan", "--field", "QTY", "--where", "QTY NOT NUMERIC").stdout).toMatch(
    /^2 of 5 records\n\nHEAD: 1 record\n.*\n\nITEM: 1 record\n.*\nQTY +1 .*record 2: 2020\n\nNo type: 2 records, first record 3\n$/,
  );
});

test("select keeps the records of the types, and fill changes a field where it applies", () => {
  expect(typed("select", "--out", "-").stdout).toBe("H     I  123I01   ");
  expect(typed("fill", "--set", "PRICE=7", "--set", "TITLE='t'", "--out", "-")).toMatchObject({
    stdout: "Ht    " + "I  007" + "?     " + "I01007" + "!     ",
    stderr: "warning: the record is of no type, and is left as it is (2 records, first record 3)\n",
  });
  expect(typed("fill", "--set", "PRISE=7", "--out", "-").status).toBe(2);
});

test("a condition judges each record by the fields of its own type", () => {
  const both = folder.write(
    "both.cpy",
    "01 A. 05 KIND PIC X. 05 AMT PIC 99. 05 PAD PIC 99.\n01 B. 05 KIND PIC X. 05 N PIC 99. 05 AMT PIC 99.",
  );
  const records = folder.write("both.dat", "A9000A0190B0090B9001");
  const flags = ["--codepage", "latin1", "--type", "A WHEN KIND = 'A'", "--type", "B WHEN KIND = 'B'"];
  const above50 = (command, ...more) => cli([command, both, records, ...flags, "--where", "AMT > 50", ...more]).stdout;
  expect(above50("fill", "--set", "AMT=0", "--out", "-")).toBe("A0000A0190B0000B9001");
  expect(above50("select", "--out", "-")).toBe("A9000B0090");
  expect(JSON.parse(above50("scan", "--json")).types.map((type) => type.records)).toEqual([1, 1]);
});

describeWith("the corpus", "public files of several types", () => {
  test.each([
    [
      "carddemo/cobol/CVEXPORT.cpy",
      "carddemo/data/AWS.M2.CARDDEMO.EXPORT.DATA.PS",
      Object.entries({ CUSTOMER: "C", ACCOUNT: "A", TRANSACTION: "T", "CARD-XREF": "X", CARD: "D" }).map(
        ([name, kind]) => `EXPORT-${name}-DATA WHEN EXPORT-REC-TYPE = '${kind}'`,
      ),
      500,
    ],
    [
      "aws-mdu/cobol/COBKS05.cpy",
      "aws-mdu/data/CLIENT.EBCDIC.txt",
      ["HEADER", "MAIN", "ADDRESS"].map((name, kind) => `CLIENT-${name} WHEN CLIENT-TYPE = ${kind}`),
      221,
    ],
  ])("%s scans by type with no invalid field", (copybook, file, texts, count) => {
    const { stdout, stderr } = cli([
      "scan",
      join(CORPUS, copybook),
      join(CORPUS, file),
      "--json",
      ...texts.flatMap((text) => ["--type", text]),
    ]);
    const { records, types, untyped } = JSON.parse(stdout);
    expect([records, untyped.records, stderr]).toEqual([count, 0, ""]);
    expect(types.every((type) => type.records > 0 && type.fields.length > 2)).toBe(true);
    expect(types.flatMap(({ fields }) => fields.filter(({ invalid }) => invalid > 0))).toEqual([]);
  });
});
