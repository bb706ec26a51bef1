// Records of very many values, under a small heap.

import { expect, test } from "vitest";
import { CLI, record, run, scratchFolder } from "../support/helpers.js";

const { write } = scratchFolder();

function decodeSmall(entries, bytes, format) {
  const words = ["decode", write("r.cpy", record(...entries)), write("r.dat", bytes), "--format", format, "--out", "-"];
  return run(process.execPath, ["--max-old-space-size=256", CLI, ...words]);
}

test("a table of 999,999 elements becomes a row of CSV, and is refused as a preview", () => {
  const given = [["T PIC X OCCURS 999999"], Buffer.alloc(999_999, 0xc1)];
  const [header, row] = decodeSmall(...given, "csv").stdout.split("\n");
  expect([header.slice(0, 9), header.slice(-10), row === `${"A,".repeat(999_998)}A`]).toEqual([
    "T(1),T(2)",
    ",T(999999)",
    true,
  ]);
  const { status, stderr } = decodeSmall(...given, "table");
  expect([status, stderr]).toEqual([2, expect.stringMatching(/more than 50000 cells; give --field/)]);
});

test("a preview has only the elements in use of such a table", () => {
  const bytes = Buffer.concat([Buffer.from("F2C1C2", "hex"), Buffer.alloc(999_997, 0x40)]);
  const { stdout } = decodeSmall(["N PIC 9", "T PIC X OCCURS 0 TO 999999 DEPENDING ON N"], bytes, "table");
  expect(stdout).toBe("#  N  T(1)  T(2)\n-  -  ----  ----\n1  2  A     B\n");
});
