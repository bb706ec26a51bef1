// The formats whose records only their content delimits give the same on threads and in ranges as in one run.

import { readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { ascii, cli, scratchFolder, seeded } from "../support/helpers.js";

const folder = scratchFolder();
const random = seeded(2);
const lines = (count, line) => ascii(Array.from({ length: count }, line).join(""));

test.each([
  [
    "typed records",
    "01 A. 05 KIND PIC X. 05 NAME PIC X(5).\n01 B. 05 KIND PIC X. 05 CODE PIC XX.",
    ["--recfm", "typed", "--type", "A WHEN KIND = 'A'", "--type", "B WHEN KIND = 'B'"],
    lines(3000, () => random.pick(["AALICE", "BX1"])),
  ],
  [
    "lines with two kinds of end",
    "01 R. 05 A PIC XXX.",
    ["--recfm", "lines"],
    lines(3000, () => `ab${random.pick(["c\r\n", "d\r\n", "e\r"])}`),
  ],
])("%s", (_, source, format, bytes) => {
  const flags = [folder.write("book.cpy", source), folder.write("in.dat", bytes), "--dialect", "gnucobol", ...format];
  const output = (command, ...more) => {
    const { status, stdout, stderr } = cli([command, ...flags, ...more]);
    expect(status, stderr).toBe(0);
    return stdout;
  };
  const rows = output("decode", "--lossless", "--jobs", "1");
  expect(rows.split("\n").length).toBe(3001);
  expect(output("decode", "--lossless", "--jobs", "2") === rows).toBe(true);
  const ranges = output("split", "--parts", "5").trim().split("\n");
  expect(ranges.map((range) => output("decode", "--lossless", "--range", range)).join("") === rows).toBe(true);
  expect(
    output("select", "--where", `${format.includes("typed") ? "KIND" : "A"} > SPACES`, "--jobs", "2", "--out", "-") ===
      String(bytes),
  ).toBe(true);
  const back = folder.file("back.dat");
  expect(cli(["encode", flags[0], folder.write("rows.jsonl", rows), ...flags.slice(2), "--out", back]).status).toBe(0);
  expect(readFileSync(back).equals(bytes)).toBe(true);
});
