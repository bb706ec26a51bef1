// Sources as users save or damage them, and the limits on their size.

import { readFileSync } from "node:fs";
import { describe, expect, test } from "vitest";
import { codePage } from "../../bindings/encoding/code-page.ts";
import { allocate, FigurativeError, parseLayout, parseLayouts } from "../../bindings/index.ts";
import { CLI, errorOf, record, run, scratchFolder, seeded } from "../support/helpers.js";

const scratch = scratchFolder();
const FIXTURES = ["order.cpy", "order.rpgle", "order.pf"].map((name) => [
  name,
  readFileSync(new URL(`../fixtures/${name}`, import.meta.url), "utf8"),
]);
const fieldsOf = (source) => parseLayouts(source).layouts.map(({ fields }) => fields);
const inEbcdic = (source, width, prefix = "") =>
  codePage("037").encode(
    source
      .trimEnd()
      .split("\n")
      .map((line) => prefix + line.padEnd(width))
      .join(""),
  );

describe.each(FIXTURES)("%s as users have it", (_, clean) => {
  test.each([
    ["UTF-8", Buffer.from(clean)],
    ["UTF-8 with a BOM", Buffer.from(`\ufeff${clean}`)],
    ["a string with a BOM", `\ufeff${clean}`],
    ["UTF-16LE with a BOM", Buffer.from(`\ufeff${clean}`, "utf16le")],
    ["UTF-16BE without one", Buffer.from(clean, "utf16le").swap16()],
    ["Latin-1", Buffer.from(clean, "latin1")],
    ["CRLF and a trailing 1A", Buffer.from(`${clean.replaceAll("\n", "\r\n")}\x1a`)],
    ["no final newline", clean.trimEnd()],
    ["non-breaking spaces", clean.replaceAll(" ", "\u00a0")],
    ["EBCDIC lines of 80", inEbcdic(clean, 80)],
    ["EBCDIC with sequence numbers and dates", inEbcdic(clean, 100, "000100240229")],
    ["EBCDIC with NL", codePage("037").encode(clean.replaceAll("\n", "\u0085"))],
  ])("%s", (_, source) => {
    expect(fieldsOf(clean).length).toBeGreaterThan(0);
    expect(fieldsOf(source)).toEqual(fieldsOf(clean));
  });

  test("seeded mutations give a result or our error", () => {
    const random = seeded(clean.length);
    const pieces = [
      ..."'\".()-*:;=&, \n\t0",
      "9999999999",
      " OCCURS ",
      " COPY X ",
      " REDEFINES ",
      " 88 ",
      " 66 ",
      "ALL ",
      "dim(",
      "like(",
      "/IF",
      "%size(",
      "...",
      "\0",
    ];
    let built = 0;
    // Most edits fall in comments, and leave a layout that was tried before.
    const tried = new Set();
    for (let round = 0; round < 2500; round++) {
      let source = clean;
      for (let edits = 1 + random(3); edits > 0; edits--) {
        const at = random(source.length);
        const inserted = random.pick([random.pick(pieces), "", source.substr(random(source.length), random(30))]);
        source = source.slice(0, at) + inserted + source.slice(at + random.pick([0, 1, inserted.length, random(20)]));
      }
      try {
        for (const layout of parseLayouts(source, undefined, { resolve: () => clean }).layouts.filter(
          ({ length }) => length < 1e5,
        )) {
          built++;
          const key = JSON.stringify([layout.dialect, layout.length, layout.fields]);
          if (tried.has(key)) continue;
          tried.add(key);
          const batch = allocate(layout, 2, { backend: "js" });
          batch.initialize();
          batch.classify();
        }
      } catch (error) {
        if (!(error instanceof FigurativeError)) throw new Error(`${error.stack}\n${source}`);
      }
    }
    expect(built).toBeGreaterThan(200);
  });
});

test("what is ambiguous or not source at all gets a message that names the cause", () => {
  const [[, clean]] = FIXTURES;
  expect(errorOf(() => parseLayout(inEbcdic(clean, 80).subarray(1))).message).toMatch("not whole lines of 80");
  expect(errorOf(() => parseLayout(seeded(1).bytes(3000, [0, 1, 2, 3, 4, 5, 65]))).message).toMatch("binary data");
  expect(errorOf(() => parseLayout(`\x1b[1m${clean}`)).message).toMatch("escape codes");
  expect(parseLayout(Buffer.from(clean, "latin1")).warnings[0].message).toMatch("Windows-1252");
  expect(parseLayout("01 A PIC XXX VALUE 'a\u00a0b'.").warnings[0].message).toMatch("non-breaking space");
});

describe("limits", () => {
  const doubling = Array.from(
    { length: 40 },
    (_, level) => `dcl-ds d${level}; a likeds(d${level + 1}) pos(1); b likeds(d${level + 1}) pos(1); end-ds;`,
  );

  test.each([
    ["source size", () => parseLayout(" ".repeat(33 * 2 ** 20))],
    ["record length", () => parseLayout(record("A PIC X(1000) OCCURS 1000000"))],
    ["item length", () => parseLayout(record("A PIC N(999999999)"))],
    ["edited picture", () => parseLayout(record("A PIC Z(99999999)"))],
    ["COPY depth", () => parseLayout("COPY A.", undefined, { resolve: ({ name }) => `COPY ${name}A.` })],
    [
      "COPY count",
      () =>
        parseLayout("COPY A.", undefined, {
          resolve: ({ name }) => (name.length < 30 ? `COPY ${name}A. COPY ${name}B.` : ""),
        }),
    ],
    ["words", () => parseLayout("01 R PIC X.\n".repeat(800_001))],
    ["fields of a COBOL record", () => parseLayout(`01 R.\n${"05 PIC X.\n".repeat(200_000)}`)],
    ["/COPY cycle", () => parseLayout("**FREE\n/copy a", undefined, { resolve: () => "**FREE\n/copy a" })],
    ["fields", () => parseLayout(`**FREE\n${doubling.join("\n")}\ndcl-ds d40; z ind; end-ds;`)],
  ])("%s", (_, work) => expect(errorOf(work).code).toBe("LIMIT_EXCEEDED"));

  test("a source of 3,000,000 words is refused before it can fill a small heap", () => {
    const source = scratch.write("words.cpy", "01 R PIC X.\n".repeat(600_000));
    const { status, stderr } = run(process.execPath, ["--max-old-space-size=256", CLI, "layout", source]);
    expect([status, stderr]).toEqual([2, expect.stringMatching("all that the heap has room for")]);
  });

  test("a procedure division does not count towards the words", () =>
    expect(parseLayout(`01 R PIC X.\nPROCEDURE DIVISION.\n${`${"A ".repeat(30)}\n`.repeat(140_000)}`).length).toBe(1));

  test("a table is one field, however many elements it has", () => {
    const layout = parseLayout(record("T OCCURS 1000000", "10 A PIC X(999) VALUE 'a'"));
    expect([layout.length, layout.fields.length]).toEqual([999_000_000, 3]);
  });
});
