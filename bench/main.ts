// npm run bench -- [--quick] [--only PATTERN] [--json FILE] [--docs] [NAME...], where a NAME is a file in races/

import { execFileSync } from "node:child_process";
import { mkdtempSync, readdirSync, rmSync, writeFileSync } from "node:fs";
import { cpus, tmpdir } from "node:os";
import { join } from "node:path";
import { parseArgs } from "node:util";
import { inProject, program } from "./paths.js";
import { median, type Races, type Row, runRace } from "./race.js";
import { type Figures, figureLines, TABLE_HEAD, tableRow, writeDocs } from "./report.js";

const { values: flags, positionals } = parseArgs({
  allowPositionals: true,
  options: {
    quick: { type: "boolean" },
    only: { type: "string" },
    json: { type: "string" },
    docs: { type: "boolean" },
  },
});
const isQuick = flags.quick === true;
const only = new RegExp(flags.only ?? "", "i");

async function runFile(name: string): Promise<Row[]> {
  const { races }: { races: Races } = await import(new URL(`race-${name}.js`, import.meta.url).href);
  const folder = mkdtempSync(join(tmpdir(), "figurative-bench-"));
  const settings = { isQuick, folder, rounds: isQuick ? 1 : 7, sampleMs: isQuick ? 2 : 50 };
  const rows: Row[] = [];
  try {
    for await (const race of races(settings)) {
      if (!only.test(`${race.work} ${race.size}`)) continue;
      const measured = await runRace(race, settings);
      console.log(measured.map(tableRow).join("\n"));
      rows.push(...measured);
    }
  } finally {
    rmSync(folder, { recursive: true, force: true });
  }
  return rows;
}

/** The medians, over fresh processes, of what programs/cold-start.ts prints. */
function coldStart(): Figures {
  const once = (): Figures =>
    JSON.parse(execFileSync(process.execPath, ["--expose-gc", program("cold-start")], { encoding: "utf8" }));
  const samples = Array.from({ length: isQuick ? 1 : 15 }, once);
  const keys = Object.keys(samples[0]) as (keyof Figures)[];
  return Object.fromEntries(keys.map((key) => [key, median(samples.map((sample) => sample[key]))])) as Figures;
}

/** The order of the docs' table: the library's calls, then the commands. */
const CALLS = ["fills", "fields", "compares", "read-columns", "write-columns", "read-records"];
const FIRST_NAMES = [...CALLS, "decode", "encode", "recode", "scan", "sort"];
const fileNames = readdirSync(inProject("bench/races")).map((file) => file.replace(/\.ts$/, ""));
const everyName = [...new Set([...FIRST_NAMES, ...fileNames])];
const machine = `${cpus().length} cores of ${cpus()[0].model}, Node ${process.versions.node}`;
console.log(`${machine}. A ratio is our throughput over the rival's.\n\n${TABLE_HEAD}`);
const rows: Row[] = [];
for (const name of positionals.length > 0 ? positionals : everyName) rows.push(...(await runFile(name)));
const figures = positionals.length > 0 ? undefined : coldStart();
if (figures) console.log(`\n${figureLines(figures)}`);

if (flags.json) writeFileSync(flags.json, `${JSON.stringify({ machine, rows, figures }, undefined, 2)}\n`);
if (flags.docs) writeDocs(machine, rows);
