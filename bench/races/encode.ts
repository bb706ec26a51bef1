// The command `encode` as a whole process, against a CSV parser alone, on two threads, and with flags against without.

import assert from "node:assert/strict";
import { spawnSync } from "node:child_process";
import { appendFileSync, closeSync, openSync, readFileSync, rmSync, statSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { allocate, parseLayout, wrap } from "figurative";
import { random } from "../accounts.js";
import { CLI, program } from "../paths.js";
import { type Race, type Settings, settle } from "../race.js";
import { SHAPES, type Shape, writeShape } from "../shapes.js";

/** Of CSV. */
const FILE_BYTES = 400e6;
const SAMPLE_BYTES = 5e6;

/** Runs Node with its standard output in a file, and gives the time. */
function timed(out: string, words: readonly string[]): number {
  rmSync(out, { force: true });
  const file = openSync(out, "w");
  const start = performance.now();
  const { status, stderr } = spawnSync(process.execPath, words, { stdio: ["ignore", file, "pipe"] });
  const time = performance.now() - start;
  closeSync(file);
  assert.equal(status, 0, String(stderr));
  return time;
}

/** What `encode` should give: the sample's values, written one by one over initialized records. */
function expectedRecords({ layout, fields }: Shape, records: Uint8Array): Uint8Array {
  const source = wrap(layout, records);
  const expected = allocate(layout, source.count);
  expected.initialize();
  for (const [name, { validity }] of Object.entries(
    source.readColumns({ fields: fields.map((field) => field.name) }),
  )) {
    for (let index = 0; index < source.count; index++) {
      if (!validity || (validity[index >> 3] >> (index & 7)) & 1) expected.write(index, name, source.read(index, name));
    }
  }
  return expected.bytes;
}

function* shapeRaces(shape: Shape, { folder, isQuick }: Settings): Generator<Race> {
  const [csv, out] = [join(folder, "rows.csv"), join(folder, "out")];
  const { copybook, data, records } = writeShape(shape, folder, isQuick ? SAMPLE_BYTES / 20 : SAMPLE_BYTES);
  const count = records.length / shape.layout.length;
  timed(csv, [CLI, "decode", copybook, data, "--format", "csv", "--limit", String(count)]);
  const encode = (jobs: number): number =>
    timed(out, [CLI, "encode", copybook, csv, "--out", "-", "--jobs", String(jobs)]);
  const parse = (): number => timed(out, [program("parse-csv"), csv]);
  for (const jobs of [1, 2]) {
    encode(jobs);
    assert.ok(readFileSync(out).equals(expectedRecords(shape, records)), "encode gives other records");
  }
  parse();
  assert.equal(readFileSync(out, "utf8"), `${count + 1} ${(count + 1) * shape.fields.length}\n`);

  const sample = readFileSync(csv);
  const rows = sample.subarray(sample.indexOf("\n") + 1);
  writeFileSync(csv, sample);
  while (!isQuick && statSync(csv).size < FILE_BYTES) appendFileSync(csv, rows);
  settle(csv);
  const bytes = statSync(csv).size;
  const race = { size: `${Math.ceil(bytes / 1e6)} MB`, bytes, rounds: 3 };
  const oneThread = { milliseconds: () => encode(1) };
  const isForUsers = shape.name === "account";
  const parser = { name: "papaparse, only parsing", target: 2, isForUsers, run: { milliseconds: parse } };
  yield { ...race, work: `encode from CSV, ${shape.name}`, ours: oneThread, rivals: [parser] };
  if (shape.name !== "packed-heavy" && !isQuick) return;
  const work = `encode from CSV on two threads, ${shape.name}`;
  yield { ...race, work, ours: { milliseconds: () => encode(2) }, rivals: [{ name: "ours on one", run: oneThread }] };
}

const ORDER = `01 ORDERS.
  05 TOKEN PIC X(8).
  05 PLACED PIC 9(8).
  05 BUYER.
    49 BUYER-LENGTH PIC S9(4) COMP.
    49 BUYER-TEXT PIC X(40).
  05 KIND PIC X.
  05 SHOP PIC X(12).
  05 ACCOUNT REDEFINES SHOP PIC 9(12).
  05 REMARK PIC X(60).`;
const FLAGS = {
  "--as": ["TOKEN=bytes", "PLACED=date:YYYYMMDD", "BUYER=varchar"],
  "--overlay": ["ACCOUNT WHEN KIND = 'A'", "SHOP"],
};

/** The same records from the rows that `decode` gives with a flag, and from those that it gives without. */
function* flagRaces({ folder, isQuick }: Settings): Generator<Race> {
  const [source, data, out] = ["orders.cpy", "orders.dat", "out"].map((name) => join(folder, name));
  const batch = allocate(parseLayout(ORDER), isQuick ? 2003 : 20_011);
  batch.initialize();
  for (let index = 0; index < batch.count; index++) {
    const buyer = `BUYER ${random(10 ** (1 + random(9)))}`;
    const values = {
      TOKEN: `T${random(1e7)}`,
      PLACED: 20_000_101 + 10_000 * random(30) + 100 * random(12) + random(28),
      "BUYER-LENGTH": buyer.length,
      "BUYER-TEXT": buyer,
      ...(random(2) ? { KIND: "A", ACCOUNT: random(1e9) } : { KIND: "S", SHOP: `SHOP ${random(1e6)}` }),
      REMARK: "X".repeat(1 + random(50)),
    };
    for (const [field, value] of Object.entries(values)) batch.write(index, field, value);
  }
  const records = Buffer.concat(new Array(isQuick ? 1 : 56).fill(batch.bytes));
  writeFileSync(source, ORDER);
  writeFileSync(data, records);
  const encoderWith = (name: string, flags: readonly string[]) => {
    const csv = join(folder, `${name}.csv`);
    timed(csv, [CLI, "decode", source, data, "--format", "csv", ...flags]);
    settle(csv);
    const milliseconds = (): number => timed(out, [CLI, "encode", source, csv, "--out", "-", "--jobs", "1", ...flags]);
    milliseconds();
    assert.ok(readFileSync(out).equals(records), `encode gives other records with ${name}`);
    return { milliseconds };
  };
  const rivals = [{ name: "ours without it", target: 0.5, run: encoderWith("no-flag", []) }];
  const size = { size: `${Math.ceil(records.length / 1e6)} MB`, bytes: records.length, rounds: 3 };
  for (const [flag, texts] of Object.entries(FLAGS)) {
    const ours = encoderWith(
      flag.slice(2),
      texts.flatMap((text) => [flag, text]),
    );
    yield { ...size, work: `encode from CSV with ${flag}`, ours, rivals };
  }
}

export function* races(settings: Settings): Generator<Race> {
  for (const shape of settings.isQuick ? SHAPES.slice(-1) : SHAPES) yield* shapeRaces(shape, settings);
  yield* flagRaces(settings);
}
