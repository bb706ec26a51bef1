import { describe, expect, test } from "vitest";
import { ascii, BACKENDS, cli, record, scratchFolder, text } from "../support/helpers.js";

const folder = scratchFolder();
const source = folder.write("r.cpy", record("K PIC XX VALUE 'ab'", "88 GONE VALUE 'zz'", "N PIC S99 VALUE 7"));
const LATIN1 = ["--codepage", "latin1"];
const onData = (command, data, ...flags) => cli([command, source, "-", ...LATIN1, ...flags], { input: ascii(data) });
const written = (...args) => text(onData(...args, "--out", "-").bytes);

describe("init and layout", () => {
  test.each([
    [[], "8182F0C7\n"],
    [["--count", "2", "--mode", "initialize"], "4040F0C0\n4040F0C0\n"],
    [["--count", "0"], ""],
    [["--dialect", "gnucobol"], "61623037\n"],
    [["--codepage", "930"], "6263F0C7\n"],
  ])("init --hex %j", (flags, expected) => expect(cli(["init", source, "--hex", ...flags]).stdout).toBe(expected));

  test("init writes more than one batch alike on both back ends", () => {
    for (const backend of BACKENDS) {
      expect(
        cli(["init", source, ...LATIN1, "--count", "1234567", "--backend", backend]).bytes.equals(
          Buffer.alloc(4 * 1234567, "ab0G"),
        ),
      ).toBe(true);
    }
  });

  test("layout prints a table", () => {
    expect(cli(["layout", "-"], { input: record("K PIC XX VALUE 'A'", "T PIC S9 COMP-3 OCCURS 3") }).stdout).toBe(
      [
        "R: 5 bytes, ibm, code page 037",
        "Level  Name  Offset  Length  Type             Initial bytes",
        "   01  R          0       5  group",
        "   05    K        0       2  alphanumeric XX  C140",
        "   05    T        2       1  packed S9 x3     0C\n",
      ].join("\n"),
    );
  });

  test("layout shows the fields behind a variable table where they are when it is full", () => {
    const input = record("N PIC 9", "T PIC X OCCURS 0 TO 3 DEPENDING ON N", "Z PIC X VALUE 'Z'");
    expect(cli(["layout", "-", "--lenient"], { input }).stdout).toMatch(/ T .* 40\n.* Z .* E9\n$/);
  });

  test("what layout --json prints is a source, and a faulty record leaves the others", () => {
    const { stdout, stderr, status } = cli(["layout", "-", "--json"], {
      input: "01 A PIC X.\n01 BAD PIC Q.\n01 B PIC X VALUE 'B'.",
    });
    expect([status, stderr, JSON.parse(stdout).records.map(({ name }) => name)]).toEqual([
      0,
      expect.stringMatching("BAD.*left out"),
      ["A", "B"],
    ]);
    expect(cli(["init", folder.write("saved.json", stdout), "--record", "B", "--hex"]).stdout).toBe("C2\n");
  });

  test("members are found beside the source and on the copy path, in any letter case", () => {
    const main = folder.write("main.cbl", "COPY R.");
    expect(cli(["init", main, "--hex"]).stdout).toBe("8182F0C7\n");
    expect(cli(["init", "-", "--hex", "--copy-path", folder.path], { input: "COPY R." }).stdout).toBe("8182F0C7\n");
  });
});

describe("scan, select, fill and sort", () => {
  const DATA = "b 0J" + "  01" + "a   " + "\0\x0000";

  test("scan prints counts, a bar, and the first invalid value", () => {
    expect(onData("scan", DATA).stdout).toBe(
      [
        "4 records",
        "Field  Spaces  Low  High  Zero  Invalid  Absent  Share            First invalid",
        "K           1    1     -     -        -       -  ███·······  25%",
        "N           1    -     -     1        1       -  ███·······  25%  record 3: 2020\n",
      ].join("\n"),
    );
  });

  test("counts from ranges add up, and record numbers stay those of the file", () => {
    const file = folder.write("data.dat", ascii(DATA));
    const scan = (...flags) => JSON.parse(cli(["scan", source, file, ...LATIN1, "--json", ...flags]).stdout);
    const [whole, first, second] = [scan(), scan("--limit", "2"), scan("--skip", "2")];
    for (const key of ["spaces", "lowValues", "zero", "invalid"]) {
      expect(whole.fields.map((field) => field[key])).toEqual(
        [0, 1].map((index) => first.fields[index][key] + second.fields[index][key]),
      );
    }
    expect([second.records, second.fields[1].firstInvalid]).toEqual([2, { record: 3, bytes: "2020" }]);
  });

  test("select counts or copies, and warns of invalid numbers", () => {
    expect(onData("select", DATA, "--where", "N >= 0", "--count")).toMatchObject({
      stdout: "2\n",
      stderr: "warning: N: the field holds no valid value (1 record)\n",
    });
    expect(written("select", DATA, "--where", "K > SPACES")).toBe("b 0Ja   ");
  });

  test.each([
    [["--set", "N=VALUE", "--set", "K=ALL '='", "--where", "N NOT NUMERIC"], "b 0J  01==0G\0\x0000"],
    [["--set", "N=DEFAULT", "--replace", "K=LOW-VALUE BY '.'"], "b 0{  0{a 0{..0{"],
    [["--set", "BYTES OF N=K", "--set", "GONE=TRUE", "--where", "K = 'b'"], "zzb   01a   \0\x0000"],
  ])("fill %j", (flags, expected) => expect(written("fill", DATA, ...flags)).toBe(expected));

  test("sort writes in order, and --check names the first record that is not", () => {
    const sorted = written("sort", DATA, "--key", "N:desc");
    expect(sorted).toBe("  01\0\x0000b 0Ja   ");
    expect(onData("sort", sorted, "--key", "N:desc", "--check")).toMatchObject({
      status: 0,
      stdout: "4 records are in order\n",
    });
    const long = `${"aa00".repeat(131_072)}a 00`;
    expect(onData("sort", long, "--key", "K", "--check")).toMatchObject({
      status: 1,
      stdout: expect.stringMatching(/^record 131073 is out of order/),
    });
  });

  test.each([
    ["v", "\0\x08\0\0bb01\0\x06\0\0aa\0\x09\0\0cc01+", "\0\x06\0\0aa\0\x08\0\0bb01\0\x09\0\0cc01+", "\0\x06\0\0aa"],
    [
      "vb",
      "\0\x12\0\0\0\x08\0\0cc01\0\x06\0\0aa\0\x0c\0\0\0\x08\0\0bb01",
      "\0\x12\0\0\0\x06\0\0aa\0\x08\0\0bb01\0\x0c\0\0\0\x08\0\0cc01",
      "\0\x0a\0\0\0\x06\0\0aa",
    ],
    ["lines", "bb01\r\ncc01+\r\naa", "aa\r\nbb01\r\ncc01+\r\n", "aa"],
  ])("output keeps the format %s", (recfm, data, sorted, selected) => {
    expect(written("fill", data, "--recfm", recfm, "--set", "K=SPACES", "--where", "GONE")).toBe(data);
    expect(written("sort", data, "--recfm", recfm, "--key", "K")).toBe(sorted);
    expect(written("select", data, "--recfm", recfm, "--where", "K = 'aa'")).toBe(selected);
  });

  test("a line grows for what is put in its padding, and may not be split", () => {
    expect(written("fill", "a\n", "--recfm", "lines", "--set", "N=1")).toBe("a 0A\n");
    expect(onData("fill", "a\n", "--recfm", "lines", "--set", "K=X'0A'", "--out", "-").stderr).toMatch(
      "would split it",
    );
  });
});

test.each([
  [["nothing"], /unknown command/],
  [["init"], /missing required argument/],
  [["init", source, "--count", "-1"], /whole number/],
  [["init", source, "--dialect", "ibn"], /Allowed choices/],
  [["init", source, "--option", "trunk=bin"], /did you mean trunc\?/],
  [["init", folder.file("gone.cpy")], /gone.cpy: cannot read it: there is no such file/],
  [["init", source, "--out", folder.file("gone/x")], /cannot write it/],
  [["scan", source, folder.path], /it is a folder/],
  [["scan", "-", "-"], /only one/],
  [["select", source, "-", "--where", "N > 0"], /--count or --out/],
  [["select", source, "-", "--where", "M > 0", "--count"], /no field M/],
  [["fill", source, "-", "--set", "K=hello", "--out", "-"], /needs quotes/],
  [["sort", source, "-", "--key", "Q", "--check"], /no field Q/],
])("%j is bad input", (args, message) =>
  expect(cli(args, { input: "" })).toMatchObject({ status: 2, stdout: "", stderr: expect.stringMatching(message) }),
);

test.each(["init", "layout", "scan", "select", "fill", "sort"])("%s --help has an example", (command) => {
  expect(cli([command, "--help"])).toMatchObject({
    status: 0,
    stdout: expect.stringContaining(`Example:\n  figurative ${command} `),
  });
});
