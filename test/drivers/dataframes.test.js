// Every type of column goes out to a dataframe tool, is saved with that tool's defaults, and comes back through encode.

import { readFileSync } from "node:fs";
import { join } from "node:path";
import { DuckDBInstance } from "@duckdb/node-api";
import { beforeAll, expect, test } from "vitest";
import { allocate, dialect, parseLayout } from "../../bindings/index.ts";
import { CLI, cli, hex, record, run, scratchFolder } from "../support/helpers.js";
import { describeWith, TOOLS } from "../support/needs.js";
import { NEEDS_TOOLS, runPython } from "./python.js";

const rpgRecord = (...subfields) =>
  `**free\ndcl-ds r qualified;\n${subfields.map((each) => `  ${each};\n`).join("")}end-ds;`;
const TEXT_FORMATS = ["csv", "jsonl"];
const isArrowsOwn = (way) => /^(pyarrow|pandas)/.test(way);

/** `values` has each field's in three records. A null leaves LOW-VALUES, which decode makes a null. */
const SAMPLES = {
  cobol: {
    source: record(
      ...["NAME PIC X(12)", "WIDE-NAME PIC N(4)", "SMALL PIC S9(4) COMP", "LARGE PIC S9(14) COMP-3"],
      ...["AMOUNT PIC S9(9)V99 COMP-3", "SHOWN PIC -ZZ9.99", "RATE COMP-2", "TOKEN PIC X(4)", "ADDRESS-PARTS"],
      ...["10 CITY PIC X(8)", "10 ZONE PIC 99", "SCORE PIC 9V9 OCCURS 2", "N PIC 9"],
      "TAG PIC X(3) OCCURS 0 TO 2 DEPENDING ON N",
    ),
    dialect: "ibm",
    flags: () => ["--as", "TOKEN=bytes"],
    values: {
      NAME: ['Say "A, b"', "Café \\ x", null],
      "WIDE-NAME": ["日本", "x", "y"],
      SMALL: [-9999, 0, 12],
      LARGE: [99999999999999, null, -1],
      AMOUNT: ["-123456789.01", "0.10", null],
      SHOWN: ["-12.50", "0.00", "999.99"],
      RATE: [0.5, -1024.25, 3],
      TOKEN: ["qb", "A", "z z"],
      "ADDRESS-PARTS": ["Oslo", "Lima", "Pune"].map((CITY, ZONE) => ({ CITY, ZONE })),
      SCORE: [
        ["1.5", "0.0"],
        ["9.9", "0.1"],
        ["2.0", "3.0"],
      ],
      TAG: [["a", "bc"], [], ["d"]],
    },
  },
  rpg: {
    source: rpgRecord("day date", "stamp timestamp", "flag ind", "note varchar(8)", "short float(4)", "count uns(10)"),
    values: {
      day: ["0001-01-01", "9999-12-31", "2024-02-29"],
      stamp: ["0001-01-01-00.00.00.000000", "9999-12-31-23.59.59.999999", "2024-02-29-13.14.15.123456"],
      flag: [true, false, true],
      note: ["a b", "2345678x", "z"],
      short: [0.25, -3, 1024],
      count: [4294967295, 0, 7],
    },
  },
  times: {
    source: rpgRecord("clock time"),
    flags: (way) => (way === "spark parquet" ? ["--as", "clock=text"] : []),
    values: { clock: ["00.00.00", "23.59.59", "13.14.15"] },
  },
  // A tool that reads these from text makes doubles of them, which encode refuses.
  long: {
    source: rpgRecord("big int(20)", "huge uns(20)", "exact packed(38:10)"),
    skips: TEXT_FORMATS,
    values: {
      big: [-(2n ** 63n), 2n ** 63n - 1n, 0],
      huge: [2n ** 64n - 1n, 0, 1],
      exact: [`${"9".repeat(28)}.${"9".repeat(10)}`, "-0.0000000001", "0"],
    },
  },
  // What decode warns of, with the flag that it names.
  lacking: {
    source: rpgRecord("wide packed(45:8)", "ends time"),
    skips: TEXT_FORMATS,
    flags: (way) => ["--as", "ends=text", ...(isArrowsOwn(way) ? [] : ["--as", "wide=text"])],
    values: { wide: [`${"9".repeat(37)}.12345678`, "-0.00000001", "0"], ends: ["24.00.00", "00.00.00", "12.00.00"] },
  },
};

const WAYS = Object.entries({
  pyarrow: "parquet arrow csv",
  "pyarrow-zstd": "arrow",
  polars: "parquet arrow csv jsonl",
  "polars-categorical": "parquet arrow",
  pandas: "parquet arrow csv jsonl",
  spark: "parquet csv jsonl",
  duckdb: "parquet csv jsonl",
}).flatMap(([tool, formats]) => formats.split(" ").map((format) => ({ way: `${tool} ${format}`, tool, format })));

describeWith(NEEDS_TOOLS, "out to a dataframe tool and back", () => {
  const folder = scratchFolder();
  const trips = Object.entries(SAMPLES).flatMap(([name, { skips = [], flags = () => [] }]) =>
    WAYS.filter(({ format }) => !skips.includes(format)).map(({ way, tool, format }) => {
      const [before, after] = ["out", "back"].map((leg) => folder.file(`${name}-${tool}-${leg}.${format}`));
      // Spark writes a folder, whose name does not say what is in it.
      const saved = tool === "spark" ? after.replace(".", "-") : after;
      return { name, way, tool, format, before, saved, flags: flags(way), error: undefined };
    }),
  );

  beforeAll(async () => {
    for (const [name, { source, dialect: vendor = "rpg", values }] of Object.entries(SAMPLES)) {
      const batch = allocate(parseLayout(source, dialect(vendor)), 3);
      batch.initialize();
      for (const [field, cells] of Object.entries(values)) {
        for (const [index, cell] of cells.entries()) {
          if (cell === null) batch.slice(index, index + 1).fill(`BYTES OF ${field}`, "LOW-VALUES");
          else batch.writeRecord(index, { [field]: cell });
        }
      }
      folder.write(`${name}.src`, source);
      folder.write(`${name}.dat`, batch.bytes);
    }
    for (const { name, before, flags } of trips) {
      const words = [folder.file(`${name}.src`), folder.file(`${name}.dat`), "--out", before, ...flags];
      const { status, stderr } = cli(["decode", ...words]);
      expect(status, stderr).toBe(0);
    }
    const inPython = trips.filter(({ tool }) => tool !== "duckdb");
    const errors = runPython(
      "save_again.py",
      folder.path,
      inPython.map(({ way, before, saved }) => [way, before, saved]),
    );
    for (const [index, trip] of inPython.entries()) trip.error = errors[index] ?? undefined;
    const connection = await (await DuckDBInstance.create()).connect();
    for (const { before, saved } of trips.filter(({ tool }) => tool === "duckdb")) {
      await connection.run(`COPY (FROM '${before}') TO '${saved}'`);
    }
  }, 600_000);

  test.each(trips)("$name: $way", async (trip) => {
    const { name, way, tool, saved, flags } = trip;
    expect(trip.error).toBeUndefined();
    const out = `${saved}.dat`;
    const nulls = Object.entries(SAMPLES[name].values).filter(([, cells]) => cells.includes(null));
    const words = ["encode", folder.file(`${name}.src`), saved, "--out", out, ...flags];
    words.push(...nulls.flatMap(([field]) => ["--null-as", `${field}=LOW-VALUES`]));
    // Node 20 has no decoder for Zstandard.
    const { status, stderr } = tool === "pyarrow-zstd" ? run(join(TOOLS, "bin/node"), [CLI, ...words]) : cli(words);
    if (name === "cobol" && way === "pandas jsonl") {
      // pandas writes a double with ten decimals, which are more than it has.
      expect([status, stderr]).toEqual([2, expect.stringMatching(/AMOUNT: -123456789\.01000\d+ does not fit/)]);
      return;
    }
    expect(status, stderr).toBe(0);
    const expected = readFileSync(folder.file(`${name}.dat`));
    // pyarrow reads an empty cell as blank text, and so the null in the last record's NAME comes back as spaces.
    if (name === "cobol" && way === "pyarrow csv") expected.subarray((2 * expected.length) / 3).fill(0x40, 0, 12);
    expect(hex(readFileSync(out))).toBe(hex(expected));
  });
});
