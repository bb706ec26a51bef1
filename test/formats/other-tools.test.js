// What pandas, Polars, pyarrow and Spark write with their defaults.

import zlib from "node:zlib";
import * as types from "@uwdata/flechette";
import * as arrow from "apache-arrow";
import { describe, expect, test } from "vitest";
import { dialect } from "../../bindings/index.ts";
import { encoded, refusal } from "../operations/encode/helpers.js";
import { BACKENDS, record, scratchFolder } from "../support/helpers.js";
import { compressing, duckParquet, int96Parquet, ipcOf, parquetOf, rawIpcOf, withLateDictionary } from "./files.js";

const folder = scratchFolder();
const RPG = dialect("rpg", { codePage: "latin1" });
const ds = (type) => `**free\ndcl-ds r;\n v ${type};\nend-ds;`;
const { SECOND, MILLISECOND, MICROSECOND, NANOSECOND } = types.TimeUnit;
const longs = (...values) => BigInt64Array.from(values);
const DAYS = [new Date("2024-02-29"), null, new Date("1969-12-31"), new Date("2024-02-29")];
const TEXTS = ["short", null, "longer than twelve bytes", "", "é".repeat(30)];
const PADDED = TEXTS.map((text) => (text ?? "").padEnd(30)).join("");

describe.each(BACKENDS)("on %s", (backend) => {
  const run = (type, input, options) => encoded(ds(type), input, { backend, ...options }, RPG);

  // The file comes as Arrow and, if the last word says so, as Parquet too.
  test.each(
    [
      ["NaN", "zoned(3:2) inz(9)", ipcOf({ v: [types.float64(), [Number.NaN, 1.5]] }), "900150", true],
      ["float32", "zoned(2:2)", ipcOf({ v: [types.float32(), [0.1, 0.99]] }), "1099", true],
      ["float16", "zoned(3:2)", rawIpcOf("v", types.float16(), Uint16Array.of(0x3e00, 0)), "150000"],
      ["integers for an indicator", "ind", ipcOf({ v: [types.int8(), [1, 0]] }), "10", true],
      ["floats for an indicator", "ind", ipcOf({ v: [types.float64(), [1, null, 0]] }), "100", true],
      ["a negative scale", "zoned(5)", rawIpcOf("v", types.decimal(3, -2, 64), longs(123n, 0n)), "1230000000"],
      ["a short decimal", "zoned(3:1)", rawIpcOf("v", types.decimal(3, 1, 32), Int32Array.of(-123, 5)), "12L005"],
      [
        "unsigned integers",
        "zoned(20)",
        rawIpcOf("v", types.uint64(), BigUint64Array.of(2n ** 64n - 1n)),
        "18446744073709551615",
        true,
      ],
      [
        "a dictionary of dates",
        "date",
        ipcOf({ v: [types.dictionary(types.dateDay()), DAYS] }),
        "2024-02-290001-01-011969-12-312024-02-29",
        true,
      ],
      [
        "dates in milliseconds",
        "date",
        ipcOf({ v: [types.dateMillisecond(), DAYS] }),
        "2024-02-290001-01-011969-12-312024-02-29",
        true,
      ],
      [
        "a dictionary of decimals",
        "zoned(3:2)",
        ipcOf({ v: [types.dictionary(types.decimal(5, 2)), [1.5, null, 1.5, 0.25]] }),
        "150000150025",
        true,
      ],
      ["a dictionary of booleans", "ind", ipcOf({ v: [types.dictionary(types.bool()), [true, false, true]] }), "101"],
      ["large strings", "char(30)", ipcOf({ v: [types.largeUtf8(), TEXTS] }), PADDED, true],
      [
        "string views",
        "char(30)",
        arrow.tableToIPC(new arrow.Table({ v: arrow.vectorFromArray(TEXTS, new arrow.Utf8View()) })),
        PADDED,
        true,
      ],
      [
        "nanoseconds",
        "timestamp",
        rawIpcOf("v", types.timestamp(NANOSECOND), longs(-1000n)),
        "1969-12-31-23.59.59.999999",
        true,
      ],
      ["seconds", "timestamp(0)", rawIpcOf("v", types.timestamp(SECOND), longs(86_399n)), "1970-01-01-23.59.59", true],
      [
        "*HIVAL in milliseconds",
        "timestamp(3)",
        rawIpcOf("v", types.timestamp(MILLISECOND), longs(253_402_300_800_000n)),
        "9999-12-31-24.00.00.000",
        true,
      ],
      [
        "times in nanoseconds",
        "time",
        rawIpcOf("v", types.timeNanosecond(), longs(3_723_000_000_000n, 86_400_000_000_000n)),
        "01.02.0324.00.00",
        true,
      ],
      ["times in seconds", "time", rawIpcOf("v", types.timeSecond(), Int32Array.of(3723)), "01.02.03", true],
      [
        "dates for a timestamp",
        "timestamp(0)",
        ipcOf({ v: [types.dateDay(), DAYS.slice(0, 1)] }),
        "2024-02-29-00.00.00",
      ],
    ].map((row) => [...row, false].slice(0, 5)),
  )("%s", async (_, type, ipc, expected, isParquetToo) => {
    for (const file of isParquetToo ? [ipc, parquetOf(ipc)] : [ipc]) {
      const { text, summary } = await run(type, file);
      expect([text, summary.warnings]).toEqual([expected, []]);
    }
  });

  test.each([
    ["ind", "True\nFalse\n1.0\n0.0", "1010"],
    ["timestamp(0)", "1-01-01 00:00:00.000000", "0001-01-01-00.00.00"],
    ["zoned(2)", "12.0\n3.00", "1203"],
    ["time", "13:05:00.000000000\n13:05", "13.05.0013.05.00"],
    [
      "timestamp(1)",
      "2024-01-31\n2024-01-31 13:05\n2024-01-31T13:05:01.500000000",
      "2024-01-31-00.00.00.02024-01-31-13.05.00.02024-01-31-13.05.01.5",
    ],
  ])("CSV for %s", async (type, cells, expected) => {
    const { text, summary } = await run(type, `v\n${cells}\n`);
    expect([text, summary.warnings]).toEqual([expected, []]);
  });

  test("NaN in text is a null for a decimal", async () => {
    const { text, summary } = await run("zoned(1) inz(9)", "v\nNaN\n1\n");
    expect([text, summary.warnings]).toMatchObject(["91", [{ item: "v", count: 1 }]]);
    expect((await run("char(1) inz('-')", '{"v":"a"}\n{"v": NaN}\n')).text).toBe("a-");
  });

  test("INT96 keeps the years 1 and 9999, and its nanoseconds", async () => {
    const limits = int96Parquet("v", [[1_721_426, 0n], null, [5_373_484, 86_399_999_999_000n]]);
    expect((await run("timestamp inz(z'2000-01-01-00.00.00')", limits)).text).toBe(
      "0001-01-01-00.00.00.0000002000-01-01-00.00.00.0000009999-12-31-23.59.59.999999",
    );
    const fine = int96Parquet("v", [[2_440_588, 1n]]);
    expect((await run("timestamp(9)", fine)).text).toBe("1970-01-01-00.00.00.000000001");
    expect((await refusal(ds("timestamp"), fine, { backend }, RPG)).code).toBe("TRUNCATED");
  });

  test("a timestamp with a zone is stored as the time in UTC, with a warning", async () => {
    const zoned = rawIpcOf("v", types.timestamp(MICROSECOND, "Europe/Berlin"), longs(1_706_706_300_000_000n));
    const texts = [
      "2024-01-31T13:05:00.000Z",
      "2024-01-31 13:05:00+00",
      "2024-02-01T00:35:00+11:30",
      "2024-01-31T08:05:00-0500",
    ];
    for (const input of [zoned, parquetOf(zoned), ...texts.map((text) => `v\n${text}\n`), `{"v":"${texts[0]}"}`]) {
      const { text, summary } = await run("timestamp(0)", input);
      expect(text).toBe("2024-01-31-13.05.00");
      expect(summary.warnings).toMatchObject([{ item: "v", message: expect.stringMatching(/time zone.*UTC/) }]);
    }
    expect((await refusal(ds("timestamp"), "v\n2024-02-30T00:00:00+01:00\n", { backend }, RPG)).message).toMatch(
      /not a valid/,
    );
  });

  test("Spark's backslashes, early or late in a file, and backslashes that are only text", async () => {
    const source = record("A PIC X(5)", "B PIC X");
    const rows = '"a\\"b",1\n"a\\"",2\n"\\",\\\\",3\n';
    const plain = "x,0\n".repeat(70_000);
    for (const start of ["", plain]) {
      const { text } = await encoded(source, `A,B\n${start}${rows}`, { backend });
      expect(text.slice(-18)).toBe('a"b  1a"   2",\\  3');
    }
    expect((await encoded(source, 'A,B\n"c:\\",1\n"\\\\,""",2\n', { backend })).text).toBe('c:\\  1\\\\," 2');
  });

  test("pandas' index is passed over with a warning, and a record's number without one", async () => {
    const indexed = ipcOf({ v: [types.utf8(), ["a"]], __index_level_0__: [types.int64(), [7n]] });
    for (const input of [",v\n0,a\n", "Unnamed: 0,v\n0,a\n", indexed, parquetOf(indexed)]) {
      const { text, summary } = await run("char(1)", input);
      expect([text, summary.warnings]).toMatchObject(["a", [{ message: expect.stringMatching(/index of pandas/) }]]);
    }
    const numbered = ipcOf({ _record: [types.int64(), [1n, 2n]], v: [types.utf8(), ["a", "b"]] });
    for (const input of ["_record,v\n1,a\n2,b\n", '{"_record":1,"v":"a"}\n{"_record":2,"v":"b"}\n', numbered]) {
      expect(await run("char(1)", input)).toMatchObject({ text: "ab", summary: { warnings: [] } });
    }
  });
});

const TEXT = record("V PIC X");
const letters = (options) => ipcOf({ v: [types.dictionary(types.utf8()), ["a", "b", "a"]] }, options);

test("Polars' dictionary may follow its batch", async () => {
  const file = withLateDictionary(letters({ format: "file" }));
  expect(file.equals(letters({ format: "file" }))).toBe(false);
  for (const input of [file, new Blob([file])]) expect((await encoded(TEXT, input)).text).toBe("aba");
});

test("files that were joined are refused, and streams are read in turn", async () => {
  const files = [letters({ format: "file" }), parquetOf(letters()), await duckParquet(folder, "SELECT 'a' AS v")];
  for (const file of files) {
    const joined = Buffer.concat([file, file]);
    for (const input of [joined, new Blob([joined])])
      expect((await refusal(TEXT, input)).message).toMatch(/several files that were joined/);
  }
  expect(await encoded(TEXT, Buffer.concat([letters(), letters()]))).toMatchObject({
    text: "abaaba",
    summary: { warnings: [] },
  });
});

test("a stream that lacks its end mark gets a warning", async () => {
  const { text, summary } = await encoded(TEXT, letters().subarray(0, -8));
  expect([text, summary.warnings]).toMatchObject(["aba", [{ message: expect.stringMatching(/lacks its end mark/) }]]);
});

test("Zstandard is read where Node has its decoder, and is named where not", async () => {
  // One segment, with a block that repeats one byte.
  const frameOf = (bytes) => {
    const header = (bytes.length << 3) | 3;
    return Uint8Array.of(0x28, 0xb5, 0x2f, 0xfd, 0x20, bytes.length, header & 255, header >> 8, 0, bytes[0]);
  };
  const file = compressing(types.CompressionType.ZSTD, frameOf, (options) =>
    rawIpcOf("v", types.int8(), new Int8Array(48).fill(7), options),
  );
  if (zlib.zstdDecompressSync) expect((await encoded(TEXT, file)).text).toBe("7".repeat(48));
  else expect((await refusal(TEXT, file)).message).toMatch(/Zstandard is not read here; .* Node 22/);
});

test("a web stream is read", async () => {
  expect((await encoded(TEXT, new Blob(["V\na\n"]).stream())).text).toBe("a");
});
