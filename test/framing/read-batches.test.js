import { Readable } from "node:stream";
import { describe, expect, test } from "vitest";
import { parseLayout, readBatches } from "../../bindings/index.ts";
import { ascii, errorOf, fromHex, ibm, ibmText, text } from "../support/helpers.js";

const layout = parseLayout("01 R. 05 A PIC XX. 05 B PIC XX.", ibmText);
const inChunks = (bytes, size) =>
  Array.from({ length: Math.ceil(bytes.length / size) }, (_, index) =>
    bytes.subarray(index * size, (index + 1) * size),
  );

async function recordsOf(source, options, someLayout = layout) {
  const records = [];
  for await (const batch of readBatches(someLayout, source, options)) {
    for (let index = 0; index < batch.count; index++)
      records.push(`${batch.start + index}:${text(batch.record(index))}`);
  }
  return records.join(" ");
}

describe.each([
  [{}, "abcdefghijkl", "0:abcd 1:efgh 2:ijkl"],
  [{ recordLength: 6 }, "abcd..efgh..", "0:abcd 1:efgh"],
  [{ recfm: "v" }, "\0\x08\0\0abcd\0\x04\0\0\0\x0a\0\0efghij", "0:abcd 1: 2:efghij"],
  [{ recfm: "v", rdwLength: "exclusive" }, "\0\x01\0\0a\0\x02\0\0bc", "0:a 1:bc"],
  [{ recfm: "v", rdwLength: "exclusive", rdwByteOrder: "little" }, "\0\0\x01\0a\x02\0\0\0bc", "0:a 1:bc"],
  [{ recfm: "vb" }, "\0\x0f\0\0\0\x05\0\0a\0\x06\0\0bc\x80\0\0\x09\0\x05\0\0d", "0:a 1:bc 2:d"],
  [{ recfm: "lines" }, "abcd\r\ne\n\nfg", "0:abcd 1:e    2:     3:fg  "],
])("%o", (format, data, expected) => {
  test("is read whatever the sizes of chunks and batches", async () => {
    for (const size of [1, 3, 7, 100]) {
      for (const batchBytes of [1, 9, undefined])
        expect(await recordsOf(inChunks(ascii(data), size), { ...format, batchBytes })).toBe(expected);
    }
  });

  test("skip and limit take a range", async () => {
    expect(await recordsOf(inChunks(ascii(data), 3), { ...format, skip: 1, limit: 1 })).toBe(
      expected.match(/1:.*?(?= 2:|$)/)[0],
    );
    expect([
      await recordsOf(ascii(data), { ...format, skip: 9 }),
      await recordsOf(ascii(data), { ...format, limit: 0 }),
    ]).toEqual(["", ""]);
  });
});

test("Node streams, web streams and EBCDIC lines are read", async () => {
  expect(await recordsOf(Readable.from([ascii("ab"), ascii("cd")]))).toBe("0:abcd");
  expect(await recordsOf(new Blob(["abcd"]).stream())).toBe("0:abcd");
  expect(await recordsOf(fromHex("C115C215"), { recfm: "lines" }, parseLayout("01 A PIC X.", ibm))).toBe(
    "0:\xc1 1:\xc2",
  );
});

test.each([
  [{}, "abcd\nefgh\nijkl\n", 12, /a line end follows each record/],
  [{}, "\0\x05\0\0a\0\x05\0\0b\0\x05\0\0c", 12, /looks variable: read it with \{ recfm: "v" \}/],
  [{}, "\0\x09\0\0\0\x05\0\0a", 8, /recfm: "vb"/],
  [{ recfm: "v" }, "\0\x05\0\0a\0\x09\0\0b", 5, /promises 5 bytes, but only 1/],
  [{ recfm: "v" }, "\0\x05\0\0a\0", 5, /cut off/],
  [{ recfm: "v" }, "\0\0\x01\0a\0\0\x01\0b\0\0\x01\0c", 0, /rdwByteOrder: "little", rdwLength: "exclusive"/],
  [{ recfm: "vb" }, "\0\x08\0\0\0\x05\0\0a", 4, /past the end of its block/],
])("%o refuses %j with the offset and the likely cause", async (format, data, offset, message) => {
  await expect(recordsOf(ascii(data), format)).rejects.toMatchObject({
    code: "RECORD_FORMAT",
    offset,
    message: expect.stringMatching(message),
  });
});

test("data of the other code page family gets a warning", async () => {
  const warningsFor = async (bytes, rules) =>
    (await readBatches(parseLayout("01 A PIC X(6).", rules), bytes).next()).value.warnings.map(({ code }) => code);
  const [english, mainframe] = [ascii("AB 123"), fromHex("C1C240F1F2F3")];
  expect([await warningsFor(english, ibm), await warningsFor(mainframe, ibmText)]).toEqual([
    ["CODE_PAGE_MISMATCH"],
    ["CODE_PAGE_MISMATCH"],
  ]);
  expect([await warningsFor(english, ibmText), await warningsFor(mainframe, ibm)]).toEqual([[], []]);
});

test("a batch whose memory was reused refuses to work, and a copy lasts", async () => {
  const kept = [];
  for await (const batch of readBatches(layout, ascii("abcdefgh"), { batchBytes: 4 })) kept.push([batch, batch.take()]);
  expect(errorOf(() => kept[0][0].read(0, "A")).message).toMatch("take()");
  expect(kept.map(([, copy]) => copy.read(0, "A"))).toEqual(["ab", "ef"]);
});
