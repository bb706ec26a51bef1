// `decode` to Parquet as a whole process: on varied text against the baseline build, and on ever more fields.

import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { statSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { random } from "../accounts.js";
import { BASELINE, baselineRival } from "../baseline.js";
import { CLI } from "../paths.js";
import { type Race, type Settings, settle } from "../race.js";

const [FILE_BYTES, QUICK_BYTES] = [160e6, 1e6];
/** More than a row group holds, so that no text comes twice in one. */
const DISTINCT_BYTES = 20e6;
const MOST_GROWTH = 1.1;
const SOURCE =
  "01 R.\n05 ID PIC 9(9).\n05 KIND PIC XX.\n05 NAME PIC X(30).\n05 STREET PIC X(40).\n05 NOTE PIC X(54).\n";
const RECORD_BYTES = 135;
const LETTERS = Buffer.from("eeettaaooiinnsshrrdlcumwfgypbvk      ");

function variedText(count: number): Buffer {
  const bytes = Buffer.alloc(count * RECORD_BYTES, " ");
  for (let at = 0; at < bytes.length; at += RECORD_BYTES) {
    bytes.write(`${String(random(1e9)).padStart(9, "0")}K${random(6)}`, at);
    for (const [start, size] of [
      [11, 30],
      [41, 40],
      [81, 54],
    ])
      for (let place = 7 + random(size - 7); place >= 0; place--)
        bytes[at + start + place] = LETTERS[random(LETTERS.length)];
  }
  return bytes;
}

/** Gives a function that converts the files, and returns the size of what it wrote. */
function converter(
  folder: string,
  name: string,
  source: string,
  data: Buffer,
): (cli: string, ...flags: string[]) => number {
  const [copybook, path, out] = ["cpy", "dat", "parquet"].map((extension) => join(folder, `${name}.${extension}`));
  writeFileSync(copybook, source);
  writeFileSync(path, data);
  settle(path);
  return (cli, ...flags) => {
    const words = [cli, "decode", copybook, path, "--codepage", "latin1", "--jobs", "1", "--out", out, ...flags];
    execFileSync(process.execPath, ["--max-old-space-size=256", ...words], { stdio: "ignore" });
    return statSync(out).size;
  };
}

export function* races({ folder, isQuick }: Settings): Generator<Race> {
  const bytes = RECORD_BYTES * Math.ceil((isQuick ? QUICK_BYTES : FILE_BYTES) / RECORD_BYTES);
  const distinct = variedText(Math.ceil(Math.min(bytes, DISTINCT_BYTES) / RECORD_BYTES));
  const convert = converter(folder, "text", SOURCE, Buffer.alloc(bytes, distinct));
  const baseline = BASELINE && join(BASELINE, "dist/cli.js");
  if (baseline) assert.ok(convert(CLI) <= MOST_GROWTH * convert(baseline), "the file is over a tenth larger");
  const common = { size: `${Math.round(bytes / 1e6)} MB`, bytes, rounds: 3 };
  const rivals = [baselineRival(1.5, baseline ? () => convert(baseline) : undefined)];
  yield { ...common, work: "decode to Parquet, varied text", ours: () => convert(CLI), rivals };
  yield {
    ...common,
    work: "decode to Parquet with --record-column --names sql --flat",
    ours: () => convert(CLI, "--record-column", "--names", "sql", "--flat"),
    rivals: [{ name: "without them", target: 0.5, run: () => convert(CLI) }],
  };

  const most = isQuick ? 400 : 8000;
  const [wide, ...narrower] = [1, 2, 4].map((share) => {
    const fields = Array.from({ length: most / share }, (_, at) => `05 F${at} PIC 99.\n`);
    const run = converter(folder, `wide${share}`, `01 R.\n${fields.join("")}`, Buffer.alloc(20 * fields.length, "42"));
    return { name: `${fields.length} fields, by the field`, target: 0.8, scale: share, run: () => run(CLI) };
  });
  yield {
    work: "Linear cost: decode 10 records to Parquet",
    size: `${most} fields`,
    ours: wide.run,
    rivals: narrower,
    rounds: 3,
  };
}
