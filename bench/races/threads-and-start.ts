// What threads gain and the start costs, and what the flags that choose and number records cost, as whole processes.

import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { createHash } from "node:crypto";
import { appendFileSync, readFileSync, writeFileSync } from "node:fs";
import { availableParallelism, devNull, totalmem } from "node:os";
import { join } from "node:path";
import { allocate, parseLayout } from "figurative";
import { COPYBOOK, EBCDIC, random, STRIDE } from "../accounts.js";
import { BASELINE, baselineRival } from "../baseline.js";
import { CLI } from "../paths.js";
import { median, type Race, type Settings, settle } from "../race.js";

const ROUNDS = 5;
/** A start is short, and its noise is not. */
const STARTS = 9;

function run(words: readonly string[], program = CLI): string {
  return execFileSync(process.execPath, [program, ...words], { encoding: "latin1", stdio: "pipe", maxBuffer: 2 ** 30 });
}

function digestOf(words: readonly string[]): string {
  return createHash("sha1").update(run(words), "latin1").digest("hex");
}

function* threadRaces({ folder, isQuick }: Settings): Generator<Race> {
  const file = join(folder, "accounts.dat");
  const piece = EBCDIC.fill(Buffer.alloc(16_667 * STRIDE));
  const sizes = isQuick ? [5] : [10, 100, 200, 400, 2000].filter((megabytes) => megabytes * 1e6 < totalmem() / 2);
  const decode = ["decode", COPYBOOK, file, "--format", "csv"];
  const works = { "decode to CSV": [...decode, "--out", devNull], scan: ["scan", COPYBOOK, file] };
  let bytes = 0;
  for (const megabytes of sizes) {
    for (; bytes < megabytes * 1e6; bytes += piece.length) appendFileSync(file, piece);
    settle(file);
    if (megabytes <= 200) assert.equal(digestOf([...decode, "--jobs", "2"]), digestOf([...decode, "--jobs", "1"]));
    const row = { size: `${megabytes} MB`, bytes, rounds: ROUNDS };
    for (const [work, words] of Object.entries(works)) {
      const alone = { name: "ours on one thread", run: () => run([...words, "--jobs", "1"]) };
      yield { ...row, work: `${work}, default threads`, ours: () => run(words), rivals: [{ ...alone, target: 0.97 }] };
      if (work === "scan" || (megabytes < 400 && !isQuick)) continue;
      const rival = { ...alone, target: megabytes < 2000 ? 1.25 : 1.6 };
      const rivals = [availableParallelism() > 1 ? rival : { ...rival, run: undefined, missing: "one core" }];
      yield { ...row, work: `${work} on two threads`, ours: () => run([...words, "--jobs", "2"]), rivals };
    }
  }
}

function* startRace({ folder, isQuick }: Settings): Generator<Race> {
  const [file, out, empty] = ["small.dat", "small.csv", "empty.mjs"].map((name) => join(folder, name));
  writeFileSync(file, EBCDIC.fill(Buffer.alloc(334 * STRIDE)));
  writeFileSync(empty, "");
  const timeOf = (program: string): number => {
    const start = performance.now();
    run(["decode", COPYBOOK, file, "--out", out], program);
    return performance.now() - start;
  };
  const lessNode = (program: string) => ({
    milliseconds: () => median(Array.from({ length: isQuick ? 1 : STARTS }, () => timeOf(program) - timeOf(empty))),
  });
  const released = BASELINE && join(BASELINE, "dist/cli.js");
  const [ours, theirs] = [CLI, released ?? CLI].map((program) => timeOf(program) && readFileSync(out, "latin1"));
  assert.equal(ours, theirs);
  const rivals = [baselineRival(1.6, released ? lessNode(released) : undefined)];
  yield { work: "decode to CSV, less Node's own start", size: "100 KB", ours: lessNode(CLI), rivals, rounds: ROUNDS };
}

const OVERLAID = `01 PAYMENT.
  05 PAYMENT-ID PIC 9(10).
  05 PAYER PIC X(40).
  05 ROUTE-KIND PIC X.
  05 ROUTE-NAME PIC X(30).
  05 ROUTE-CODES REDEFINES ROUTE-NAME.
    10 BANK PIC 9(10).
    10 ACCOUNT PIC 9(18).
  05 FEE-KIND PIC X.
  05 FEE-NOTE PIC X(6).
  05 FEE REDEFINES FEE-NOTE PIC S9(9)V99 COMP-3.
  05 REMARK PIC X(47).`;
const OVERLAYS = ["ROUTE-CODES WHEN ROUTE-KIND = 'C'", "ROUTE-NAME", "FEE WHEN FEE-KIND = 'F'", "FEE-NOTE"];

function* flagRaces({ folder, isQuick }: Settings): Generator<Race> {
  const [source, file, plainFile] = ["payment.cpy", "payments.dat", "plain.dat"].map((name) => join(folder, name));
  const batch = allocate(parseLayout(OVERLAID), 20_011);
  let fees = 0;
  batch.initialize();
  for (let index = 0; index < batch.count; index++) {
    const route = random(2)
      ? { "ROUTE-KIND": "C", BANK: random(1e9), ACCOUNT: random(1e9) }
      : { "ROUTE-NAME": `ROUTE ${random(1e6)}` };
    const fee = random(2) ? { "FEE-KIND": "F", FEE: random(1e6) } : { "FEE-NOTE": "WAIVED" };
    const values = {
      "PAYMENT-ID": index,
      PAYER: `PAYER ${random(1e9)}`,
      ...route,
      ...fee,
      REMARK: "X".repeat(random(40)),
    };
    for (const [field, value] of Object.entries(values)) batch.write(index, field, value);
    fees += Number("FEE" in fee);
  }
  const copies = isQuick ? 1 : 56;
  writeFileSync(source, OVERLAID);
  for (let copy = 0; copy < copies; copy++) appendFileSync(file, batch.bytes);
  settle(file);
  // Read without overlays, packed bytes would be text with a warning, which is slow to work out.
  batch.fill("FEE-NOTE", "'WAIVED'");
  for (let copy = 0; copy < copies; copy++) appendFileSync(plainFile, batch.bytes);
  settle(plainFile);
  const overlays = OVERLAYS.flatMap((text) => ["--overlay", text]);
  const lines = run(["decode", source, file, "--limit", String(batch.count), "--record-column", ...overlays])
    .trimEnd()
    .split("\n");
  const rows = lines.map((line) => JSON.parse(line));
  assert.deepEqual([rows.filter(({ FEE }) => FEE !== null).length, rows.at(-1)._record], [fees, batch.count]);
  const bytes = copies * batch.bytes.length;
  const decode = (format: string): string[] => ["decode", "--format", format, "--out", devNull];
  const cases: [string, string[], string[]][] = [
    ["decode to CSV with --overlay", decode("csv"), overlays],
    ["decode to Arrow with --overlay", decode("arrow"), overlays],
    ["scan with --overlay", ["scan"], overlays],
    ["decode to CSV with --record-column", decode("csv"), ["--record-column"]],
    ["decode to Arrow with --record-column", decode("arrow"), ["--record-column"]],
  ];
  for (const [work, [command, ...words], flags] of cases) {
    const on = (data: string): string[] => [command, source, data, ...words, "--jobs", "1"];
    const ours = (): string => run([...on(flags === overlays ? file : plainFile), ...flags]);
    const rivals = [{ name: "ours without it", target: 0.5, run: () => run(on(plainFile)) }];
    yield {
      work,
      size: `${Math.round(bytes / 1e6)} MB`,
      bytes,
      ours,
      rivals,
      rounds: 3,
    };
  }
}

export function* races(settings: Settings): Generator<Race> {
  yield* startRace(settings);
  yield* flagRaces(settings);
  yield* threadRaces(settings);
}
