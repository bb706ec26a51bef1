// Long notes and headers under a heap of 256 MB: each run is done, or is refused by a stated limit.

import { readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { CLI, record, run, scratchFolder } from "../../support/helpers.js";

const MIB = 1024 * 1024;
const folder = scratchFolder();
const book = folder.write("book.cpy", record("A PIC X"));
const small = (...words) => run(process.execPath, ["--max-old-space-size=256", CLI, ...words, "--jobs", "1"]);
const repeatedTo = (piece, size) => piece.repeat(size / piece.length);

test.each([
  ["entries", repeatedTo("A=SPACES;", 10 * MIB), 2, /at most 250000 entries/],
  ["segments", `*RECFM=f; *SEGMENTS=${repeatedTo("1/0/X'00',", 10 * MIB)}`, 2, /as many segments/],
  ["separators", repeatedTo(";", 10 * MIB), 0, /1 written/],
  ["one header", `*RECFM=f; *HEADER=X'${repeatedTo("C1", 10 * MIB)}'`, 0, /1 written/],
])("a note of 10 MiB of %s", (_, note, status, message) => {
  const rows = folder.write("rows.csv", `A,_lossless\n,"${note}"\n`);
  expect(small("encode", book, rows, "--out", folder.file("out.dat"))).toMatchObject({
    status,
    stderr: expect.stringMatching(message),
  });
});

test("a header of 10 MiB is refused for text, with the cure, and comes back from Arrow", () => {
  const bytes = Buffer.alloc(10 * MIB + 2, "header");
  const [data, header] = [folder.write("in.dat", bytes), ["--header-bytes", String(10 * MIB)]];
  const decoded = (name) => small("decode", book, data, ...header, "--lossless", "--out", folder.file(name));
  expect(decoded("out.csv")).toMatchObject({
    status: 2,
    stderr: expect.stringMatching(/note would have .* --format arrow/),
  });
  expect(decoded("out.arrow").status).toBe(0);
  expect(small("encode", book, folder.file("out.arrow"), ...header, "--out", folder.file("back.dat")).status).toBe(0);
  expect(readFileSync(folder.file("back.dat")).equals(bytes)).toBe(true);
});
