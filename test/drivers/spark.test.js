import { mkdirSync } from "node:fs";
import { gzipSync } from "node:zlib";
import { beforeAll, expect, test } from "vitest";
import { allocate, parseLayout } from "../../bindings/index.ts";
import { CLI, cli, record, rpg, scratchFolder } from "../support/helpers.js";
import { describeWith } from "../support/needs.js";
import { NEEDS_TOOLS, runPython } from "./python.js";

const COUNT = 3000;
const ENTRIES = [
  "ORDER-ID PIC 9(7)",
  "AMOUNT PIC S9(5)V99 COMP-3",
  "N PIC 9",
  "LINE-ITEM PIC X(4) OCCURS 0 TO 3 DEPENDING ON N",
];
const ROWS = Array.from({ length: COUNT }, (_, index) => ({
  "ORDER-ID": index + 1,
  AMOUNT: ((index - 1500) / 4).toFixed(2),
  N: index % 4,
  "LINE-ITEM": ["a", "bb", "c c"].slice(0, index % 4),
}));

/** Each record behind its descriptor word. */
function variableFile(rows, damaged) {
  const batch = allocate(parseLayout(record(...ENTRIES)), rows.length);
  for (const [index, row] of rows.entries()) batch.writeRecord(index, row);
  if (damaged) batch.write(damaged - 1, "BYTES OF AMOUNT", "????");
  const sized = (size, index) => [Uint8Array.of(0, size + 4, 0, 0), batch.record(index).subarray(0, size)];
  return Buffer.concat([...batch.usedLengths()].flatMap(sized));
}

const TIMES = `**free
dcl-ds r qualified;
  day date;
  clock time;
  stamp timestamp;
  wide packed(45:8);
  flag ind;
  dcl-ds slot dim(2);
    ends time;
  end-ds;
end-ds;`;

describeWith(NEEDS_TOOLS, "Spark's data source", () => {
  const folder = scratchFolder();
  let answers;

  beforeAll(() => {
    for (const name of ["members", "days"]) mkdirSync(folder.file(name));
    folder.write("members/FIELDS.cpy", ENTRIES.map((entry) => `  05 ${entry}.\n`).join(""));
    folder.write("r.cpy", "01 R.\n  COPY FIELDS.\n");
    folder.write("r.dat", variableFile(ROWS));
    folder.write("damaged.dat", variableFile(ROWS, COUNT - 1));
    folder.write("days/1.dat", variableFile(ROWS.slice(0, 10)));
    folder.write("days/2.dat.gz", gzipSync(variableFile(ROWS.slice(10, 25))));
    folder.write("days/_SUCCESS", "not data");
    folder.write("times.rpgle", TIMES);
    const times = allocate(parseLayout(TIMES, rpg), 1);
    const slot = [{ ends: "24.00.00" }, { ends: "00.00.07" }];
    const stamp = "2024-02-29-13.14.15.123456";
    times.writeRecord(0, { day: "0001-01-01", clock: "13.14.15", stamp, wide: "-0.00000001", flag: true, slot });
    folder.write("times.dat", times.bytes);

    const command = `"${process.execPath}" "${CLI}"`;
    const options = { source: "r.cpy", copyPath: "members", recfm: "v", command };
    const chosen = { field: ["ORDER-ID", "LINE-ITEM"], where: "N = 1", names: "sql", trim: false };
    answers = runPython("spark_reads.py", folder.path, {
      variable: ["r.dat", { ...options, parts: 3, recordColumn: true }],
      folder: ["days", { ...options, fileColumn: "file" }],
      pattern: ["d*s/1.*", { ...options, ...chosen }],
      damaged: ["damaged.dat", { ...options, parts: 2 }],
      times: ["times.dat", { source: "times.rpgle", command }],
      misspelt: ["r.dat", { ...options, recfmt: "v" }],
      missing: ["none*", options],
    });
  }, 600_000);

  test("reads a variable file in several partitions, with the rows of decode", () => {
    const rows = ROWS.map((row, index) => ({ ...row, _record: index + 1 }));
    expect(answers.variable).toMatchObject({ partitions: 3, rows });
    const words = ["--copy-path", folder.file("members"), "--recfm", "v", "--record-column"];
    const { stdout } = cli(["decode", folder.file("r.cpy"), folder.file("r.dat"), ...words]);
    const lines = stdout.trimEnd().split("\n");
    const decoded = lines.map((line) => JSON.parse(line));
    expect(decoded.map((row) => ({ ...row, AMOUNT: Number(row.AMOUNT).toFixed(2) }))).toEqual(rows);
  });

  test("reads a folder, with each row's file", () => {
    const fileOf = (index) => expect.stringMatching(index < 10 ? /days\/1\.dat$/ : /days\/2\.dat\.gz$/);
    expect(answers.folder).toMatchObject({
      partitions: 2,
      rows: ROWS.slice(0, 25).map((row, index) => ({ ...row, file: fileOf(index) })),
    });
  });

  test("reads a pattern, and takes lists and negated flags as options", () => {
    expect(answers.pattern.rows ?? answers.pattern).toEqual(
      [2, 6, 10].map((id) => ({ order_id: id, line_item: ["a   "] })),
    );
  });

  test("a damaged range fails the query with our message, though its first records were good", () => {
    expect(answers.damaged).toEqual({ error: expect.stringMatching(/damaged\.dat: error: .*AMOUNT/) });
    expect(answers.damaged.error).toMatch(/\b2999\b/);
  });

  test("times and numbers of over 38 digits come as text, at any depth", () => {
    expect(answers.times).toEqual({
      schema:
        "struct<day:date,clock:string,stamp:timestamp_ntz,wide:string,flag:boolean,slot:array<struct<ends:string>>>",
      partitions: 1,
      rows: [
        {
          day: "0001-01-01",
          clock: "13:14:15",
          stamp: "2024-02-29 13:14:15.123456",
          wide: "-0.00000001",
          flag: true,
          slot: [{ ends: "24:00:00" }, { ends: "00:00:07" }],
        },
      ],
    });
  });

  test("an unknown option and a path with no file are named", () => {
    expect(answers.misspelt.error).toMatch("has no option recfmt");
    expect(answers.missing.error).toMatch(/no data file at .*none\*/);
  });
});
