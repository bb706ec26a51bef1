// The library's `decode`: its options, its summary, and its limits.

import { tableFromIPC } from "apache-arrow";
import { expect, test } from "vitest";
import { parseLayout } from "../../../bindings/index.ts";
import { decode } from "../../../bindings/operations/decode/stream.ts";
import { ascii, errorOf, fromHex, ibmText, record } from "../../support/helpers.js";
import { decoded } from "./helpers.js";

const layout = parseLayout(record("K PIC X", "N PIC 99"), ibmText);

test("chunks may be kept, whatever the source's chunks are", async () => {
  const lines = Array.from({ length: 50_000 }, (_, index) => `k${String(index % 100).padStart(2, "0")}`);
  const data = ascii(lines.join(""));
  const chunks = [data.subarray(0, 1), data.subarray(1, 70_001), data.subarray(70_001)];
  const { text } = await decoded(layout, chunks, { format: "csv", header: false });
  expect(text).toBe(lines.map((line) => `k,${Number(line.slice(1))}\n`).join(""));
});

test("rejects go to a function, and every record is accounted for", async () => {
  const rejects = [];
  const options = { where: "K NOT = 'c'", skip: 1, onInvalid: "reject", onReject: (reject) => rejects.push(reject) };
  const { text, summary } = await decoded(layout, ascii("a01bx2c03d04"), options);
  expect(text).toBe('{"K":"d","N":4}\n');
  expect(rejects).toMatchObject([{ record: 2, field: "N", bytes: "7832" }]);
  expect(summary).toEqual({ read: 3, written: 1, filtered: 1, rejected: 1, invalid: 0, guarded: 0, warnings: [] });
});

test("an invalid value names its record, its field and the option", async () => {
  await expect(decoded(layout, ascii("a01bx2"))).rejects.toMatchObject({
    errors: [{ code: "INVALID_DATA", item: "N", record: 1, message: expect.stringMatching(/X'7832'.*onInvalid/) }],
  });
});

test("a bad counter is invalid, also where only what lies behind its table is wanted", async () => {
  const sliding = parseLayout(record("N PIC 9", "T PIC X OCCURS 0 TO 2 DEPENDING ON N", "Z PIC X"), ibmText);
  await expect(decoded(sliding, ascii("1az 7abz"), { fields: ["Z"] })).rejects.toThrow(
    /N: X'37' is not a count from 0 to 2/,
  );
});

test("types may be other level 01s, of other lengths", async () => {
  const long = parseLayout("01 LONG. 05 K PIC X. 05 TEXT PIC X(4).", ibmText);
  const options = { recfm: "lines", layouts: [long], types: ["R WHEN K = 'r'", "LONG WHEN K = 'l'"] };
  const { text, summary } = await decoded(layout, ascii("r07\nlabcd\n"), options);
  expect(text).toBe('{"_type":"R","K":"r","N":7}\n{"_type":"LONG","K":"l","TEXT":"abcd"}\n');
  expect(summary.types).toEqual({ R: 1, LONG: 1 });
  await expect(decoded(layout, ascii(""), { ...options, format: "csv" })).rejects.toThrow(/only JSON Lines/);
});

test("with no records there is still a header or a schema", async () => {
  expect((await decoded(layout, [], { format: "csv" })).text).toBe("K,N\n");
  for (const arrowFile of [false, true]) {
    const table = tableFromIPC((await decoded(layout, [], { format: "arrow", arrowFile })).bytes);
    expect([table.numRows, table.schema.fields.map(String)]).toEqual([0, ["K: Utf8", "N: Int32"]]);
  }
});

test("floats are their shortest text", async () => {
  const floats = parseLayout(record("S COMP-1", "L COMP-2"));
  const { text } = await decoded(floats, fromHex("4019999A401999999999999A" + "C276A00041FFFFFFFFFFFFFF"), {
    format: "csv",
  });
  expect(text).toBe("S,L\n0.1,0.1\n-118.625,15.9999999999999998\n");
});

test("the longest rows fit: every byte a control character or a wide one", async () => {
  const wide = parseLayout(record("T PIC X(40) OCCURS 3", "U PIC X"), { ...ibmText, codePage: "1252" });
  for (const [byte, character] of [
    [1, "\x01"],
    [0x80, "€"],
    [0x22, '"'],
  ]) {
    const { text } = await decoded(wide, Buffer.alloc(121 * 3000, byte));
    expect(text === `${JSON.stringify({ T: Array(3).fill(character.repeat(40)), U: character })}\n`.repeat(3000)).toBe(
      true,
    );
  }
});

test("faults in the options are refused before anything is read", async () => {
  expect(errorOf(() => decode(layout, [], { format: "xml" })).code).toBe("INVALID_ARGUMENT");
  expect(errorOf(() => decode(layout, [], { onInvalid: "reject" })).message).toMatch(/onReject/);
  await expect(decoded(layout, [], { where: "M > 1" })).rejects.toMatchObject({ code: "UNKNOWN_NAME" });
  const huge = parseLayout(record("T PIC X OCCURS 1000001"));
  await expect(decoded(huge, [], { format: "csv" })).rejects.toMatchObject({ code: "LIMIT_EXCEEDED" });
});
