// CSV as people save it, and the reader against csv-parse.

import { parse } from "csv-parse/sync";
import { describe, expect, test } from "vitest";
import { allocate, parseLayout } from "../../../bindings/index.ts";
import { BACKENDS, hex, ibm, record, rpg, seeded } from "../../support/helpers.js";
import { encoded, inChunks, LATIN, refusal } from "./helpers.js";

const PERSON = record(
  "FULL-NAME PIC X(5) VALUE 'anon'",
  "AMOUNT PIC S9(4)V99 SIGN LEADING SEPARATE VALUE 1",
  "FILLER PIC X VALUE '|'",
);
const PEOPLE = "René +123450|a,b  -000725|";
const PLAIN = 'FULL-NAME,AMOUNT\nRené,1234.50\n"a,b",-7.25\n';
const utf16 = (characters) => Buffer.from(characters, "utf16le");

describe.each(BACKENDS)("on %s", (backend) => {
  const run = (input, options, source = PERSON, rules = LATIN) =>
    encoded(source, input, { backend, ...options }, rules);
  const refuse = (input, options, source = PERSON) => refusal(source, input, { backend, ...options });

  test.each([
    ["plain", PLAIN],
    ["a BOM", `\ufeff${PLAIN}`],
    ["UTF-16", utf16(`\ufeff${PLAIN}`)],
    ["UTF-16, big-endian", utf16(`\ufeff${PLAIN}`).swap16()],
    ["UTF-16 with no BOM", utf16(PLAIN)],
    ["CR LF", PLAIN.replaceAll("\n", "\r\n")],
    ["CR", PLAIN.replaceAll("\n", "\r")],
    ["CR CR LF", PLAIN.replaceAll("\n", "\r\r\n")],
    ["no last line end", PLAIN.trimEnd()],
    ["an end-of-file mark", `${PLAIN}\x1a`],
    ["blank lines", `\n${PLAIN.replaceAll("\n", "\n\n  \n")}`],
    ["decomposed accents", PLAIN.normalize("NFD")],
    ["other spellings of the names", PLAIN.replace("FULL-NAME,AMOUNT", '" Full Name ",amount')],
    ["underscores", PLAIN.replace("FULL-NAME", "full_name")],
    ["tabs", "FULL-NAME\tAMOUNT\nRené\t1,234.5\na,b\t(7.25)\n"],
    ["semicolons and a decimal comma", "FULL-NAME;AMOUNT\nRené;1.234,5\na,b;7,25-\n"],
    ["spaces for thousands", "sep=;\nFULL-NAME;AMOUNT\nRené;1\u202f234,500\na,b;\u22127,25\n"],
    ["spaces after the commas", 'FULL-NAME, AMOUNT\nRené, "1234.5"\n"a,b" , -7.25 \n'],
    ["another order, all quoted", '"AMOUNT","FULL-NAME"\n"+001234.5","René"\n"-0.725E1","a,b      "\n'],
    ["empty columns at the end", 'FULL-NAME,AMOUNT,,\nRené,1234.50,,\n"a,b",-7.25,,\n'],
  ])("%s", async (_, input) => {
    const { text, summary } = await run(input);
    expect(text).toBe(PEOPLE);
    expect(summary).toMatchObject({ read: 2, written: 2, rejected: 0, warnings: [] });
  });

  test.each([
    ["Windows-1252", Buffer.from(PLAIN, "latin1"), /read as Windows-1252/],
    ["a title", `"Accounts, by "amount\nAMOUNT\n\n${PLAIN}`, /2 lines above the header/],
    ["rows of empty cells", `${PLAIN},\n`, /keepBlankRows/],
  ])("%s, with a warning", async (_, input, message) => {
    const { text, summary } = await run(input);
    expect(text).toBe(PEOPLE);
    expect(summary.warnings).toMatchObject([{ message }]);
  });

  test("Windows-1252 is not Latin-1, and is found after a long start of ASCII", async () => {
    const euro = parseLayout(record("T PIC N(2)"), ibm);
    for (const start of ["T\n", `T\n${"aa\n".repeat(100_000)}`]) {
      const { bytes, summary } = await encoded(euro, Buffer.from(`${start}\x80\x99\n`, "latin1"), { backend });
      expect(hex(bytes.subarray(-4))).toBe("20AC2122");
      expect(summary.warnings).toMatchObject([{ code: "SOURCE_ENCODING" }]);
    }
  });

  test("an empty cell is a null, and a quoted one is blank text", async () => {
    expect((await run('FULL-NAME,AMOUNT\n,2\n"",""\nx, \n')).text).toBe("anon +000200|     +000100|x    +000100|");
    expect((await run("AMOUNT\n3\n")).text).toBe("anon +000300|");
    expect((await run("FULL-NAME,AMOUNT\n,\n", { keepBlankRows: true })).text).toBe("anon +000100|");
    const nullAs = ["full-name=ALL '='", "SPACES"];
    expect((await run("AMOUNT,FULL-NAME\n,x\n1,\n", { nullAs })).text).toBe("x           |=====+000100|");
  });

  test("the formula guard is undone, unless it is turned off", async () => {
    const input = "FULL-NAME\n'=1\n''+1\n'a\n\"'@\"\"\"\n'\n";
    const names = ({ text }) => text.match(/.{13}/g).map((row) => row.slice(0, 5).trimEnd());
    expect(names(await run(input))).toEqual(["=1", "'+1", "'a", '@"', "'"]);
    expect(names(await run(input, { formulaGuard: false }))).toEqual(["'=1", "''+1", "'a", "'@\"", "'"]);
  });

  test.each([
    [
      'FULL-NAME,AMOUNT\na,1\n"x\ny",1\nabcdef,1\n',
      /^line 5:1: FULL-NAME: "abcdef" does not fit 5 bytes.*"cut" }, null or reject/,
    ],
    ["FULL-NAME,AMOUNT\r\na,12345\r\nabcdef,1\r\n", /^line 2:2: AMOUNT: 12345 does not fit PIC S9\(4\)V99/],
    ["FULL-NAME,AMOUNT\na,0.125\n", /0.125 does not fit/],
    ["FULL-NAME,AMOUNT\n\u20ac,1\n", /^line 2:1: FULL-NAME: .*U\+20AC/],
    ["FULL-NAME,AMOUNT\na,1e\n", /"1e" is not a number/],
    ["FULL-NAME,AMOUNT\na,-\n", /"-" is not a number/],
    ['FULL-NAME,AMOUNT\na,"1,23,4.5"\n', /is not a number/],
    ["FULL-NAME,AMOUNT\na,1.23457E+11\n", /lost its last digits/],
    ["FULL-NAME;AMOUNT\na;1.230\n", /"1.230" may be 1.230 or 1230; give { decimalMark: "point" } or/],
    ['FULL-NAME,AMOUNT\na,"1,230"\n', /may be 1230 or 1.230/],
    ["FULL-NAME;AMOUNT\na;1,5\na;2,5\na;1.5\n", /^line 4:2: .*not a number with a decimal comma/],
    ["FULL-NAME,AMOUNT\na,1,5\n", /^line 2:3: the row has 3 cells, but the header has 2/],
    ["FULL-NAME,AMOUNT\na\n", /^line 2:2: the row has 1 cell,/],
    ["FULL-NAME,AMOUNT,\na,1,x\n", /^line 2:3: the cell is in a column with no name/],
    ['FULL-NAME,AMOUNT\n"a"b,1\n', /^line 2:1: the cell goes on after its closing quote/],
    ['FULL-NAME,AMOUNT\na,1\n"b,2\nc,3\n', /^line 3: a quote opens a cell and none closes it/],
    ["FULL-NAME,AMUONT\n", /^line 1:2: the column "AMUONT" names no field; did you mean AMOUNT/],
    ["FULL-NAME,full_name\n", /name the same field/],
    ["a,1\nb,2\n", /no header names a field/],
    ["", /no header line/],
    [Buffer.concat([Buffer.from("\ufeffFULL-NAME\n"), Buffer.of(0xe9)]), /^line 2:1: .*not valid in UTF-8/],
    [Buffer.from("PK\x03\x04"), /save it as CSV/],
  ])("is refused: %j", async (input, message) => {
    expect((await refuse(input)).message).toMatch(message);
  });

  test("what is ambiguous or unknown can be settled by an option", async () => {
    const input = "AMOUNT:x\n1.230:y\n";
    const options = { delimiter: ":", ignoreColumns: ["X"] };
    expect((await run(input, { ...options, decimalMark: "comma" })).text).toBe("anon +123000|");
    expect((await run(input, { ...options, decimalMark: "point" })).text).toBe("anon +000123|");
    expect((await run(Buffer.from("FULL-NAME\n\x82\n", "latin1"), { inputEncoding: "cp850" })).text).toBe(
      "é    +000100|",
    );
  });

  test("a value that does not fit is cut, dropped or rejected when asked, and counted", async () => {
    const input = "FULL-NAME,AMOUNT\nabcdefg,1\nok,2\na\u20ac,12345.678\n";
    const cut = await run(input, { onInvalid: "cut" });
    expect([cut.text, cut.summary.cut]).toEqual(["abcde+000100|ok   +000200|a?   +234567|", 3]);
    expect(cut.summary.warnings).toMatchObject([
      { item: "FULL-NAME", count: 2, line: 2 },
      { item: "AMOUNT", count: 1, line: 4 },
    ]);
    const dropped = await run(input, { onInvalid: "null" });
    expect([dropped.text, dropped.summary.invalid]).toEqual(["anon +000100|ok   +000200|anon +000100|", 3]);
    const { text, summary, rejects } = await run(`${input}ragged\nend,3\n`, { onInvalid: "reject" });
    expect(text).toBe("ok   +000200|end  +000300|");
    expect(summary).toMatchObject({ read: 5, written: 2, rejected: 3 });
    expect(rejects).toMatchObject([
      { line: 2, column: 1, field: "FULL-NAME", value: "abcdefg", text: "abcdefg,1" },
      { line: 4, column: 1, cause: /U\+20AC/ },
      { line: 5, text: "ragged" },
    ]);
    expect((await refuse("AMOUNT\nx\n", { onInvalid: "cut" })).message).toMatch(/not a number.*"null" } or reject/);
  });

  test("a table has a column for each element, and its counter may be left out", async () => {
    const source = record("N PIC 9", "T PIC X OCCURS 0 TO 3 DEPENDING ON N", "E PIC X VALUE '.'");
    const options = { recfm: "lines" };
    expect((await run("T(1),T(2),T(3)\na,,\na,,c\n", options, source)).text).toBe("1a.\n3a c.\n");
    expect((await run('N,T(1),T(2)\n2,a,\n1,b,""\n', options, source)).text).toBe("2a .\n1b.\n");
    expect((await refuse("N,T(2)\n1,a\n", options, source)).message).toMatch(
      /^line 2:1: N: it counts 1 of 3.*T\(2\) has a value/,
    );
    expect((await refuse("N\n4\n", options, source)).message).toMatch(/not a number from 0 to 3/);
    expect((await refuse("T\na\n", options, source)).message).toMatch(/needs a subscript, as in T\(1\)/);
    expect((await refuse('T(1)\na\n"\n"\n', options, source)).message).toMatch(/^line 3: the record /);
  });

  test("numbers of 31 digits, dates and indicators are exact", async () => {
    const source = "**free\ndcl-ds r;\n n zoned(31:2);\n d date(*dmy);\n s timestamp(3);\n i ind;\nend-ds;";
    const header = "n,d,s,i\n";
    const { bytes } = await run(
      `${header}12345678901234567890123456789.01,2024-02-29,2024-01-31 13:05:00.120000,TRUE\n`,
      {},
      source,
      rpg,
    );
    const batch = allocate(parseLayout(source, rpg), 1);
    batch.bytes.set(bytes);
    const values = ["n", "d", "s", "i"].map((field) => batch.read(0, field));
    expect(values).toEqual(["12345678901234567890123456789.01", "29/02/24", "2024-01-31-13.05.00.120", "1"]);
    expect((await refusal(source, `${header}1,,2024-01-31T13:05:00.1234,0\n`, { backend }, rpg)).message).toMatch(
      /does not fit/,
    );
  });

  test("a row past the limit is refused at once", async () => {
    function* endless() {
      yield Buffer.from('FULL-NAME,AMOUNT\na,1\n"');
      for (const chunk = Buffer.alloc(1 << 20, "x"); ; ) yield chunk;
    }
    expect((await refuse(endless())).message).toMatch(/^line 3: the row is longer than 16 MiB/);
  });

  test("cells are those that csv-parse finds, in generated files of any chunks", async () => {
    const next = seeded(7);
    for (let round = 0; round < 120; round++) {
      const [delimiter, lineEnd] = [next.pick(",;\t|"), next.pick(["\n", "\r\n", "\r"])];
      const names = Array.from({ length: 2 + next(4) }, (_, column) => `F${column}`);
      const cell = () => {
        const value = Array.from({ length: next(next.pick([3, 40])) }, () =>
          next.pick(next(4) ? "abc é" : `,;\t|"\n\r'\\`),
        ).join("");
        const isBare = !/^"|[\n\r]/.test(value) && !value.includes(delimiter) && next(3) > 0;
        return isBare ? value : `"${value.replaceAll('"', '""')}"`;
      };
      // The last rounds are longer than the reader's window.
      const rows = Array.from({ length: round < 119 ? next(30) : 30_000 }, () => names.map(cell));
      const input = Buffer.from([names, ...rows].map((row) => row.join(delimiter) + lineEnd).join(""));
      const expected = parse(input, { delimiter, record_delimiter: lineEnd, relax_quotes: true, from: 2 });
      const source = record(...names.map((name) => `${name} PIC X(40)`));
      const { text } = await run(
        inChunks(input, next, next.pick([70, 5000])),
        { formulaGuard: false, keepBlankRows: true },
        source,
      );
      expect(
        text ===
          expected
            .flat()
            .map((value) => value.padEnd(40))
            .join(""),
        `round ${round}`,
      ).toBe(true);
    }
  });
});
