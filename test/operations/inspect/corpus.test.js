// Every public data file decodes rightly with the flags that `inspect` prints. The right ones are from their READMEs.

import { readdirSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { CORPUS, describeWith } from "../../support/needs.js";
import { inspected, rowsUnder } from "./support.js";

const types = (key, values) =>
  Object.entries(values).flatMap(([name, value]) => ["--type", `${name} WHEN ${key} = ${value}`]);
const card = (data, copybook, count, flags) => [
  `carddemo/data/AWS.M2.CARDDEMO.${data}`,
  `carddemo/cobol/${copybook}.cpy`,
  count,
  flags,
];

const FILES = [
  card("ACCTDATA.PS", "CVACT01Y", 50),
  card("CARDDATA.PS", "CVACT02Y", 50),
  card("CARDXREF.PS", "CVACT03Y", 50),
  card("CUSTDATA.PS", "CVCUS01Y", 50),
  card("DALYTRAN.PS", "CVTRA06Y", 300),
  card("DALYTRAN.PS.INIT", "CVTRA06Y", 1),
  card("DISCGRP.PS", "CVTRA02Y", 51),
  card("TCATBALF.PS", "CVTRA01Y", 50),
  card("TRANCATG.PS", "CVTRA04Y", 18),
  card("TRANTYPE.PS", "CVTRA03Y", 7),
  card("USRSEC.PS", "CSUSR01Y", 10),
  card(
    "EXPORT.DATA.PS",
    "CVEXPORT",
    500,
    types("EXPORT-REC-TYPE", {
      "EXPORT-CUSTOMER-DATA": "'C'",
      "EXPORT-ACCOUNT-DATA": "'A'",
      "EXPORT-TRANSACTION-DATA": "'T'",
      "EXPORT-CARD-XREF-DATA": "'X'",
      "EXPORT-CARD-DATA": "'D'",
    }),
  ),
  [
    "aws-mdu/data/CLIENT.EBCDIC.txt",
    "aws-mdu/cobol/COBKS05.cpy",
    221,
    types("CLIENT-TYPE", { "CLIENT-MAIN": 1, "CLIENT-ADDRESS": 2, "CLIENT-HEADER": 0 }),
  ],
  ["aws-mdu/data/COBVBFM2.EBCDIC.txt", "aws-mdu/cobol/COBVBFM2.cpy", 20, ["--recfm", "v"]],
  ["legstar/data/ZOS.FCUSTDAT.RDW.bin", "legstar/cobol/CUSTDAT", 10000, ["--recfm", "v"]],
  ["cobrix/data/example.bin", "cobrix/cobol/test1_copybook.cob", 10],
  [
    "cobrix/data/COMP.DETAILS.SEP30.DATA.dat",
    "cobrix/cobol/test5_copybook.cob",
    1000,
    [
      ...["--recfm", "v", "--rdw-byte-order", "little", "--rdw-length", "exclusive"],
      ...types("SEGMENT-ID(1:1)", { "STATIC-DETAILS": "'C'", CONTACTS: "'P'" }),
      ...["--overlay", "TAXPAYER-STR WHEN TAXPAYER-TYPE = 'A'", "--overlay", "TAXPAYER-NUM WHEN TAXPAYER-TYPE = 'N'"],
    ],
  ],
  [
    "../samples/ENTITY.DB.AUG12.DATA.FIX.LEN.dat",
    "cobrix/cobol/test16_fix_len_segments.cob",
    50,
    types("SEGMENT-ID", { COMPANY: "'C'", PERSON: "'P'", "PO-BOX": "'B'" }),
  ],
  [
    "../samples/TRAN2.JUN24.DATA.dat",
    "cobrix/cobol/test13a_file_header_footer.cob",
    50,
    ["--header-bytes", "10", "--trailer-bytes", "12"],
  ],
  [
    "../samples/display-numbers.dat",
    "cobrix/cobol/test19_display_num.cob",
    7,
    ["--as", "WS-AMOUNT-FRACTION2=number", "--on-invalid", "null"],
  ],
  ["../samples/acctdata.txt", "carddemo/cobol/CVACT01Y.cpy", 50, ["--recfm", "lines", "--codepage", "latin1"]],
];

describeWith("the corpus", "public data files", () => {
  test("none is left out", () => {
    const inCorpus = readdirSync(CORPUS, { recursive: true }).filter((name) => /\/data\/./.test(name));
    const samples = readdirSync(join(CORPUS, "../samples")).filter((name) => !/\.(md|parquet)$/.test(name));
    expect(FILES.map(([name]) => name).sort()).toEqual(
      [...inCorpus, ...samples.map((name) => `../samples/${name}`)].sort(),
    );
  });

  test.each(FILES.map(([data, copybook, count, flags = []]) => ({ data, copybook, count, flags })))(
    "$data",
    ({ data, copybook, count, flags }) => {
      const paths = [copybook, data].map((path) => join(CORPUS, path));
      const found = inspected(...paths);
      expect(found.flags).toEqual(flags);
      // The last record of display-numbers.dat has words in three of its numbers.
      const invalid = flags.includes("--on-invalid") ? 3 : 0;
      expect(found.alternatives.filter(({ reason }) => !reason.includes("code page"))).toHaveLength(Math.sign(invalid));
      expect(rowsUnder(...paths, found.flags, invalid)).toHaveLength(count);
    },
  );
});
