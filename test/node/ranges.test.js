// A file's ranges, and the pieces that threads take, give together what the whole file gives.

import { PassThrough } from "node:stream";
import { describe, expect, test } from "vitest";
import { parseLayout, readBatches, writeBatches } from "../../bindings/index.ts";
import { openSource } from "../../bindings/node/file-source.ts";
import { fillFile, readFileBatches, scanFile, selectFile, splitFile } from "../../bindings/node/index.ts";
import { RecordReader } from "../../bindings/operations/record-reader.ts";
import { ascii, hex, ibmText, scratchFolder, seeded } from "../support/helpers.js";
import { collected, FORMATS, join, randomRecords, SOURCE } from "../support/record-files.js";

const folder = scratchFolder();
const layout = parseLayout(SOURCE, ibmText);

async function numbered(batches) {
  const keys = [];
  for await (const batch of batches)
    for (let index = 0; index < batch.count; index++) keys.push(`${batch.start + index} ${batch.read(index, "LEN")}`);
  return keys;
}

describe.each(FORMATS)("$title", (format) => {
  const options = { ...format.options, headerBytes: 4, trailerBytes: 3 };
  const fileOf = (count) => {
    const next = seeded(count);
    const records = randomRecords(count, next, format);
    const bytes = join(ascii("HEAD"), format.build(records, next), ascii("END"));
    const keys = records.map((record, index) => `${index} ${record.length}`);
    return { keys, bytes, path: folder.write("data", bytes) };
  };

  test.each([
    [0, 3],
    [3, 9],
    [50, 1],
    [50, 4],
  ])("%i records in %i parts", async (count, parts) => {
    const { keys, bytes, path } = fileOf(count);
    const ranges = await splitFile(layout, path, parts, options);
    if (count === 3 && options.recfm?.startsWith("vb")) expect(ranges.length).toBeLessThanOrEqual(3);
    else expect(ranges).toHaveLength(Math.max(1, Math.min(count, parts)));
    const [fromFile, fromStream, written] = [[], [], []];
    for (const range of ranges) {
      const read = { ...options, range, backend: "js" };
      fromFile.push(...(await numbered(readFileBatches(layout, path, read))));
      fromStream.push(...(await numbered(readBatches(layout, bytes, read))));
      written.push(await collected(writeBatches(layout, readFileBatches(layout, path, read), format.options)));
    }
    expect([fromFile, fromStream]).toEqual([keys, keys]);
    if (count > 0) expect(hex(join(written))).toBe(hex(bytes));
  });

  const counts = ({ recordsRead, records = 0, fields = [] }) => [
    recordsRead,
    records,
    ...fields.flatMap(({ spaces, lowValues, highValues, zero, invalid, absent }) => [
      spaces,
      lowValues,
      highValues,
      zero,
      invalid,
      absent,
    ]),
  ];

  test.each([
    ["select", selectFile, { where: "K < 'd'" }],
    ["fill", fillFile, { set: ["K='z'"] }],
    ["scan", scanFile, {}],
  ])("the outputs of %s join, and its summaries add up", async (name, runOnFile, own) => {
    const { path } = fileOf(60);
    const runOn = async (ranges) => {
      let [total, bytes] = [[], ""];
      for (const range of ranges) {
        const out = name === "scan" ? undefined : new PassThrough();
        const read = { ...options, range, backend: "js", force: true, batchBytes: 4096 };
        const summary = await runOnFile(layout, path, { ...read, ...own, ...(out && { out }) });
        total = counts(summary).map((count, index) => count + (total[index] ?? 0));
        bytes += hex(out?.read() ?? []);
      }
      return { total, bytes };
    };
    const whole = await runOn([undefined]);
    expect(whole.total[0]).toBe(60);
    expect(await runOn(await splitFile(layout, path, 5, options))).toEqual(whole);
  });

  test("pieces end at the multiples of a number of records, also inside a block", async () => {
    const { keys, path } = fileOf(30);
    const source = openSource(path);
    const reader = new RecordReader({ ...options, layouts: [layout], backend: "js" });
    const found = [];
    for await (const piece of await reader.pieces(source, 2, { records: 7 })) {
      const frames = reader.frames(source, piece, () => {});
      found.push(
        await numbered(
          (async function* () {
            for await (const { batch } of frames) yield batch;
          })(),
        ),
      );
    }
    await source.close();
    expect(found).toEqual([0, 7, 14, 21, 28].map((start) => keys.slice(start, start + 7)));
  });
});

test.each([
  [{ range: "0-45" }, /as split gives it/],
  [{ range: "0-45/135@0" }, /of a file of 135 bytes, but this one has 90/],
  [{ range: "40-90/90@1" }, /record boundaries/],
  [{ range: "0-45/90@0", limit: 1 }, /without skip and limit/],
])("%j is refused", async (options, message) => {
  const path = folder.write("two", join(randomRecords(2, seeded(1), { isFixed: true })));
  await expect(numbered(readFileBatches(layout, path, options))).rejects.toThrow(message);
});
