// The flags that say what a field holds, and which of several.

import { DuckDBInstance } from "@duckdb/node-api";
import { describe, expect, test } from "vitest";
import { BACKENDS, cli, fromHex, hex, record, scratchFolder, seeded, text } from "../support/helpers.js";

const folder = scratchFolder();
const LATIN1 = ["--codepage", "latin1"];

function on(source, data, ...shared) {
  const paths = [folder.write("r.cpy", source), folder.write("data", data)];
  const run = (command, ...flags) => cli([command, ...paths, ...shared, ...flags]);
  const csv = (...flags) => run("decode", "--format", "csv", ...flags).stdout;
  const encoded = (rows, ...flags) =>
    cli(["encode", paths[0], "-", "--out", "-", ...shared, ...flags], { input: rows }).bytes;
  return { run, csv, encoded };
}

const overlays = (...texts) => texts.flatMap((one) => ["--overlay", one]);

describe.each(BACKENDS)("--overlay on %s", (backend) => {
  const area = (name, flag) => [
    `${flag} PIC X`,
    `${name}-TXT PIC XX`,
    `${name}-NUM REDEFINES ${name}-TXT PIC S999 COMP-3`,
  ];
  const SOURCE = record(...area("A", "T1"), ...area("B", "T2"));
  const BOTH = overlays("A-NUM WHEN T1 = 'N'", "A-TXT", "B-NUM WHEN T2 = 'N'", "B-TXT WHEN T2 = 'T'");
  const DATA = "D5123CD5456C" + "E3C1C2D54040" + "D54040E3C3C4";
  const file = (data = DATA) => on(SOURCE, fromHex(data), "--backend", backend, ...BOTH);

  test("gives each item a column, which is null where it does not hold", () => {
    expect(file().csv()).toBe("T1,A-TXT,A-NUM,T2,B-TXT,B-NUM\nN,,123,N,,456\nT,AB,,N,,\nN,,,T,CD,\n");
    expect(file("D5123CE7C1C1").run("decode").stderr).toMatch(/B-TXT: no overlay holds.*record 1/);
  });

  test("comes back through encode, and is recoded item by item", () => {
    const clean = file("D5123CD5456C" + "E3C1C2E3C3C4");
    expect(hex(clean.encoded(clean.csv()))).toBe("D5123CD5456CE3C1C2E3C3C4");
    expect(hex(clean.run("recode", "--to-codepage", "latin1", "--out", "-").bytes)).toBe("4E123C4E456C544142544344");
  });

  test("is scanned, changed and repaired only where it holds", () => {
    const { fields } = JSON.parse(file().run("scan", "--json").stdout);
    expect(fields.map(({ name, spaces, invalid, absent }) => `${name} ${spaces} ${invalid} ${absent}`)).toEqual([
      ...["T1 0 0 0", "A-TXT 0 0 2", "A-NUM 1 1 1"],
      ...["T2 0 0 0", "B-TXT 0 0 2", "B-NUM 1 1 1"],
    ]);
    const filled = (...flags) => hex(file().run("fill", "--out", "-", ...flags).bytes);
    expect(filled("--set", "T1='x'", "--set", "A-NUM=7")).toBe("A7007CD5456C" + "A7C1C2D54040" + "A7007CE3C3C4");
    expect(filled("--repair")).toBe("D5123CD5456C" + "E3C1C2D5000C" + "D5000CE3C3C4");
    expect(file().run("fill", "--repair", "--out", "-").stderr).not.toMatch("left alone");
  });

  test("of random areas, some within others, holds as a loop over the conditions says", () => {
    const source = record(
      "P PIC 9",
      "Q PIC 9",
      "G",
      "10 X PIC 9",
      "10 Y REDEFINES X PIC X",
      "H REDEFINES G PIC 9",
      "U PIC 9",
      "V REDEFINES U PIC X",
    );
    const random = seeded(4);
    const rows = Array.from({ length: 3000 }, () => Array.from({ length: 4 }, () => 1 + random(4)));
    const flags = overlays("G WHEN P < 3", "H", "Y WHEN Q = 1", "X WHEN Q < 3", "V WHEN P = Q", "U");
    const expected = rows.map(([p, q, a, b]) => {
      const held = [p < 3 && q === 2 && a, p < 3 && q === 1 && a, p >= 3 && a, p !== q && b, p === q && b];
      return [p, q, ...held.map((value) => value || "")].join();
    });
    const { csv } = on(source, rows.flat().join(""), ...LATIN1, "--backend", backend, ...flags);
    expect(csv() === `P,Q,X,Y,H,U,V\n${expected.join("\n")}\n`).toBe(true);
  });
});

test("an item within a FILLER group stands for that group, and a warning names the flag", () => {
  const source = record("RAW PIC X(5)", "FILLER REDEFINES RAW", "10 ID PIC XX", "10 AMT PIC S9(5) COMP-3");
  const { run, csv } = on(source, fromHex("C1C200911C"));
  expect(csv("--overlay", "ID")).toBe("ID,AMT\nAB,911\n");
  expect(csv("--type", "ID WHEN RAW > SPACES")).toBe("ID,AMT\nAB,911\n");
  expect(run("decode").stderr).toMatch(/RAW: .*--overlay "?ID/);
});

test("a type for each of four items leaves the second area to chance, and a warning names --overlay", () => {
  const area = (name, flag) => [
    `${flag} PIC X`,
    `${name}-TXT PIC XX`,
    `${name}-NUM REDEFINES ${name}-TXT PIC S999 COMP-3`,
  ];
  const { run } = on(record(...area("A", "T1"), ...area("B", "T2")), fromHex("D5123CD5456C"));
  const types = ["A-TXT WHEN T1 = 'T'", "A-NUM WHEN T1 = 'N'", "B-TXT WHEN T2 = 'T'", "B-NUM WHEN T2 = 'N'"];
  const flags = types.flatMap((type) => ["--type", type]);
  expect(run("decode", ...flags).stderr).toMatch(/^warning: .*--overlay/);
  expect(run("recode", ...flags, "--first-holds", "--to-codepage", "latin1", "--out", "-").stderr).toMatch(
    /^warning: .*--overlay/,
  );
});

test.each([
  [overlays("K"), /K is none of the items that share their bytes/],
  [overlays("NUN"), /did you mean NUM/],
  [overlays("NUM", "TXT"), /one of them needs WHEN/],
  [overlays("NUM WHEN Q = 1"), /no field Q/],
  [["--as", "Q=bytes"], /Q/],
  [["--null-if", "Q=ZERO"], /Q/],
])("%j is refused before any data is read", (flags, message) => {
  const source = folder.write("k.cpy", record("K PIC X", "TXT PIC X", "NUM REDEFINES TXT PIC 9"));
  expect(cli(["decode", source, folder.file("missing"), ...flags])).toMatchObject({
    status: 2,
    stderr: expect.stringMatching(message),
  });
});

test("--as and --null-if reach decode, encode, scan and layout, also on threads", () => {
  const source = record("TOKEN PIC X(4)", "DAY-IN PIC 9(8)", "IND PIC X", "N PIC 9");
  const data = "98820000" + "F2F0F2F4F0F1F3F1" + "6FF0" + "FFFFFFFF" + "F2F0F2F4F0F2F2F9" + "00F0";
  const flags = ["--as", "TOKEN=bytes", "--as", "DAY-*=date:YYYYMMDD", "--as", "IND=bytes"];
  const { csv, run, encoded } = on(source, fromHex(data), ...flags);
  const rows = "TOKEN,DAY-IN,IND,N\n98820000,2024-01-31,6F,\nFFFFFFFF,2024-02-29,00,0\n";
  for (const jobs of ["1", "2"]) expect(csv("--null-if", "N WHEN IND = X'6F'", "--jobs", jobs)).toBe(rows);
  expect(hex(encoded(rows))).toBe(data);
  expect(JSON.parse(run("scan", "--json", "--jobs", "2").stdout).fields[1]).toMatchObject({
    name: "DAY-IN",
    invalid: 0,
  });
  expect(cli(["layout", folder.file("r.cpy"), "--typescript", ...flags]).stdout).toMatch(
    /^export interface R {.*"DAY-IN": string/s,
  );
});

test("--record-column links children to their parents, with the same numbers on threads and in ranges", async () => {
  const source = "01 PARENT. 05 K PIC X. 05 NAME PIC X(5).\n01 CHILD. 05 K PIC X. 05 TOY PIC XX.";
  const shared = [...LATIN1, "--recfm", "typed", "--type", "PARENT WHEN K = 'A'", "--type", "CHILD WHEN K = 'B'"];
  const { run } = on(source, "AALICEBX1BX2ABRUNOBY1", ...shared);
  run("decode", "--record-column", "--names", "sql", "--out", folder.file("family.csv"));
  const connection = await (await DuckDBInstance.create(":memory:", { threads: "1" })).connect();
  const [child, parent] = ["CHILD", "PARENT"].map((name) => `'${folder.file(`family.${name}.csv`)}'`);
  const join = `SELECT name, toy FROM ${child} c ASOF JOIN ${parent} p ON c._record > p._record ORDER BY toy`;
  expect((await connection.runAndReadAll(join)).getRowsJson().join(" ")).toBe("ALICE,X1 ALICE,X2 BRUNO,Y1");
  const numbers = (...flags) => run("decode", "--record-column", ...flags).stdout.match(/(?<="_record":)\d+/g);
  const ranges = run("split", "--parts", "3").stdout.trim().split("\n");
  for (const found of [numbers(), numbers("--jobs", "2"), ranges.flatMap((range) => numbers("--range", range))])
    expect(found.join()).toBe("1,2,3,4,5");
});

test("Fujitsu's signs are read and written", () => {
  const { csv, run } = on(record("N PIC S99"), "3@3Q", ...LATIN1, "--sign-style", "fujitsu");
  expect(csv()).toBe("N\n30\n-31\n");
  expect(text(run("recode", "--to-sign-style", "ascii", "--out", "-").bytes)).toBe("303q");
});

test("a table shows the first records of a file whose size does not divide", () => {
  const shown = on(record("K PIC XX"), "aabbccdde", ...LATIN1).run("decode", "--format", "table", "--limit", "3");
  expect([shown.status, shown.stdout]).toEqual([0, "#  K\n-  --\n1  aa\n2  bb\n3  cc\n"]);
  expect(shown.stderr).toMatch(/^warning: .*9 bytes are not a whole number of 2-byte records/);
});

test("fill refuses to change an item that no overlay names in bytes that one does", () => {
  const { run } = on(record("K PIC X", "TXT PIC X", "NUM REDEFINES TXT PIC 9"), "N1", ...LATIN1);
  const { stderr } = run("fill", "--overlay", "NUM WHEN K = 'N'", "--set", "TXT='x'", "--out", "-");
  expect(stderr).toMatch(/^error: TXT: .*--overlay TXT/);
});

test("scan under an overlay still reports FILLER, and not the items that are never chosen", () => {
  const { run } = on(record("K PIC X", "FILLER PIC X", "TXT PIC X", "NUM REDEFINES TXT PIC 9"), "N 1N xT y", ...LATIN1);
  const { fields } = JSON.parse(run("scan", "--json", "--overlay", "NUM WHEN K = 'N'").stdout);
  expect(fields.map(({ name, spaces, invalid, absent }) => [name, spaces, invalid, absent].join())).toEqual([
    "K,0,0,0",
    "FILLER,3,0,0",
    "NUM,0,1,1",
  ]);
});
