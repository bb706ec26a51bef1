// Commands on variable records against the same on fixed ones, as whole processes.

import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { appendFileSync, rmSync, statSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { allocate, type Batch, parseLayout, type WriteOptions, writeBatches } from "figurative";
import { random } from "../accounts.js";
import { CLI } from "../paths.js";
import { type Race, type Settings, settle } from "../race.js";

/** From 90 to 100 bytes. */
const SOURCE = `01 SALE.
  05 SALE-ID PIC 9(10).
  05 CUSTOMER PIC X(30).
  05 AMOUNT PIC S9(9)V99.
  05 REGION PIC X(37).
  05 NOTE-LENGTH PIC 99.
  05 NOTE.
    10 FILLER PIC X OCCURS 0 TO 10 DEPENDING ON NOTE-LENGTH.`;
const RECORDS_PER_PIECE = 50_000;
const FORMATS = ["v", "vb", "vbs", "lines", "odo", "microfocus"] as const;

function figurative(jobs: number, ...words: string[]): string {
  return execFileSync(process.execPath, [CLI, ...words, "--jobs", String(jobs)], { encoding: "utf8" });
}

function sales(): Batch {
  const batch = allocate(parseLayout(SOURCE), RECORDS_PER_PIECE);
  batch.bytes.fill(0xc1);
  for (let index = 0; index < batch.count; index++) {
    batch.write(index, "SALE-ID", index);
    batch.write(index, "CUSTOMER", random(10) === 0 ? "" : `CUSTOMER ${random(100_000)}`);
    batch.write(index, "AMOUNT", random(3) === 0 ? 0 : random(1_000_000));
    batch.write(index, "NOTE-LENGTH", random(11));
  }
  return batch;
}

async function writeFile(file: string, batch: Batch, pieces: number, options: WriteOptions): Promise<number> {
  writeFileSync(file, "");
  for await (const chunk of writeBatches(batch.layout, Array(pieces).fill(batch), options)) appendFileSync(file, chunk);
  settle(file);
  return statSync(file).size;
}

export async function* races({ folder, isQuick }: Settings): AsyncGenerator<Race> {
  const [source, fixed, variable] = ["sale.cpy", "fixed.dat", "variable.dat"].map((name) => join(folder, name));
  const [pieces, size] = isQuick ? [1, "5 MB"] : [80, "400 MB"];
  const batch = sales();
  writeFileSync(source, SOURCE);
  await writeFile(fixed, batch, pieces, {});
  const scanFixed = (): string => figurative(1, "scan", source, fixed, "--json");
  const expected = scanFixed();
  assert.equal(JSON.parse(expected).records, pieces * RECORDS_PER_PIECE);
  for (const recfm of isQuick ? FORMATS.slice(0, 1) : FORMATS) {
    const bytes = await writeFile(variable, batch, pieces, { recfm });
    const ours = (): string => figurative(1, "scan", source, variable, "--recfm", recfm, "--json");
    assert.equal(ours(), expected);
    const rivals = [{ name: "ours on fixed records", target: 0.5, run: scanFixed }];
    yield { work: `scan, recfm ${recfm}, records of 100 bytes`, size, bytes, ours, rivals, rounds: 3 };
  }
  for (const file of [fixed, variable]) rmSync(file);
}
