// The command, the functions on files, the streams and two threads give the same bytes and the same summary.

import { readFileSync } from "node:fs";
import { describe, expect, test } from "vitest";
import { parseLayout } from "../../bindings/index.ts";
import { loadOperation } from "../../bindings/node/operations.ts";
import { flagsOf } from "../../bindings/operations/flags.ts";
import { streamOf } from "../../bindings/operations/stream.ts";
import { ascii, cli, hex, ibmText, scratchFolder, seeded } from "../support/helpers.js";
import { collected, FORMATS, join, randomRecords, SOURCE } from "../support/record-files.js";

const library = await import("./built.js");

const folder = scratchFolder();
const source = folder.write("r.cpy", SOURCE);
const layout = parseLayout(SOURCE, ibmText);
const [data, rows, out] = ["data", "rows.csv", "out"].map(folder.file);

/** Each has its options, and those that only the files need. */
const OPERATIONS = [
  ["init", { count: 7 }],
  ["scan", { where: "K > 'c'" }],
  ["select", { where: "K < 'd'" }],
  ["fill", { set: ["K='z'"], where: "N > 3" }],
  ["sort", { keys: ["K", "N:desc"] }],
  ["decode", { format: "csv", recordColumn: true, where: "N > 1" }],
  ["encode", { format: "csv" }],
  ["recode", { toFormat: { recfm: "prefix2" } }],
];
const WITH_JSON = ["scan", "fill", "decode", "encode", "recode"];

/** One of each record format. */
const kindOf = ({ options }) => options.recfm ?? Object.keys(options)[0];
const KINDS = FORMATS.filter(
  (format, index) => FORMATS.findIndex((other) => kindOf(other) === kindOf(format)) === index,
);
const TYPED = { ...FORMATS.find(({ options }) => options.recfm === "odo"), title: "typed" };
TYPED.options = { recfm: "typed", types: ["R WHEN N >= 0"] };

const countsOf = ({ warnings, ...counts }) => counts;
const warningsOf = ({ warnings }) => warnings.map(({ code, item, count, record }) => [code, item, count, record]);

describe.each([...KINDS, TYPED])("$title", (format) => {
  const next = seeded(3);
  const bytes = join(format.build(randomRecords(200, next, format), next));

  test.each(OPERATIONS)("%s", async (name, own) => {
    folder.write("data", bytes);
    const { types, ...untyped } = format.options;
    if (name === "init" && types) {
      expect(cli(["init", source, "--recfm", "typed"]).stderr).toMatch(/--type/);
      return;
    }
    const options = { ...own, ...(name === "init" ? untyped : format.options) };
    const onFiles = { ...options, codepage: "latin1", ...(name !== "scan" && { out }) };
    if (name === "encode") await library.decodeFile(source, data, { ...format.options, codepage: "latin1", out: rows });
    const input = name === "init" ? [] : [name === "encode" ? rows : data];
    const output = () => (name === "scan" ? "" : hex(readFileSync(out)));
    const called = async (more) => {
      const summary = await library[`${name}File`](source, ...input, { ...onFiles, ...more });
      return { output: output(), counts: countsOf(summary), warnings: warningsOf(summary) };
    };
    const expected = await called({ jobs: 1 });
    expect(name === "scan" ? expected.counts.records : expected.output.length).toBeGreaterThan(6);
    expect(await called({ jobs: 2 })).toEqual(expected);

    const stream = streamOf(
      await loadOperation(name),
      layout,
      input[0] ? readFileSync(input[0]) : ascii(""),
      options,
      {},
    );
    const streamed = hex(await collected(stream));
    expect({ output: streamed, counts: countsOf(stream.summary), warnings: warningsOf(stream.summary) }).toEqual(
      expected,
    );

    const { toFormat, ...flat } = onFiles;
    const flags = flagsOf({
      ...flat,
      ...(toFormat && { toRecfm: toFormat.recfm }),
      ...(WITH_JSON.includes(name) && { json: true }),
    });
    const { status, stdout, stderr } = cli([name, source, ...input, ...flags]);
    expect([status, output(), stderr.match(/^warning/gm)?.length ?? 0]).toEqual([
      0,
      expected.output,
      expected.warnings.length,
    ]);
    if (WITH_JSON.includes(name)) expect(countsOf(JSON.parse(stdout))).toEqual(expected.counts);
  });
});
