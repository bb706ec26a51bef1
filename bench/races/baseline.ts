// The library's calls, the commands and the start, each beside the same in the last release.

import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { createHash } from "node:crypto";
import { readFileSync, rmSync } from "node:fs";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import * as current from "figurative";
import { COPYBOOK, EBCDIC, random, STRIDE } from "../accounts.js";
import { BASELINE, baselineLibrary, baselineRival, type Library, NO_SLOWER } from "../baseline.js";
import { inProject } from "../paths.js";
import { type Contender, median, type Race, type Settings } from "../race.js";
import { SHAPES, writeShape } from "../shapes.js";

const FILE_BYTES = 150e6;
const RECORD_COUNTS = { "120 KB": 400, "1 MB": 3333, "256 MB": 853_333 };

/** Each gives what it has found or written. */
function callsOn({ allocate, parseLayout }: Library, records: Uint8Array): Record<string, () => unknown> {
  const layout = parseLayout(readFileSync(COPYBOOK));
  const count = records.length / STRIDE;
  const [read, written] = [allocate(layout, count), allocate(layout, count)];
  read.bytes.set(records);
  const writing = (write: () => void) => (): Uint8Array => {
    write();
    return written.record(count - 1);
  };
  const into = new Int8Array(count);
  const calls = {
    initialize: writing(() => written.initialize()),
    fill: writing(() => written.fill("ACCT-NAME", "ALL 'ab'")),
    compare: () => read.compare("ACCT-NAME", "SPACES", { into }),
    where: () => read.where("ACCT-BALANCE > 1000.50"),
    classify: () => read.classify(),
  };
  if (count !== RECORD_COUNTS["1 MB"]) return calls;
  const columns = read.readColumns();
  return {
    ...calls,
    move: writing(() => written.move("ACCT-NAME", "ACCT-STREET")),
    sortOrder: () => read.sortOrder(["ACCT-NAME", "ACCT-BALANCE"]),
    readColumns: () => read.readColumns()["ACCT-BALANCE"],
    writeColumns: writing(() => written.writeColumns(columns)),
  };
}

/** Letters that differ in case, under an alphabet that gives both cases one weight. */
function tiedCompare({ allocate, compareBytes, dialect, parseLayout }: Library, letters: Uint8Array): () => number {
  const alphabet = Array.from({ length: 26 }, (_, index) => ({ also: [66 + index, 98 + index] }));
  const caseBlind = dialect("gnucobol", { alphabet });
  const both = allocate(parseLayout(`01 R PIC X(${letters.length}).`), 2);
  const [mixed, upper] = [both.record(0), both.record(1)];
  mixed.set(letters);
  upper.set(letters.map((letter) => letter & ~32));
  return () => compareBytes(mixed, upper, caseBlind);
}

function* callRaces(baseline: Library | undefined, { isQuick }: Settings): Generator<Race> {
  for (const [size, count] of Object.entries(RECORD_COUNTS).slice(0, isQuick ? 2 : undefined)) {
    const records = EBCDIC.fill(Buffer.alloc(count * STRIDE));
    const earlier = baseline && callsOn(baseline, records);
    for (const [work, ours] of Object.entries(callsOn(current, records))) {
      if (earlier) assert.deepEqual(ours(), earlier[work]());
      yield { work, size, bytes: records.length, ours, rivals: [baselineRival(NO_SLOWER, earlier?.[work])] };
    }
  }
  const letters = new Uint8Array(1e6).map(() => 65 + random(26) + 32 * random(2));
  const ours = tiedCompare(current, letters);
  assert.equal(ours(), 0);
  const rivals = [baselineRival(3, baseline && tiedCompare(baseline, letters))];
  yield { work: "A compare under ALSO", size: "1 MB", bytes: letters.length, ours, rivals };
}

function* commandRaces(baseline: string, { folder, isQuick }: Settings): Generator<Race> {
  for (const shape of SHAPES) {
    const { copybook, data, bytes } = writeShape(shape, folder, isQuick ? 1e6 : FILE_BYTES);
    const [csv, out] = ["rows.csv", "out"].map((name) => join(folder, name));
    const run = (project: string, [command, input, ...flags]: readonly string[]): Buffer => {
      rmSync(out, { force: true });
      const words = [join(project, "dist/cli.js"), command, copybook, input, ...flags, "--jobs", "1"];
      return execFileSync(process.execPath, words, { stdio: "pipe" });
    };
    run(baseline, ["decode", data, "--out", csv]);
    const commands = {
      scan: ["scan", data],
      "decode to csv": ["decode", data, "--format", "csv", "--out", out],
      "decode to jsonl": ["decode", data, "--format", "jsonl", "--out", out],
      "decode to arrow": ["decode", data, "--format", "arrow", "--out", out],
      "encode from CSV": ["encode", csv, "--out", out],
      recode: ["recode", data, "--to-dialect", "gnucobol", "--out", out],
      sort: ["sort", data, "--key", shape.fields[0].name, "--out", out],
    };
    for (const [work, words] of Object.entries(commands)) {
      const digestOf = (project: string): string =>
        createHash("sha1")
          .update(run(project, words))
          .update(words.includes(out) ? readFileSync(out) : "")
          .digest("hex");
      assert.equal(digestOf(inProject(".")), digestOf(baseline), `${work} gives another answer`);
      const timed = (project: string): Contender => ({ milliseconds: () => timeOf(() => run(project, words)) });
      const row = { work: `${work}, ${shape.name}`, size: `${Math.round(bytes / 1e6)} MB`, bytes, rounds: 3 };
      yield { ...row, ours: timed(inProject(".")), rivals: [baselineRival(NO_SLOWER, timed(baseline))] };
    }
  }
}

function timeOf(work: () => unknown): number {
  const start = performance.now();
  work();
  return performance.now() - start;
}

/** The time from before the import to the end of `work`, in a new process. */
function starting(project: string, entry: string, work = ""): Contender {
  const url = JSON.stringify(pathToFileURL(join(project, "dist", entry)).href);
  const saved = JSON.stringify(JSON.stringify(EBCDIC.layout));
  const code = `const start = performance.now();
    const { allocate, loadLayout } = await import(${url});
    const saved = ${saved};
    ${work}
    console.log(performance.now() - start);`;
  const once = (): number => Number(execFileSync(process.execPath, ["--input-type=module", "-e", code]));
  return { milliseconds: () => median([once(), once(), once()]) };
}

function* startRaces(baseline: string): Generator<Race> {
  const size = "a new process";
  const importing = baselineRival(NO_SLOWER, starting(baseline, "index.js"));
  yield { work: "Import the main entry", size, ours: starting(inProject("."), "index.js"), rivals: [importing] };
  const first = "allocate(loadLayout(saved), 1000).initialize();";
  const rivals = [baselineRival(1.67, starting(baseline, "index.js", first))];
  yield {
    work: "The core, from import to first result",
    size,
    ours: starting(inProject("."), "core.js", first),
    rivals,
  };
}

export async function* races(settings: Settings): AsyncGenerator<Race> {
  yield* callRaces(await baselineLibrary(), settings);
  if (BASELINE === undefined) return;
  yield* startRaces(BASELINE);
  yield* commandRaces(BASELINE, settings);
}
