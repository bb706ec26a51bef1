// Every record format against files that are built naively: read, written back, written anew, and broken.

import { describe, expect, test } from "vitest";
import { decode, encode } from "../../bindings/convert.ts";
import { FrameWriter } from "../../bindings/framing/frame-writer.ts";
import { readSourceFrames } from "../../bindings/framing/read-batches.ts";
import { writeBatches } from "../../bindings/framing/write-batches.ts";
import { allocate, FigurativeError, parseLayout, readBatches } from "../../bindings/index.ts";
import { schemaOf } from "../../bindings/layout/schema.ts";
import { ascii, BACKENDS, hex, ibmText, seeded, text } from "../support/helpers.js";
import { collected, FORMATS, join, memoryOutput, randomRecords, SOURCE } from "../support/record-files.js";

const layout = parseLayout(SOURCE, ibmText);
const schema = schemaOf(layout);
const texts = (records) => records.map(text);

/** The batches, whose records are added to `records` as they pass. */
async function* noting(records, source, options) {
  for await (const batch of readBatches(layout, source, options)) {
    expect(batch.start).toBe(records.length);
    const used = (index) => (batch.lengths ? undefined : Number(batch.read(index, "LEN")));
    for (let index = 0; index < batch.count; index++) records.push(text(batch.record(index).subarray(0, used(index))));
    yield batch;
  }
}

async function recordsOf(source, options) {
  const records = [];
  for await (const _ of noting(records, source, options));
  return records;
}

function batchOf(records, backend) {
  const batch = allocate(layout, records.length, { backend });
  for (const [index, record] of records.entries()) batch.bytes.set(record, index * batch.stride);
  return batch;
}

describe.each(FORMATS)("$title", (format) => {
  const { options, build, isPlain } = format;
  const sample = (seed, count) => {
    const next = seeded(seed);
    const records = randomRecords(count, next, format);
    return { next, records, file: build(records, next) };
  };

  test("is read and written back with its chunks cut at every offset", async () => {
    const { records, file } = sample(1, 3);
    const framed = join(ascii("HEAD"), file, ascii("END"));
    const read = { ...options, headerBytes: 4, trailerBytes: 3, backend: "js", batchBytes: 100, force: true };
    for (let cut = 0; cut <= framed.length; cut++) {
      const chunks = [framed.subarray(0, cut), framed.subarray(cut)];
      const found = [];
      expect(hex(await collected(writeBatches(layout, noting(found, chunks, read), options)))).toBe(hex(framed));
      expect(found).toEqual(texts(records));
    }
    const bytes = Array.from(framed, (byte) => Uint8Array.of(byte));
    expect(await recordsOf(bytes, read)).toEqual(texts(records));
  });

  test.each(BACKENDS)("a file of many windows is read, and written back as it was, on %s", async (backend) => {
    const { records, file } = sample(2, 6000);
    const batches = [];
    for await (const batch of readBatches(layout, file, { ...options, backend })) {
      expect(batch.warnings).toEqual([]);
      batches.push(batch.take());
    }
    const slots = join(batches.map((batch) => batch.bytes));
    expect(slots.equals(join(records.map((record) => ascii(text(record).padEnd(layout.length)))))).toBe(true);
    const written = await collected(writeBatches(layout, readBatches(layout, file, { ...options, backend }), options));
    expect(written.equals(file)).toBe(true);
  });

  test.each(BACKENDS)("new records are written in it on %s", async (backend) => {
    const { records, file } = sample(3, 300);
    const batches = [batchOf(records.slice(0, 7), backend), batchOf(records.slice(7), backend)];
    const blockSize = options.recfm?.startsWith("vb") ? 60 : undefined;
    const written = await collected(writeBatches(layout, batches, { ...options, blockSize }));
    expect(await recordsOf(written, options)).toEqual(texts(records));
    if (isPlain) expect(hex(written)).toBe(hex(file));
  });

  test("a selection is a file of those records", async () => {
    const { records, file } = sample(4, 200);
    const output = memoryOutput();
    const writer = new FrameWriter(output, schema, options);
    for await (const frame of readSourceFrames(file, schema, { ...options, batchBytes: 500 }))
      await writer.write(frame, frame.batch.where("K < 'd'"));
    await writer.finish();
    expect(await recordsOf(output.bytes(), options)).toEqual(texts(records).filter((record) => record[4] < "d"));
  });

  test("notes and the records' content give the file back", async () => {
    for (let seed = 10; seed < 13; seed++) {
      const framed = join(ascii("HEAD"), sample(seed, 1 + seed).file, ascii("END"));
      const both = { ...options, headerBytes: 4, trailerBytes: 3, backend: "js", format: "jsonl" };
      const rows = await collected(decode(layout, framed, { ...both, batchBytes: 200, lossless: true }));
      if (isPlain) expect(text(rows).match(/\*RECFM/g).length).toBeLessThanOrEqual(2);
      expect(hex(await collected(encode(layout, rows, both)))).toBe(hex(framed));
    }
  });

  test("a mutated file is refused at an offset, or is written back as it is", async () => {
    const { next, file } = sample(5, 12);
    let refused = 0;
    for (let round = 0; round < 80; round++) {
      const at = next(file.length);
      const edits = [
        () => join(file.subarray(0, at), next.bytes(1, [0, 1, 3, 0x0a, 0x39, 0x80, 0xff]), file.subarray(at + 1)),
        () => join(file.subarray(0, at), next.bytes(1 + next(4)), file.subarray(at)),
        () => join(file.subarray(0, at), file.subarray(at + 1 + next(4))),
        () => file.subarray(0, at),
      ];
      const mutated = next.pick(edits)();
      const output = memoryOutput();
      try {
        const writer = new FrameWriter(output, schema, options);
        for await (const frame of readSourceFrames(mutated, schema, { ...options, backend: "js" }))
          await writer.write(frame);
        await writer.finish();
      } catch (error) {
        if (!(error instanceof FigurativeError)) throw error;
        expect(error.code).toBe("RECORD_FORMAT");
        if (!/Micro Focus file is/.test(error.message))
          expect(error.offset, error.message).toBeLessThanOrEqual(mutated.length);
        refused++;
        continue;
      }
      expect(hex(output.bytes())).toBe(hex(mutated));
    }
    if (options.recfm !== "lines") expect(refused).toBeGreaterThan(10);
  });
});
