// Seeded damage to a file of each format: every run ends in records or in one of our errors.

import * as types from "@uwdata/flechette";
import * as arrow from "apache-arrow";
import * as parquet from "parquet-wasm";
import { expect, test } from "vitest";
import { dialect, FigurativeError, parseLayout } from "../../bindings/index.ts";
import { encoded, refusal } from "../operations/encode/helpers.js";
import { caseCount, randomFor } from "../support/generator.js";
import { BACKENDS, scratchFolder } from "../support/helpers.js";
import { compressing, duckParquet, int96Parquet, ipcOf, lz4OfZeros, parquetOf } from "./files.js";

const folder = scratchFolder();
const LAYOUT = parseLayout(
  `**free
  dcl-ds r qualified;
    id int(10); name varchar(20); amount packed(9:2); ratio float(8); day date; at timestamp; flag ind; l zoned(2) dim(3);
    dcl-ds g; e char(2); end-ds;
  end-ds;`,
  dialect("rpg", { codePage: "latin1" }),
);
const rows = (make) => Array.from({ length: 20 }, (_, row) => (row === 7 ? null : make(row)));
const NAMES = rows((row) => `né "${row % 3}" and more`);
const COLUMNS = {
  id: [types.int32(), new Array(20).fill(0)],
  name: [types.dictionary(types.utf8()), NAMES],
  amount: [types.decimal(9, 2), rows((row) => row / 4)],
  ratio: [types.float64(), rows((row) => row / 3)],
  day: [types.dateDay(), rows((row) => new Date(row * 864e5))],
  at: [types.timestamp(types.TimeUnit.MILLISECOND), rows((row) => new Date(row * 1e9))],
  flag: [types.bool(), rows((row) => row % 2 > 0)],
  l: [types.list(types.int64()), rows((row) => [1n, 2n, 3n].slice(row % 3))],
  g: [types.struct({ e: types.utf8() }), rows(() => ({ e: "x" }))],
};
const CSV_ROW = '1,"né ""a"", b",-1.25,1.5e3,2024-02-29,2024-01-31T13:05:00.5+01:00,true,12,x\r\n';
const JSON_ROW =
  '{"id":1,"name":"n\\u00e9 \\"é","amount":-1.25,"ratio":1.5e3,"day":"2024-02-29","flag":true,"l":[1,null],"g":{"e":"x"}}\n';
const DUCK_QUERY = `SELECT i AS id, 'abc' || (i % 3) AS name, (i / 4)::DECIMAL(9,2) AS amount, [i % 9, 2] AS l,
  {'e': 'x'} AS g, DATE '2024-01-01' + i::INT AS day FROM range(50) t(i)`;

const FILES = {
  CSV: () => Buffer.from(`id,name,amount,ratio,day,at,flag,l(2),e\n${CSV_ROW.repeat(4)}`),
  "JSON Lines": () => Buffer.from(JSON_ROW.repeat(4)),
  "an Arrow stream": () => ipcOf(COLUMNS),
  "an Arrow file": () => ipcOf(COLUMNS, { format: "file" }),
  "Arrow with LZ4": () =>
    compressing(types.CompressionType.LZ4_FRAME, lz4OfZeros, (options) => ipcOf(COLUMNS, options)),
  "Arrow with views": () =>
    arrow.tableToIPC(new arrow.Table({ name: arrow.vectorFromArray(NAMES, new arrow.Utf8View()) })),
  "Arrow's Parquet": () => parquetOf(ipcOf(COLUMNS), (it) => it.setCompression(parquet.Compression.UNCOMPRESSED)),
  "DuckDB's Parquet": () => duckParquet(folder, DUCK_QUERY),
  "Parquet with INT96": () =>
    int96Parquet(
      "at",
      rows((row) => [2_440_588 + row, 1000n]),
    ),
};

const SIGNS = Buffer.from("\",\\\n\r{}[]:-.eEu 09'");

function damaged(file, random, isText) {
  let bytes = Buffer.from(file);
  for (let changes = 1 + random(random(4) ? 1 : 4); changes > 0; changes--) {
    const at = random(bytes.length);
    const byte =
      isText && random(3)
        ? random.pick(SIGNS)
        : random.pick([0, 1, 0x7f, 0xff, random(256), bytes[at] ^ (1 << random(8))]);
    const kind = random(isText ? 4 : 12);
    if (kind === 0) bytes = Buffer.concat([bytes.subarray(0, at), bytes.subarray(at + 1 + random(8))]);
    else if (kind === 1)
      bytes = Buffer.concat([bytes.subarray(0, at), Buffer.alloc(1 + random(3), byte), bytes.subarray(at)]);
    else bytes[at] = byte;
  }
  return bytes;
}

test.each(Object.keys(FILES))("%s", { timeout: 3_600_000 }, async (name) => {
  const file = await FILES[name]();
  const isText = name === "CSV" || name === "JSON Lines";
  const whole = (await encoded(LAYOUT, file)).text;
  if (!isText) expect((await refusal(LAYOUT, file.subarray(0, -20))).message).toMatch(/not valid (Arrow IPC|Parquet)/);
  const outcomes = new Set();
  for (let seed = 0; seed < caseCount(540) / 9; seed++) {
    const random = randomFor(seed);
    const bytes = damaged(file, random, isText);
    const onInvalid = random.pick(["fail", "cut", "null", "reject"]);
    const run = (backend) =>
      encoded(LAYOUT, seed % 2 ? new Blob([bytes]) : bytes, { backend, onInvalid }).then(
        ({ text, summary }) => ({ text, summary }),
        (error) => {
          if (error instanceof FigurativeError && !/undefined|\[object/.test(error.message)) return error.message;
          throw new Error(`seed ${seed}`, { cause: error });
        },
      );
    const outcome = await run(BACKENDS[isText ? 0 : (seed >> 1) % 2]);
    // The kernels that scan text must make of it just what their twins do.
    if (isText) expect(await run("js"), `seed ${seed}`).toEqual(outcome);
    outcomes.add(typeof outcome);
  }
  expect([...outcomes].sort()).toEqual(["object", "string"]);
  expect((await encoded(LAYOUT, file)).text).toBe(whole);
});
