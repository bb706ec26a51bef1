// Records that are each as long as their type, read and written.

import { describe, expect, test } from "vitest";
import { decode, encode, recode } from "../../bindings/convert.ts";
import { dialect, parseLayouts } from "../../bindings/index.ts";
import { ascii, BACKENDS, hex, ibm, ibmText, seeded, text } from "../support/helpers.js";
import { collected } from "../support/record-files.js";

const SOURCE = "01 A. 05 KIND PIC X. 05 NAME PIC X(5).\n01 B. 05 KIND PIC X. 05 CODE PIC XX.";
const TYPES = ["A WHEN KIND = 'A'", "B WHEN KIND = 'B'"];

describe.each(BACKENDS)("on %s", (backend) => {
  function converter(source, types, rules = ibmText) {
    const { layouts } = parseLayouts(source, rules);
    const options = { recfm: "typed", types, layouts, backend, format: "jsonl" };
    const lines = (data, more) => collected(decode(layouts[0], data, { ...options, ...more }));
    const parsed = (bytes) => text(bytes).trimEnd().split("\n").map(JSON.parse);
    const encoded = (bytes) => collected(encode(layouts[0], bytes, options));
    return {
      rows: async (data, more) => parsed(await lines(data, more)),
      written: (rows) => encoded(ascii(rows.map((row) => `${JSON.stringify(row)}\n`).join(""))),
      async expectReturn(data) {
        for (const lossless of [false, true])
          expect(hex(await encoded(await lines(data, { lossless })))).toBe(hex(data));
        expect(parsed(await lines(data, { lossless: true })).filter(({ _lossless }) => _lossless)).toEqual([]);
      },
    };
  }

  test("level 01s of 6 and 3 bytes, cut into chunks anywhere", async () => {
    const { rows, expectReturn } = converter(SOURCE, TYPES);
    const file = ascii("AALICEBX1BX2ABRUNO");
    for (let cut = 0; cut <= file.length; cut++) {
      const found = await rows([file.subarray(0, cut), file.subarray(cut)]);
      expect(found.map(({ _type, NAME, CODE }) => `${_type} ${NAME ?? CODE}`).join()).toBe("A ALICE,B X1,B X2,A BRUNO");
    }
    await expectReturn(file);
  });

  test("an item that redefines another ends its record, and a variable table goes by its counter", async () => {
    const items = converter("01 R. 05 K PIC X. 05 LONG PIC X(5). 05 SHORT REDEFINES LONG PIC 99.", [
      "LONG WHEN K = 'L'",
      "SHORT WHEN K = 'S'",
    ]);
    expect((await items.rows(ascii("S12LabcdeS34"))).map(({ LONG, SHORT }) => LONG ?? SHORT)).toEqual([
      12,
      "abcde",
      34,
    ]);
    await items.expectReturn(ascii("S12LabcdeS34"));
    const table = "01 T. 05 KIND PIC X. 05 N PIC 9. 05 E PIC X OCCURS 0 TO 4 DEPENDING ON N.";
    const counted = converter(`${SOURCE}\n${table}`, [...TYPES, "T WHEN KIND = 'T'"]);
    expect((await counted.rows(ascii("T2xyBX1T0T1z"))).map(({ E, CODE }) => E ?? CODE)).toEqual([
      ["x", "y"],
      "X1",
      [],
      ["z"],
    ]);
    await counted.expectReturn(ascii("T2xyBX1T0T1z"));
    await expect(counted.rows(ascii("BX1T7abcdefg"))).rejects.toThrow(/T record at offset 3 has no length/);
  });

  test("a condition never sees the next record", async () => {
    const { rows } = converter(SOURCE, ["B WHEN NAME = 'X1BX2'", "A WHEN KIND = 'A'", "B WHEN KIND = 'B'"]);
    expect((await rows(ascii("BX1BX2AALICE"))).map(({ _type }) => _type).join("")).toBe("BBA");
    await expect(rows(ascii("CX1BX2"))).rejects.toThrow(/none of the types/);
  });

  test("keys that hardly ever repeat", async () => {
    const random = seeded(5);
    const { rows } = converter("01 A. 05 N PIC 9(9). 05 T PIC X.\n01 B. 05 M PIC 9(9).", [
      "A WHEN N > 500000000",
      "B WHEN M <= 500000000",
    ]);
    const numbers = Array.from({ length: 1500 }, () => random(1e9));
    const file = [...numbers, ...numbers].map((number) => String(number).padStart(9, "0") + (number > 5e8 ? "t" : ""));
    expect((await rows(ascii(file.join("")))).map(({ N, M }) => N ?? M).join()).toBe([...numbers, ...numbers].join());
  });

  test("a record of no type, one that is cut off, and the lack of types are errors", async () => {
    const { rows } = converter(SOURCE, TYPES);
    await expect(rows(ascii("BX1CX2"))).rejects.toMatchObject({
      offset: 3,
      message: expect.stringMatching(/X'43'.*none of/),
    });
    await expect(rows(ascii("BX1AALI"))).rejects.toThrow(/A record at offset 3 has 6 bytes, but only 4/);
    await expect(converter(SOURCE, undefined).rows(ascii("BX1"))).rejects.toThrow(/needs options.types/);
  });

  test("a record that would be read back with another length is not written", async () => {
    const { written } = converter(SOURCE, TYPES);
    await expect(written([{ _type: "A", KIND: "B", NAME: "X1" }])).rejects.toThrow(/read back as a B of 3/);
    await expect(written([{ _type: "B", KIND: "C", CODE: "X1" }])).rejects.toThrow(/none of the types/);
  });

  test("recode reads and writes them, with the target's sizes", async () => {
    const source = "01 A. 05 KIND PIC X. 05 N PIC S99 COMP.\n01 B. 05 KIND PIC X. 05 CODE PIC X(4).";
    const [layouts, toLayouts] = [ibm, dialect("gnucobol")].map((rules) => parseLayouts(source, rules).layouts);
    const recoded = async (digits, options) => {
      const all = { types: TYPES, layouts, to: toLayouts[0], toLayouts, backend, ...options };
      return hex(await collected(recode(layouts[0], Buffer.from(digits, "hex"), all)));
    };
    expect(await recoded("C10007C2F1F2F3F4C1FFFE", { recfm: "typed" })).toBe("4107423132333441FE");
    expect(await recoded("C100074040C2F1F2F3F4", { toFormat: { recfm: "typed" } })).toBe("41074231323334");
    expect(await recoded("C10007", { recfm: "typed", toFormat: { recfm: "v" } })).toBe("000600004107");
  });
});
