// Micro Focus indexed files, built naively from the vendor's description of their structure.

import { describe, expect, test } from "vitest";
import { recode } from "../../bindings/convert.ts";
import { dialect, parseLayout, readBatches, writeBatches } from "../../bindings/index.ts";
import { ascii, hex, record, seeded, text } from "../support/helpers.js";
import { big, collected, join, microFocusHeader, microFocusRecord } from "../support/record-files.js";

const layout = parseLayout(record("A PIC X(20)"), dialect("microfocus"));
const OPTIONS = { recfm: "microfocus" };

/** The header's size, the alignment and the bytes of a gap's size go by the IDXFORMAT. */
function maker(indexType, wordSize = 2) {
  const [headerSize, alignment, residueBytes] = indexType === 8 ? [1024, 8, 4] : [128, 4, 2];
  const word = (type, size) => big(type * 2 ** (8 * wordSize - 4) + size, wordSize);
  const header = Buffer.alloc(headerSize);
  header.set(microFocusHeader(wordSize === 2 ? 20 : 5000));
  header.set(word(3, headerSize - wordSize));
  header[39] = 2;
  header[43] = indexType;
  const entry = (type, data, gap = 0) => {
    const slot = Buffer.alloc(alignment * Math.ceil((wordSize + data.length) / alignment) + gap, " ");
    slot.set(join(word(type, data.length), ascii(data), gap > 0 ? big(gap, residueBytes) : []));
    return slot;
  };
  return { header, entry, alignment };
}

async function read(chunks) {
  const [records, warnings] = [[], []];
  for await (const batch of readBatches(layout, chunks, OPTIONS)) {
    for (let index = 0; index < batch.count; index++) records.push(text(batch.record(index)));
    warnings.push(...batch.warnings.map(({ message }) => message));
  }
  return { records, warnings };
}

describe.each([
  [8, 2],
  [8, 4],
  [3, 2],
  [4, 4],
])("IDXFORMAT %i with record headers of %i bytes", (indexType, wordSize) => {
  const { header, entry, alignment } = maker(indexType, wordSize);

  test("gives its data records and no others, however its chunks are cut", async () => {
    const random = seeded(indexType + wordSize);
    const expected = [];
    const entries = Array.from({ length: 200 }, () => {
      const type = 1 + random(8);
      const data = text(random.bytes(type === 3 ? 1024 - wordSize : 6 + random(15), [0x41, 0x42, 0x43]));
      if ([4, 5, 7, 8].includes(type)) expected.push(data);
      return entry(type, data, type === 5 || type === 8 ? alignment * (1 + random(3)) : 0);
    });
    const file = join(header, entries);
    for (const size of [7, 1000, file.length]) {
      const chunks = Array.from({ length: Math.ceil(file.length / size) }, (_, at) =>
        file.subarray(at * size, (at + 1) * size),
      );
      expect(await read(chunks)).toEqual({ records: expected, warnings: [] });
    }
  });

  test.each([0, 9, 10, 13, 15])("a record of type %i is an error", async (type) => {
    const first = join(header, entry(4, "first record"));
    await expect(read(join(first, entry(type, "second")))).rejects.toMatchObject({
      code: "RECORD_FORMAT",
      offset: first.length,
      message: expect.stringContaining(`has the type ${type}`),
    });
  });

  test("a gap that is no multiple of the alignment, or runs past the end, is an error", async () => {
    await expect(read(join(header, entry(5, "reduced", alignment + 1)))).rejects.toThrow(/size of a gap .* not valid/);
    await expect(read(join(header, entry(5, "reduced", 32).subarray(0, -1)))).rejects.toThrow(/size of a gap/);
  });

  test("it is not written, but can be recoded to a sequential file", async () => {
    const file = join(header, entry(4, "first record"));
    const refusal = /indexed file can be read, but not written/;
    await expect(collected(writeBatches(layout, readBatches(layout, file, OPTIONS), OPTIONS))).rejects.toThrow(refusal);
    const to = parseLayout(record("A PIC X(20)"), dialect("gnucobol"));
    await expect(collected(recode(layout, file, { ...OPTIONS, to }))).rejects.toThrow(refusal);
    expect(hex(await collected(recode(layout, file, { ...OPTIONS, toFormat: OPTIONS })))).toBe(
      hex(join(microFocusHeader(20), microFocusRecord(ascii("first record"), 2))),
    );
  });
});

test("a header says what cannot be read, and whether the file was closed", async () => {
  const { header, entry } = maker(8);
  expect(hex(header.subarray(0, 4))).toBe("33FE0000");
  const changed = (at, byte) => read(join(Buffer.from(header).fill(byte, at, at + 1), entry(4, "a record")));
  await expect(changed(41, 1)).rejects.toThrow(/compressed/);
  await expect(changed(43, 5)).rejects.toThrow(/IDXFORMAT 5/);
  await expect(changed(43, 3)).rejects.toThrow(/an index, which holds no records/);
  expect(await changed(7, 1)).toEqual({ records: ["a record"], warnings: [expect.stringMatching(/open or corrupt/)] });
});
