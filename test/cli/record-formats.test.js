// Data files as they come, through the commands.

import { describe, expect, test } from "vitest";
import { ascii, cli, fromHex, hex, record, scratchFolder, text } from "../support/helpers.js";
import { join, microFocusHeader } from "../support/record-files.js";

const folder = scratchFolder();
const LATIN1 = ["--codepage", "latin1"];

function on(source, data) {
  const run = (command, ...flags) =>
    cli([command, folder.write("r.cpy", source), folder.write("data", data), ...flags]);
  return {
    run,
    written: (...args) => run(...args, "--out", "-").bytes,
    scan(...flags) {
      const { stdout, stderr } = run("scan", "--json", ...flags);
      return { stderr, ...(stdout && JSON.parse(stdout)) };
    },
  };
}

describe("the record length", () => {
  const RECORDS = `01 H. 05 KIND PIC X. 05 N PIC 999.
01 D. 05 FILLER PIC X(5). 05 AMOUNT PIC S9(5) COMP-3.
01 T. 05 FILLER PIC X(4).`;
  const data = fromHex("C8F3F5F540404040" + "C4C1F0F0C800100D");
  const FILL = ["fill", "--set", "N=ZERO", "--where", "KIND = 'H'"];

  test.each(["FD F RECORD CONTAINS 8.", "FD F."])("under %s is that of the file", (entry) => {
    expect(hex(on(`${entry}\n${RECORDS}`, data).written(...FILL))).toBe("C8F0F0F040404040" + "C4C1F0F0C800100D");
  });

  test("init writes records of that length", () => {
    expect(cli(["init", folder.write("fd.cpy", `FD F.\n${RECORDS}`), "--hex"]).stdout).toBe("40F0F0F040404040\n");
  });

  test("with no FD, level 01s of other lengths give a warning", () => {
    expect(on(RECORDS, data).scan().stderr).toMatch(/4 bytes of H, but D has 8.*--record-length 8/);
    expect(on(RECORDS, data).scan("--record-length", "8")).toMatchObject({ records: 2, stderr: "" });
  });
});

test("blocked records that are read as v stop a command that writes, unless it is forced", () => {
  const file = on(record("A PIC X(4)"), fromHex("00140000" + "00080000C1C1C1C1" + "00080000C2C2C2C2"));
  const fill = (...flags) => file.run("fill", "--set", "A=SPACES", "--out", "-", ...flags);
  expect(fill("--recfm", "v")).toMatchObject({
    status: 2,
    stdout: "",
    stderr: expect.stringMatching(/looks blocked.*--recfm vb.*--force/),
  });
  expect(hex(fill("--recfm", "v", "--force").bytes)).toBe("00140000" + "40404040C1C1C1C1" + "00080000C2C2C2C2");
  expect(hex(fill("--recfm", "vb").bytes)).toBe("00140000" + "0008000040404040" + "0008000040404040");
});

const MICRO_FOCUS = join(
  microFocusHeader(16),
  fromHex("4010"),
  ascii("ABCDEFGHIJKLMNOP"),
  fromHex("0000400A"),
  ascii("0123456789"),
);

test.each([
  [
    ["--recfm", "vbs"],
    ["--recfm", "vb"],
    record("A PIC X(4)"),
    fromHex("000A000000060100C1C2" + "000A0000000602004040"),
    1,
  ],
  [
    ["--recfm", "odo"],
    [],
    record("N PIC 9", "T PIC XX OCCURS 0 TO 4 DEPENDING ON N"),
    ascii("1AA3B1B2B32C1C21DD"),
    4,
    LATIN1,
  ],
  [
    ["--length-field", "LEN"],
    [],
    record("LEN PIC S9(5) COMP-3", "A PIC X", "B PIC X(4)"),
    fromHex("00005CC1E7" + "00007CC2E7E8E9" + "00004CC1"),
    3,
  ],
  [["--recfm", "prefix4"], [], record("N PIC 99", "A PIC X(4)"), fromHex("00000006F0F1C1C2C3C4" + "00000003F9F9C1"), 2],
  [["--recfm", "microfocus"], [], record("A PIC X(16)"), MICRO_FOCUS, 2, LATIN1],
  [
    ["--recfm", "lines", "--line-nulls"],
    ["--recfm", "lines"],
    record("B PIC 9(4) COMP", "N PIC 99"),
    ascii("\0\0\0\n12\n\0\0\0\x0534\n"),
    2,
    LATIN1,
  ],
])("%j reads what %j names it for", (right, wrong, source, data, records, others = []) => {
  const file = on(source, data);
  expect(file.scan(...wrong, ...others).stderr).toContain(`read it with ${right.join(" ")}\n`);
  expect(file.scan(...right, ...others)).toMatchObject({ records, stderr: "" });
  const all = `BYTES OF R(1:1) <= HIGH-VALUE`;
  expect(hex(file.written("select", "--where", all, ...right, ...others))).toBe(hex(data));
});

test("what init writes is read with no warning", () => {
  const source = record("A PIC S9(5) COMP-3");
  for (const flags of [[], ["--recfm", "vbs"]]) {
    const { bytes } = cli(["init", folder.write("lone.cpy", source), "--count", "100", ...flags]);
    expect(on(source, bytes).scan(...flags)).toMatchObject({ records: 100, stderr: "" });
  }
});

describe("lines", () => {
  const SOURCE = record("N PIC 99", "T PIC X(8)", "M PIC 9");
  const LINES = ["--recfm", "lines", ...LATIN1];
  const filled = (data, ...flags) =>
    on(SOURCE, data).run("fill", "--set", "N=7", "--where", "N = 1", "--out", "-", ...LINES, ...flags);

  test.each([
    ["a byte-order mark", "\xef\xbb\xbf01ab\n02cd\n", []],
    ["CR alone", "02cd\r01ab\r", []],
    ["an end-of-file mark", "02cd\r\n01ab\x1a", []],
    ["blank lines that are skipped", "\n02cd\n  \n01ab\n\n", ["--blank-lines", "skip"]],
    ["tabs", "02cd\t  5\n01ab\n", ["--line-tabs"]],
  ])("with %s are read, and written as they came", (_, data, flags) => {
    const { bytes, stderr } = filled(ascii(data), ...flags);
    expect([text(bytes), stderr]).toEqual([data.replace("01", "07"), ""]);
  });

  test("that are blank get a warning", () => {
    expect(on(SOURCE, "01ab\n\n02cd\n\n").scan(...LINES)).toMatchObject({
      records: 4,
      stderr: expect.stringMatching(/the line is blank.*--blank-lines skip.*2 records/),
    });
  });

  test.each([
    ["with a mark", Buffer.from("\ufeff01ab\r\n", "utf16le")],
    ["without one", Buffer.from("01ab\n02cd\n", "utf16le")],
    ["big-endian", Buffer.from("01ab\n02cd\n", "utf16le").swap16()],
  ])("in UTF-16 %s are refused by name", (_, data) => {
    expect(filled(data)).toMatchObject({ status: 2, stderr: expect.stringMatching("UTF-16") });
  });

  test("with a byte-order mark and letters of several bytes get a warning", () => {
    expect(on(SOURCE, Buffer.from("\ufeff01é\n")).scan(...LINES).stderr).toMatch("utf-8");
  });
});

test("a header and a trailer are carried over", () => {
  const file = on(record("K PIC XX"), "HEADbbaaEND");
  const flags = ["--header-bytes", "4", "--trailer-bytes", "3", ...LATIN1];
  expect(text(file.written("fill", "--set", "K='cc'", "--where", "K = 'aa'", ...flags))).toBe("HEADbbccEND");
  expect(text(file.written("select", "--where", "K = 'zz'", ...flags))).toBe("HEADEND");
  expect(text(file.written("sort", "--key", "K", ...flags))).toBe("HEADaabbEND");
  expect(file.scan("--header-bytes", "9", "--trailer-bytes", "3").stderr).toMatch("fewer than the 12");
});

test("--pad-text reads a text field that a record holds in part, and the record grows by what is put there", () => {
  const file = on(record("K PIC X", "NAME PIC X(4)", "N PIC 9"), ascii("\0\x03kab"));
  const flags = ["--recfm", "prefix2", ...LATIN1];
  const count = (...more) => file.run("select", "--where", "NAME = 'ab'", "--count", ...flags, ...more).stdout;
  expect([count(), count("--pad-text")]).toEqual(["0\n", "1\n"]);
  expect(text(file.written("fill", "--set", "NAME='xyz'", "--set", "N=1", "--pad-text", ...flags))).toBe("\0\x04kxyz");
});

test("a change that would break the framing is refused", () => {
  const file = on(record("N PIC 9", "T PIC X OCCURS 0 TO 4 DEPENDING ON N"), "1a2bc");
  expect(file.run("fill", "--set", "N=1", "--out", "-", "--recfm", "odo", ...LATIN1).stderr).toMatch(
    "the record has 3 bytes, but its counters make it 2 (record 2)",
  );
  expect(
    file.run("fill", "--set", "N=1", "--out", "-", "--length-field", "N", "--length-adjust", "1", ...LATIN1).stderr,
  ).toMatch("the record has 3 bytes, but its length field N makes it 2 (record 2)");
});
