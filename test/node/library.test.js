// The streams and the functions on files, as a program uses them.

import { createReadStream, existsSync, mkdirSync, readdirSync, readFileSync } from "node:fs";
import { PassThrough } from "node:stream";
import { setTimeout as sleep } from "node:timers/promises";
import { gunzipSync, gzipSync } from "node:zlib";
import { describe, expect, test } from "vitest";
import { decode, encode, recode } from "../../bindings/convert.ts";
import { dialect, parseLayout, parseLayouts, readBatches, writeBatches } from "../../bindings/index.ts";
import { ascii, cli, fromHex, ibmText, record, scratchFolder, text } from "../support/helpers.js";
import { describeWith } from "../support/needs.js";
import { collected } from "../support/record-files.js";
import { decodeFile, encodeFile, fillFile, initFile, recodeFile, scanFile, sortFile, writeOutput } from "./built.js";

const folder = scratchFolder();
const SOURCE = record("K PIC X", "N PIC 99");
const layout = parseLayout(SOURCE, ibmText);
const source = folder.write("r.cpy", SOURCE);
const out = folder.file("out.csv");
const LATIN1 = { codepage: "latin1" };
const read = (path) => readFileSync(path, "latin1");

describe("sources", () => {
  test.each([
    ["decode", (stream) => decode(layout, stream, { format: "csv" })],
    ["readBatches", (stream) => readBatches(layout, stream)],
  ])("a missing file is an error of %s, however late it is read", async (_, open) => {
    const chunks = open(createReadStream(folder.file("missing")));
    await sleep(20);
    const readAll = async () => {
      for await (const _chunk of chunks) await sleep(5);
    };
    await expect(readAll()).rejects.toMatchObject({ code: "ENOENT" });
  });

  test("and of decodeFile", async () => {
    await expect(decodeFile(source, createReadStream(folder.file("missing")), { out })).rejects.toThrow(/ENOENT/);
  });

  test("a break at the first chunk closes the source", async () => {
    const stream = createReadStream(folder.write("some.dat", "a01"));
    for await (const _chunk of decode(layout, stream, { format: "csv" })) break;
    expect(stream.destroyed).toBe(true);
    let isCancelled = false;
    const web = new ReadableStream({ cancel: () => (isCancelled = true) });
    for await (const _chunk of decode(layout, web, { format: "csv" })) break;
    expect(isCancelled).toBe(true);
  });

  test("every stream takes a Blob and a web stream, and can be read once", async () => {
    for (const kind of [(bytes) => new Blob([bytes]), (bytes) => new Blob([bytes]).stream()]) {
      expect(text(await collected(decode(layout, kind("a01"), { format: "csv" })))).toBe("K,N\na,1\n");
      expect(text(await collected(encode(layout, kind("K,N\na,1\n"))))).toBe("a01");
      const stream = recode(layout, kind("a01"), { toFormat: { recfm: "lines" } });
      expect(text(await collected(stream))).toBe("a01\n");
      await expect(collected(stream)).rejects.toThrow(/only once/);
    }
  });
});

test("variable records read as fixed stop the functions on files, and a stream that asks", async () => {
  const wide = parseLayout(record("T PIC X(296)", "N PIC 9(4)"), ibmText);
  const data = ascii(`\x01\x30\0\0${"x".repeat(296)}1234`.repeat(300));
  const wrong = { code: "RECORD_FORMAT", advice: [{ recfm: "v" }, { force: true }] };
  await expect(decodeFile(wide, folder.write("v.dat", data), { out, onInvalid: "null" })).rejects.toMatchObject(wrong);
  await expect(collected(decode(wide, data, { onWrongFormat: "fail" }))).rejects.toMatchObject(wrong);
  const warned = decode(wide, data, { onInvalid: "null" });
  await collected(warned);
  expect([warned.summary.read, warned.summary.warnings[0].code]).toEqual([304, "RECORD_FORMAT"]);
});

describe("decode, recode and scan agree", () => {
  const { layouts } = parseLayouts("01 A. 05 K PIC X. 05 T PIC X.\n01 B. 05 K PIC X. 05 N PIC 999.", ibmText);
  const data = ascii("Ax  B1?3Zz  ");
  const types = ["A WHEN K = 'A'", "B WHEN K = 'B'"];
  const summaryOf = (stream) => collected(stream).then(() => stream.summary);

  test("with other layouts and no types, records are as long as the longest", async () => {
    const options = { layouts: [layouts[1]] };
    const decoded = await summaryOf(decode(layouts[0], data, options));
    const recoded = await summaryOf(
      recode(layouts[0], data, { ...options, firstHolds: true, toFormat: { recfm: "v" } }),
    );
    expect([decoded.read, recoded.read, (await scanFile(layouts, data)).recordsRead]).toEqual([3, 3, 3]);
    expect(decoded.warnings).toContainEqual(expect.objectContaining({ advice: [{ recordLength: 2 }] }));
    const asAdvised = { ...options, recordLength: 2, onInvalid: "null" };
    expect((await summaryOf(decode(layouts[0], data, asAdvised))).read).toBe(6);
  });

  test("a field that one type lacks is taken from the others", async () => {
    const stream = decode(layouts[0], data, { layouts, types, fields: ["T"] });
    expect(text(await collected(stream))).toBe('{"_type":"A","T":"x"}\n');
    expect(stream.summary).toMatchObject({
      written: 1,
      filtered: 2,
      warnings: [
        { item: "B", record: 1 },
        { rule: "untyped", record: 2 },
      ],
    });
    const scanned = await scanFile(layouts, data, { types, fields: ["T"] });
    expect(scanned.types.map(({ fields }) => fields.length)).toEqual([1, 0]);
  });

  test("a summary has the warnings of the reading", async () => {
    const lines = ascii("Ax\n\nAx\n");
    const blank = [{ message: expect.stringMatching("the line is blank"), count: 1 }];
    const options = { recfm: "lines" };
    const summaries = [
      await summaryOf(decode(layouts[0], lines, options)),
      await summaryOf(recode(layouts[0], lines, { ...options, toFormat: { recfm: "v" } })),
      await scanFile(layouts[0], lines, options),
    ];
    for (const { warnings } of summaries) expect(warnings).toMatchObject(blank);
  });

  test("batches of typed records are read and written", async () => {
    const typed = { recfm: "typed", types, layouts };
    const batches = readBatches(layouts[0], ascii("AxB123Ay"), typed);
    expect(text(await collected(writeBatches(layouts[0], batches, typed)))).toBe("AxB123Ay");
  });
});

test("each error speaks its caller's language", async () => {
  const data = folder.write("bad.dat", "a0x");
  const rows = folder.write("rows.csv", "K,N\na,1\n");
  expect(cli(["encode", source, rows, "--pad-text", "--codepage", "latin1", "--out", "-"]).stdout).toBe("a01");
  expect(cli(["scan", source, data, "--header-bytes", "99999999"]).stderr).toMatch(/^error: --header-bytes must be/);
  await expect(scanFile(source, data, { headerBytes: 99_999_999 })).rejects.toThrow(/^options.headerBytes must be/);
  const error = await collected(recode(layout, ascii("a0x"), { to: parseLayout(SOURCE) })).catch((thrown) => thrown);
  expect([error.message.includes("--"), error.advice[0]]).toEqual([false, { onInvalid: "null" }]);
  const onThreads = recodeFile(source, data, { ...LATIN1, toCodepage: "037", jobs: 2, out });
  await expect(onThreads).rejects.toMatchObject({ advice: error.advice });
});

test("a code page is loaded for the call, on every thread", async () => {
  const data = folder.write("ru.dat", fromHex("DCF0F1".repeat(9)));
  await decodeFile(source, data, { dialect: dialect("ibm"), codePage: "1025", out, header: false, jobs: 2 });
  expect(readFileSync(out, "utf8")).toBe("П,1\n".repeat(9));
});

test("changes are made in the order of their keys, and output may go to a stream", async () => {
  const filled = async (changes) => {
    const stream = new PassThrough();
    await fillFile(layout, ascii("a  "), { ...changes, out: stream });
    return String(stream.read());
  };
  expect(await filled({ set: ["K='b'"], replace: ["K='b' BY 'c'"], repair: true })).toBe("c00");
  expect(await filled({ replace: ["K='b' BY 'c'"], set: ["K='b'"] })).toBe("b  ");
});

describe("a long run", () => {
  const data = folder.write("long.dat", "a01b02".repeat(1_000_000));

  test.each([1, 2])("tells its progress up to the end, on %i threads", async (jobs) => {
    const seen = [];
    await scanFile(layout, data, { jobs, onProgress: (...place) => seen.push(place) });
    expect([seen.length > 1, seen.at(-1)]).toEqual([true, [6e6, 6e6]]);
    expect(seen).toEqual(seen.toSorted(([left], [right]) => left - right));
  });

  test("beside another gives what it gives alone", async () => {
    const other = folder.write("other.dat", "c03d04".repeat(1_000_000));
    const outs = ["1.dat", "2.dat"].map(folder.file);
    await Promise.all(
      [data, other].map((path, index) => fillFile(layout, path, { repair: true, jobs: 2, out: outs[index] })),
    );
    expect([read(outs[0]) === read(data), read(outs[1]) === read(other)]).toEqual([true, true]);
  });

  describeWith("Linux", "that is aborted", () => {
    const held = () => ["task", "fd"].map((name) => readdirSync(`/proc/self/${name}`).length);
    test.each([
      ["decode", (options) => decodeFile(layout, data, { ...options, format: "csv", jobs: 1 })],
      ["decode on threads", (options) => decodeFile(layout, data, { ...options, format: "csv", jobs: 3 })],
      ["sort", (options) => sortFile(layout, data, { ...options, keys: ["N"], memory: "1M", jobs: 2 })],
      ["init", (options) => initFile(layout, { ...options, count: 1e9 })],
    ])("leaves no file and no thread: %s", async (name, start) => {
      const empty = folder.file(name);
      mkdirSync(empty);
      const before = held();
      const stopping = new AbortController();
      const running = start({ out: `${empty}/out`, signal: stopping.signal, onProgress: () => stopping.abort() });
      await expect(running).rejects.toMatchObject({ name: "AbortError" });
      expect([readdirSync(empty), held().map((count, index) => count <= before[index])]).toEqual([[], [true, true]]);
    });
  });

  test("that waits for a silent source is aborted too", async () => {
    const silent = new PassThrough();
    const never = folder.file("never.csv");
    await expect(decodeFile(layout, silent, { out: never, signal: AbortSignal.timeout(50) })).rejects.toMatchObject({
      name: "TimeoutError",
    });
    expect([existsSync(never), silent.destroyed]).toEqual([false, true]);
  });
});

describe("gzip", () => {
  const RECORDS = "a01b02".repeat(400_000);
  const packed = gzipSync(RECORDS, { level: 1 });

  test("is read and written by the file's name", async () => {
    const rows = folder.file("rows.csv.gz");
    await decodeFile(layout, folder.write("data.gz", packed), { out: rows });
    expect(String(gunzipSync(readFileSync(rows))) === `K,N\n${"a,1\nb,2\n".repeat(400_000)}`).toBe(true);
    await encodeFile(layout, rows, { out: folder.file("back.GZ"), jobs: 2 });
    expect(String(gunzipSync(readFileSync(folder.file("back.GZ")))) === RECORDS).toBe(true);
    await writeOutput(folder.file("none.gz"), []);
    expect(gunzipSync(readFileSync(folder.file("none.gz")))).toHaveLength(0);
  });

  test("is named where the name does not say so, and a damaged file is refused", async () => {
    await expect(scanFile(layout, folder.write("data.bin", packed))).rejects.toThrow(/data.bin: .*gzip/);
    await expect(scanFile(layout, folder.write("cut.gz", packed.subarray(0, -9)))).rejects.toThrow(
      /cut.gz: cannot read it as gzip/,
    );
    expect(await scanFile(layout, folder.write("plain.gz", "a01"))).toMatchObject({ records: 1 });
  });
});

test("a folder's parts are encoded in the order of their names, without the notes beside them", async () => {
  mkdirSync(folder.file("parts/_parts"), { recursive: true });
  for (const name of ["_SUCCESS", "_plan.json", ".part.2.csv.crc"]) folder.write(`parts/${name}`, "\0");
  for (const part of [10, 2, 9]) folder.write(`parts/part.${part}.csv`, `K,N\np,${part}\n`);
  folder.write("parts/part.11.csv.gz", gzipSync("K,N\nz,11\n"));
  for (const jobs of [1, 2]) {
    await encodeFile(layout, folder.file("parts"), { out: folder.file("parts.dat"), jobs });
    expect(read(folder.file("parts.dat"))).toBe("p02p09p10z11");
  }
  await expect(encodeFile(layout, folder.file("parts"), { out: folder.file("parts/part.2.csv") })).rejects.toThrow(
    /also the input/,
  );
  await expect(encodeFile(layout, folder.file("parts/_parts"), { out })).rejects.toThrow(/no parts/);
});
